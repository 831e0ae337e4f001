"""A notice or a report is read as an input. It is untrusted, and its seal is not looked at here."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeGuard

from pydantic import ValidationError

from railcst.earlier_releases import TODAY, Rules
from railcst.errors import Fault, InputError, Place
from railcst.inputs.files import InputFile
from railcst.inputs.records.numbers import NumberError
from railcst.inputs.records.quantities import checked_figure
from railcst.results.attached_evidence import FILE_NAME, FORMAT, AttachedEvidence
from railcst.results.stored import StoredResults, read_results
from railcst.workflow.assess import earlier_pdfs

_RESULTS, _FIGURES = "results.json", "figures.csv"
_AS_SENT = "Give the PDF as it was sent."


@dataclass(frozen=True)
class OpenedPdf:
    figures: InputFile  # under the PDF's own name
    results: StoredResults
    evidence: AttachedEvidence
    rules: Rules = TODAY  # by which its findings were marked
    lacking: str = ""  # what an earlier release did not attach


def is_pdf(source: object) -> TypeGuard[InputFile]:
    return isinstance(source, InputFile) and source.given.startswith(b"%PDF-")


def results_in(file: InputFile) -> StoredResults:
    """The file is a results.json, or a PDF that has one attached."""
    return open_pdf(file).results if is_pdf(file) else read_results(file.name, file.given)


def open_pdf(file: InputFile) -> OpenedPdf:
    # pyHanko is slow to import, and most runs have no PDF.
    from railcst.workflow.assess.pdf_attachments import AS_SENT, attached_files

    files = attached_files(file, (_RESULTS, _FIGURES, FILE_NAME))
    if not files.keys() >= {_RESULTS, _FIGURES}:
        text = "this is a PDF with no figures attached, such as a request or a printed copy."
        raise InputError.of(text, AS_SENT, file.name)
    figures = replace(file, given=files[_FIGURES], renamed=True)
    results = read_results(f"{file.name}, {_RESULTS}", files[_RESULTS])
    at = Place(file.name, FILE_NAME if FILE_NAME in files else _RESULTS)
    try:
        if FILE_NAME in files:
            return OpenedPdf(figures, results, _evidence(json.loads(files[FILE_NAME]), at))
        earlier = json.loads(files[_RESULTS])
        evidence = _evidence(earlier_pdfs.evidence_from(earlier), at)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        raise InputError.of("this is not as railcst writes it.", _AS_SENT, at) from None
    rules, lacking = earlier_pdfs.rules_of(earlier), earlier_pdfs.lacking_in(earlier)
    return OpenedPdf(figures, results, evidence, rules, lacking)


def _evidence(data: object, at: Place) -> AttachedEvidence:
    if isinstance(data, dict) and isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise InputError.of(f"format {data['format']} needs a newer railcst.", at=at)
    try:
        evidence = AttachedEvidence.model_validate(data)
        for figure in (each for source in evidence.other_sources for each in source.figures):
            checked_figure(figure.column, figure.value)
    except NumberError as error:
        raise InputError.of(error.args[0], _AS_SENT, at) from None
    except ValidationError as error:
        places = ((".".join(map(str, f["loc"])), f["msg"]) for f in error.errors()[:10])
        faults = (Fault(f"{text}.", _AS_SENT, at.at(repr(key)[1:-1])) for key, text in places)
        raise InputError(*faults) from None
    if any(own.first_year > own.last_year for own in evidence.references.values()):
        raise InputError.of("the NRV's period ends before it begins.", _AS_SENT, at)
    return evidence


def refuse_pdfs(figures: Sequence[object]) -> None:
    """A revision must be repeatable from its tables and settings, which a PDF would override."""
    for pdf in filter(is_pdf, figures):
        raise InputError.of(
            "a revision cannot be issued from a PDF.",
            "Name the tables on which it rests. `railcst import` writes a PDF's figures as one.",
            pdf.name,
        )
