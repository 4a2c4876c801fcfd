"""Where the program's own files are."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# A wheel and the frozen program carry these folders inside the package; a checkout, beside it.
_ROOT = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
RESOURCES, MANUAL = _ROOT / "resources", _ROOT / "docs"


def user_folder() -> Path:
    """Holds the user's turbine types, the recovery copies and the error log."""
    import platformdirs

    chosen = os.environ.get("WFDESIGNER_CONFIG_DIR")
    return Path(chosen or platformdirs.user_data_dir("wfdesigner", appauthor=False))
