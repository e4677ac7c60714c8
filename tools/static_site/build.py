"""Putting the site together. This uses the standard library alone, so it needs no installing."""

from __future__ import annotations

import argparse
import gzip
import io
import json
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from static_site import packages
from static_site.exercises import published
from static_site.layout import arrange, replace_site, write_files
from static_site.licences import licences
from static_site.packages import BuildError
from static_site.shipped import PAGE_FOLDER, SHIPPED, package_files

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

# Some web servers do not know that .mjs is JavaScript.
_PYODIDE_FILES = {
    "pyodide.mjs": "pyodide.js",
    "pyodide.asm.mjs": "pyodide.asm.js",
    "pyodide.asm.wasm": "pyodide.asm.wasm",
    "python_stdlib.zip": "python_stdlib.zip",
}
_NOT_FOR_A_BROWSER = re.compile(r"__pycache__|/test_|\.(h|pyi)$")


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="tools/site", description="Write the console as plain files, for any web server."
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it is missing")
    parser.add_argument(
        "--exercise",
        metavar="FOLDER",
        type=Path,
        action="append",
        default=[],
        help="add an exercise of your own, without its solution. May be repeated",
    )
    given = parser.parse_args()
    folder = given.folder
    try:
        size = build(folder, given.exercise)
    except (BuildError, OSError) as error:
        print(f"tools/site: {error}", file=sys.stderr)
        return 2
    print(f"The site is in {folder}: {size / 1e6:.1f} MB compressed.")
    print("To try it, run `python3 -m http.server --bind 127.0.0.1` in that folder.")
    return 0


def build(folder: Path, exercises: Sequence[Path] = ()) -> int:
    """Write the site, and return its compressed size. Others' files in the folder are left."""
    if folder.exists() and not folder.is_dir():
        raise BuildError(f"{folder} is not a folder.")
    if inside := [each for each in exercises if each.resolve().is_relative_to(folder.resolve())]:
        raise BuildError(
            f"{inside[0]} is in the site's folder, so its solution would be published."
        )
    ours = package_files(exercises) | published(exercises)
    with TemporaryDirectory() as scratch:
        site = arrange(page_files() | _fetched_files(Path(scratch), ours))
    replace_site(folder, site)
    return sum(len(gzip.compress(data, 6)) for data in site.values())


def page_files() -> dict[str, bytes]:
    """Return the console's page, with the site's scripts. Its transport replaces the server's."""
    paths = [ROOT / name for name in SHIPPED if name.startswith(PAGE_FOLDER)]
    paths += [HERE / f"{name}.js" for name in ("builds", "service-worker", "transport", "worker")]
    return {path.name: path.read_bytes() for path in paths}


def _fetched_files(scratch: Path, ours: dict[str, bytes]) -> dict[str, bytes]:
    """Return Pyodide, the Python packages and their licences."""
    pyodide = packages.npm_package(packages.PYODIDE, scratch)
    wheels = packages.wheels(scratch)
    runtime = {new: pyodide[old] for old, new in _PYODIDE_FILES.items()}
    runtime["packages.zip"] = _zipped(dict(_wheel_files(wheels)) | ours)
    compiled = _compiled(pyodide | {"packages.zip": runtime["packages.zip"]}, scratch / "trial")
    for name in ("python_stdlib.zip", "packages.zip"):
        runtime[name] = _zipped(dict(_in_place_of_source(compiled, runtime[name])))
    manifest = {
        "sizes": {name: len(data) for name, data in runtime.items() if not name.endswith(".js")},
        # Pyodide's list of the packages that it could fetch from elsewhere is left empty.
        "lock": json.loads(pyodide["pyodide-lock.json"]) | {"packages": {}},
    }
    spdx = packages.npm_package(packages.LICENCE_TEXTS, scratch)
    return {
        "runtime/manifest.json": json.dumps(manifest).encode(),
        **{f"runtime/{name}": data for name, data in runtime.items()},
        "licences.txt": licences(ROOT / "LICENSE", wheels, spdx),
    }


def _wheel_files(wheels: list[Path]) -> Iterator[tuple[str, bytes]]:
    for wheel in wheels:
        with ZipFile(wheel) as archive:
            for name in archive.namelist():
                if not _NOT_FOR_A_BROWSER.search(name):
                    yield name, archive.read(name)


def _compiled(files: Mapping[str, bytes], folder: Path) -> dict[str, bytes]:
    """Most of the time to start would go in compiling, so Pyodide does that now, under Node."""
    write_files(folder, {**files, "precompile.cjs": (HERE / "precompile.js").read_bytes()})
    try:
        packages.run(["node", "precompile.cjs"], "Node could not start the emulator", folder)
    except (BuildError, OSError) as error:
        if "Traceback" in str(error):  # Python did start, so a browser would fail too
            raise
        print(f"tools/site: {error}\nThe site will work, but start more slowly.", file=sys.stderr)
        return {}
    with ZipFile(folder / "compiled.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _in_place_of_source(compiled: Mapping[str, bytes], data: bytes) -> Iterator[tuple[str, bytes]]:
    with ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            bytecode = compiled.get(f"{name}c")
            yield (f"{name}c", bytecode) if bytecode else (name, archive.read(name))


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """With no dates, so that the same files give the same bytes."""
    file = io.BytesIO()
    with ZipFile(file, "w") as archive:
        for name in sorted(files):
            archive.writestr(ZipInfo(name), files[name], ZIP_DEFLATED)
    return file.getvalue()
