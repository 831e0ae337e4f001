"""Collects the templates' sentences, and brings every catalogue up to date with them."""

from collections.abc import Iterable
from fnmatch import fnmatch
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
LOCALES = ROOT / "locales"
# What only the Commission reads. Everything else can reach a state.
REPORT_ONLY = (
    *("report.html", "report/*", "index.html", "mail/report.txt"),
    *("partials/summary.html", "charts/flow.*", "charts/ratios.*", "charts/union.*"),
)
_JINJA = {"trimmed": "true", "silent": "false", "newstyle_gettext": "true"}


def extracted(leaving_out: Iterable[str] = ()) -> Catalog:
    catalog = Catalog(
        project="railcst",
        version="1",
        msgid_bugs_address="none",
        header_comment="# The sentences of the documents. See docs/translating.md.",
    )
    found = extract_from_dir(
        ROOT / "templates",
        [("**", "jinja2")],
        {"**": _JINJA},
        comment_tags=["Translators:"],
        strip_comment_tags=True,
    )
    for name, _, message, notes, context in found:
        if not any(fnmatch(name, pattern) for pattern in leaving_out):
            place = [(f"templates/{name}", 0)]
            catalog.add(message, locations=place, auto_comments=notes, context=context)
    return catalog


def templates() -> dict[str, Catalog]:
    return {"messages.pot": extracted(), "letters.pot": extracted(REPORT_ONLY)}


def _write(path: Path, catalog: Catalog) -> None:
    with path.open("wb") as stream:
        write_po(stream, catalog, 100, ignore_obsolete=True, include_lineno=False)


def main() -> None:
    current = templates()
    for name, template in current.items():
        _write(LOCALES / name, template)
    everything, letters = current.values()
    for path in sorted(LOCALES.glob("*.po")):
        with path.open("rb") as stream:
            catalog = read_po(stream, locale=path.stem)
        with_report = any(
            m.id and letters.get(m.id, m.context) is None and everything.get(m.id, m.context)
            for m in catalog
        )
        catalog.update(everything if with_report else letters, update_creation_date=False)
        _write(path, catalog)


if __name__ == "__main__":
    main()
