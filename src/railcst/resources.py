"""Where the bundled data, templates and catalogues are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and catalogues inside the package; a checkout has them at its top.
_ROOT = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent.parent

TEMPLATES = _ROOT / "templates"
LOCALES = _ROOT / "locales"
DATA = _PACKAGE / "data"
ADOPTED_VALUES = DATA / "adopted-values.csv"
EXAMPLE_FIGURES = DATA / "europe-2010-2024.csv"
