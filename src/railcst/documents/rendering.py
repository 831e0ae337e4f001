"""Makes every file of a year's folder, by its path: with PDFs, or with pages alone."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, as_completed
from functools import partial

from railcst.documents import fingerprints
from railcst.documents.content.edition import Edition
from railcst.documents.content.plan import Document, plan
from railcst.documents.languages.catalogues import SOURCE_LANGUAGE
from railcst.documents.pages import attachments, document_html, index_html
from railcst.documents.pdf.assets import FONT_FILES
from railcst.documents.pdf.page import Page, Pdf
from railcst.documents.pdf.renderer import PdfRenderer, open_renderer
from railcst.documents.pdf.workers import worker_count, workers
from railcst.documents.reuse import RECORD, EarlierBuild, record
from railcst.documents.templating import forget_templates, template_folders
from railcst.documents.workbooks.calculation import planned_workbooks, workbook
from railcst.documents.workbooks.reply_form import reply_forms
from railcst.method.assessment import Assessment
from railcst.results.tables import findings_csv
from railcst.results.trace import results, to_json

Progress = Callable[[int, int], None]  # documents done, and in all
Files = dict[str, bytes]

_year: tuple[Assessment, Edition]  # set once in each worker, and not sent with every job


def render_year(
    assessment: Assessment,
    edition: Edition,
    jobs: int | None,
    progress: Progress,
    finish_pdf: Callable[[bytes], bytes],
) -> Files:
    """Everything afresh. `finish_pdf` runs while the rest renders."""
    with open_renderer(jobs) as renderer:
        files, pdfs = _render(assessment, edition, renderer, progress, lambda page: None)
        for path, heading in planned_workbooks(assessment, edition).items():
            files[path] = workbook(assessment, heading)
        files |= {page.name: finish_pdf(pdf.content) for page, pdf in pdfs}
    return dict(sorted(files.items()))


def render_drafts(
    assessment: Assessment,
    edition: Edition,
    renderer: PdfRenderer,
    progress: Progress,
    earlier: EarlierBuild,
) -> Files:
    """Renders only what the earlier build does not hold already, and adds a record for the next."""
    assessed = fingerprints.of_assessment(assessment)
    inputs = fingerprints.of_inputs(assessed, edition)
    program = fingerprints.of_program(renderer.libraries())
    if unchanged := earlier.whole_year(program, inputs):
        return unchanged
    kept = partial(earlier.pdf, program, template_folders(edition.settings.documents))
    files, rendering = _render(assessment, edition, renderer, progress, kept)
    headings = planned_workbooks(assessment, edition)
    workbooks = fingerprints.fingerprint(assessed, headings)
    for path, heading in headings.items():
        files[path] = earlier.workbook(program, workbooks, path) or workbook(assessment, heading)
    pdfs = list(rendering)
    files |= {page.name: pdf.content for page, pdf in pdfs}
    if fingerprints.of_inputs(assessed, edition) != inputs:
        inputs = None  # a file was saved meanwhile, and some pages may predate that
    return files | {RECORD: record(program, inputs, workbooks, files, pdfs)}


def render_pages(assessment: Assessment, edition: Edition, jobs: int | None) -> Files:
    """Every document as a page for a browser: no WeasyPrint, and no workbooks, which are slow."""
    forget_templates()
    documents = plan(assessment, edition)
    # Three parts that share little, so that no process repeats what another has worked out.
    with workers(min(worker_count(jobs), 3), partial(_keep_year, assessment, edition)) as pool:
        parts = [
            pool.submit(_pages_of_year, [d for d in documents if not d.state]),
            pool.submit(_pages_of_year, [d for d in documents if d.state]),
            pool.submit(_rest_of_year),
        ]
        return {path: content for part in parts for path, content in part.result().items()}


def _keep_year(assessment: Assessment, edition: Edition) -> None:
    global _year
    _year = (assessment, edition)


def _pages_of_year(documents: Sequence[Document]) -> Files:
    return {document.html_path: document_html(document, *_year).encode() for document in documents}


def _rest_of_year() -> Files:
    return _beside_the_documents(*_year)


def _render(
    assessment: Assessment,
    edition: Edition,
    renderer: PdfRenderer,
    progress: Progress,
    kept: Callable[[Page], Pdf | None],
) -> tuple[Files, Iterator[tuple[Page, Pdf]]]:
    """The files other than PDFs and workbooks, and then each PDF as soon as it is ready."""
    forget_templates()
    folders = tuple(template_folders(edition.settings.documents))
    # The reports take longest, and the English one is the likeliest to have changed alone.
    documents = sorted(
        plan(assessment, edition), key=lambda d: (bool(d.state), d.language != SOURCE_LANGUAGE)
    )
    renderer.libraries()  # a missing Pango shows before any work
    progress(0, len(documents))
    files, ready, printing = {}, [], {}
    for document, page in _pages(documents, assessment, edition):
        if document.kind == "report":
            files[document.html_path] = page.html.encode()
        if pdf := kept(page):
            ready.append((page, pdf))
        else:
            printing[renderer.print(page, folders)] = page
    files |= _beside_the_documents(assessment, edition)
    return files, _as_ready(ready, printing, progress)


def _pages(
    documents: Sequence[Document], assessment: Assessment, edition: Edition
) -> Iterator[tuple[Document, Page]]:
    attached: dict[tuple[str, str | None], Files] = {}  # the same in every language
    for document in documents:
        html = document_html(document, assessment, edition)
        if (key := (document.kind, document.state)) not in attached:
            attached[key] = attachments(document, assessment)
        yield document, Page(document.path, html, attached[key], edition.date)


def _as_ready(
    ready: Sequence[tuple[Page, Pdf]], printing: dict[Future[Pdf], Page], progress: Progress
) -> Iterator[tuple[Page, Pdf]]:
    total = len(ready) + len(printing)
    yield from ready
    if not printing:
        progress(total, total)
    for done, future in enumerate(as_completed(printing), len(ready) + 1):
        yield printing[future], future.result()
        progress(done, total)


def _beside_the_documents(assessment: Assessment, edition: Edition) -> Files:
    return {
        "index.html": index_html(assessment, edition).encode(),
        "results.json": to_json(results(assessment)).encode(),
        "results.csv": findings_csv(assessment).encode(),
        **reply_forms(assessment, edition),
        **{name: path.read_bytes() for name, path in FONT_FILES.items()},
    }
