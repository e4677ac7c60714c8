"""How the site lies in its folder, so that a visitor gets all of one build.

index.html          names one build, and has builds.js and boot.js inside it
pegasus-HASH/       that build's files. HASH is of their contents, so no cache can mix two
service-worker.js   opens the copy that builds.js has kept, when the server fails
licences.txt
.nojekyll           has GitHub Pages serve the files as they are
"""

from __future__ import annotations

import base64
import hashlib
import json
import re
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path

from static_site.packages import BuildError

PAGE = "index.html"
_AT_THE_TOP = (".nojekyll", "licences.txt", "service-worker.js", PAGE)
# They must run when the build's folder has gone, or the server gives scripts the wrong type.
_INLINE_SCRIPTS = ("builds.js", "boot.js")
_SIZES = "sizes.json"  # of a build's files. It also shows that their folder is ours


def arrange(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the files by their paths in the site, in the order to write them: the page last."""
    hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    build = "pegasus-" + hashlib.sha256(_json(hashes)).hexdigest()[:12]
    own = {name: files[name] for name in files if name not in (*_AT_THE_TOP, *_INLINE_SCRIPTS)}
    moved = {f"{build}/{name}": data for name, data in own.items()}
    sizes = _json({path: len(data) for path, data in moved.items()})
    top = {**files, ".nojekyll": b"", PAGE: _page(files, build, own)}
    return {f"{build}/{_SIZES}": sizes} | moved | {name: top[name] for name in _AT_THE_TOP}


def replace_site(folder: Path, site: Mapping[str, bytes]) -> None:
    """Write an arranged site, and then remove what is left of earlier builds."""
    builds = [path.parent for path in folder.glob(f"pegasus-{12 * '[0-9a-f]'}/{_SIZES}")]
    for name in _AT_THE_TOP:
        if site[name] and not builds and (folder / name).exists():
            raise BuildError(f"{folder / name} would be written over. Choose another folder.")
    write_files(folder, site)
    for build in builds:
        if f"{build.name}/{_SIZES}" not in site:
            shutil.rmtree(build)


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def _page(files: Mapping[str, bytes], build: str, moved: Collection[str]) -> bytes:
    """Return index.html with its inline scripts, and each quoted name of a moved file mended."""

    def mended(name: str) -> str:
        text = files[name].decode().replace("\r\n", "\n")  # as a browser does before it hashes
        quoted = rf"""(["'])(?:\./)?({"|".join(map(re.escape, moved))})(?=\1|#)"""
        return re.sub(quoted, rf"\1./{build}/\2", text)

    page = _replace_once(mended(PAGE), r"\s*<script[^>]*\bboot\.js\b[^>]*></script>", "")
    for script in map(mended, _INLINE_SCRIPTS):
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        page = _replace_once(page, "script-src", f"script-src 'sha256-{digest}'")
        tag = f'<script data-build="{build}">{script}</script>'
        page = _replace_once(page, "</body>", f"{tag}\n</body>")
    return page.encode()


def _replace_once(page: str, pattern: str, text: str) -> str:
    page, count = re.subn(pattern, lambda _: text, page)
    if count != 1:
        raise BuildError(f"{PAGE} must match {pattern} once, and matches it {count} times.")
    return page


def _json(value: object) -> bytes:
    return json.dumps(value, sort_keys=True).encode()
