"""This module takes the pictures out of a Word file as Word shows them, and names all else."""

from docx.opc.part import Part
from docx.oxml.ns import qn

from railcst.documents.pdf.assets import image_url
from railcst.documents.pdf.images import as_placed
from railcst.documents.texts.body import Picture
from railcst.documents.texts.word.package import Element, first, name_of
from railcst.errors import InputError

_AS_PICTURE = "Replace it by a picture in PNG or JPEG."
_AS_TEXT = "Type its words as ordinary text."
# The first of these that an element is, or holds, names it.
_KINDS = {
    "txbxContent": ("a text box", _AS_TEXT),
    "oMath": ("an equation", "Type it as ordinary text, or replace it by a picture."),
    "chart": ("a chart", _AS_PICTURE),
    "relIds": ("a SmartArt diagram", _AS_PICTURE),
    "object": ("an embedded object", "Paste it as a table, as text or as a picture."),
    "altChunk": ("an inserted file", "Save the document again in Word."),
    "drawing": ("a shape", _AS_PICTURE),
    "pict": ("a shape, or a picture in Word's old format,", _AS_PICTURE),
}
_PER_MILLIMETRE, _PER_DEGREE, _PER_WHOLE = 36_000, 60_000, 100_000


def refusal(element: Element) -> InputError:
    within = set(map(name_of, element.iter()))
    unknown = (f"a part of the kind {name_of(element)!r}", _AS_TEXT)
    name, cure = next((_KINDS[kind] for kind in _KINDS if kind in within), unknown)
    return InputError.of(f"{name} cannot be carried over.", cure)


def picture(drawing: Element, part: Part) -> Picture | None:
    """A picture that is marked as decorative gives None."""
    shown = first(drawing, "/graphicData/pic")
    if shown is None or first(drawing, "/txbxContent") is not None:
        raise refusal(drawing)
    if _attributes(drawing, "/docPr//decorative").get("val") in ("1", "true"):
        return None
    about = _attributes(drawing, "/docPr")
    name = f"the picture {about.get('name', '')!r}"
    description = " ".join((about.get("descr", "").strip() or about.get("title", "")).split())
    if not description:
        cure = "Give it an alternative text, for readers who cannot see it."
        raise InputError.of(f"{name} has no description.", cure)
    source = part.rels.get(_attributes(shown, "/blip").get(qn("r:embed"), ""))
    if source is None or source.is_external:
        raise InputError.of(f"{name} is only linked, and nothing is fetched.", "Embed it.")
    if source.target_part.partname.ext.lower() in ("emf", "wmf"):
        raise InputError.of(f"{name} is a Windows metafile.", _AS_PICTURE)

    cut, turned = _attributes(shown, "/srcRect"), _attributes(shown, "/xfrm")
    degrees = int(turned.get("rot", 0)) / _PER_DEGREE
    try:
        url = image_url(
            as_placed(
                source.target_part.blob,
                [max(0, int(cut.get(side, 0))) / _PER_WHOLE for side in "ltrb"],
                [turned.get(axis) in ("1", "true") for axis in ("flipH", "flipV")],
                degrees,
            )
        )
    except InputError as error:
        raise InputError.of(f"{name} {error}.") from None
    across = _attributes(drawing, "/extent").get("cy" if 45 <= degrees % 180 < 135 else "cx", 0)
    return Picture(url, description, round(int(across) / _PER_MILLIMETRE) or None)


def _attributes(element: Element, path: str) -> dict[str, str]:
    holder = first(element, path)
    return {} if holder is None else dict(holder.attrib)
