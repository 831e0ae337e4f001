"""The files that are attached to a PDF are read within limits, and only by names that we know."""

import io
from collections.abc import Collection, Iterator
from typing import Any

from pyhanko.pdf_utils.decode_limits import DecodeLimits, DocumentDecodeBudget, StreamDecodeLimits
from pyhanko.pdf_utils.misc import PdfDecodeLimitError
from pyhanko.pdf_utils.reader import PdfFileReader

from railcst.errors import InputError
from railcst.inputs.files import InputFile

MOST_ATTACHMENTS = 20
MOST_BYTES = 20 * 10**6  # of any one part, unpacked
_LIMITS = DecodeLimits(
    per_stream=StreamDecodeLimits(max_output_size=MOST_BYTES),
    document_budget=DocumentDecodeBudget(base_allowance=3 * MOST_BYTES, max_ratio=0),
)
AS_SENT = "Give a notice or report as it was sent, or save the table as CSV or xlsx."


def attached_files(pdf: InputFile, wanted: Collection[str]) -> dict[str, bytes]:
    """No other attachment is unpacked."""
    try:
        reader = PdfFileReader(io.BytesIO(pdf.given), decode_limits=_LIMITS)
        files: dict[str, bytes] = {}
        for specification in _specifications(reader, pdf.name):
            name = specification["/UF" if "/UF" in specification else "/F"]
            if name in files:
                raise InputError.of(f"it has {name} attached twice.", AS_SENT, pdf.name)
            if name in wanted:
                files[str(name)] = specification["/EF"]["/F"].data
        if any(len(content) > MOST_BYTES for content in files.values()):
            raise PdfDecodeLimitError("It was not packed.")
        return files
    except InputError:
        raise
    except PdfDecodeLimitError:
        text = f"it has more than the limit of {MOST_BYTES // 10**6} MB in one part, unpacked."
    except Exception:  # a damaged PDF surfaces as almost any kind of error
        text = "this is a PDF from which no attachments can be read."
    raise InputError.of(text, AS_SENT, pdf.name)


def _specifications(reader: PdfFileReader, name: str) -> Iterator[Any]:
    """The tree's nodes count too, so that one that leads back to itself ends."""
    if "/Names" not in reader.root or "/EmbeddedFiles" not in reader.root["/Names"]:
        return
    nodes, seen = [reader.root["/Names"]["/EmbeddedFiles"]], 0
    while nodes:
        node = nodes.pop().get_object()
        pairs, kids = (list(node[key]) if key in node else [] for key in ("/Names", "/Kids"))
        if (seen := seen + len(pairs) // 2 + len(kids)) > MOST_ATTACHMENTS:
            text = f"it has more than the limit of {MOST_ATTACHMENTS} attachments."
            raise InputError.of(text, AS_SENT, name)
        nodes += kids
        yield from (each.get_object() for each in pairs[1::2])
