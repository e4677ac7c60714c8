"""Where the Pegasus programs and the sample tapes are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries them inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

PROGRAM = _ROOT / "program"
TAPES = _ROOT / "tapes"
