"""Which dataset a table is. Other transport has the same dimensions, so all evidence is heard."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from railcst.errors import InputError, Place
from railcst.inputs.figures.eurostat.datasets import (
    DATASETS,
    ONLY_IN_RAIL,
    Dataset,
    dataset_of_shape,
)
from railcst.inputs.figures.eurostat.table import Table
from railcst.inputs.figures.eurostat.vocabulary import code_of, without_exclusions
from railcst.inputs.log import listed, quoted
from railcst.method.figures import COLUMNS

_BY_CODE = {dataset.code: dataset for dataset in DATASETS}
_NO_DATASETS = {*COLUMNS, *(code.lower() for dataset in DATASETS for code in dataset.codes)}
_FREQUENCIES = {"A", "S", "Q", "M"}
_ANY_CODE = r"([a-z]+(?:_[a-z0-9]+)+)"
_STATED_CODE = re.compile(rf"(?:^|:){_ANY_CODE}")  # ESTAT:RAIL_PA_TOTAL(1.0)
# In free text, such as a file's name, only what cannot be anything else.
_MENTIONED_CODE = re.compile(
    rf"(?:\[|(?<![a-z])estat(?::|_(?=(?:road|iww|mar|avia|pipe)_))){_ANY_CODE}"
    r"|(?<![a-z])((?:(?:rail|road|iww|mar|avia|pipe)_"
    r"(?:ac|ec|eq|go|if|mg|mp|mt|pa|tf)[a-z]?|tran_(?:hv|im|r|sf))_[a-z]{3,}|avia_(?:pa|go)[a-z]+)"
)
_DOWNLOAD_SUFFIX = re.compile(
    r"_(?:_|custom|filtered|page|linear|tabular|en$|de$|fr$|\d{4}).*|_\w\w$"
)
_MODES = {
    "road": r"road|motorway|bus|buses|coach(es)?|cars?|stra(ß|ss)e\w*|routi\w+|autobus",
    "inland waterway": r"iww|waterways?|binnenschiff\w*|navigables",
    "maritime": r"mar(?=_)|marv\w*|marac|maritimes?|ships?|ports?|seeverkehr",
    "aviation": r"avia\w*|air|aircraft|luftverkehr|aérien\w*",
    "pipeline": r"pipe(?=_)|pipelines?",
    "tram or metro": r"trams?|metro",
}
_RAIL = re.compile(r"rail|train|level.crossing|eisenbahn|schiene|ferrovi", re.IGNORECASE)
_OTHER_SUBJECT = re.compile(r"involving.*dangerous goods|suicides involving", re.IGNORECASE)
_DOWNLOAD = f"Download one of {', '.join(_BY_CODE)}."


class Identity(NamedTuple):
    dataset: Dataset
    grounds: str  # completes "taken for … by"
    strange: list[str]  # codes and labels that the dataset is not known to have


class TitleSheet(NamedTuple):
    """What is said of a table from outside its sheet."""

    file_names: Sequence[str]  # the nearest first
    summary: Sequence[str]  # the lines of a workbook's front sheet


def identify(table: Table, seen: Mapping[str, Collection[str]], cover: TitleSheet) -> Identity:
    """`seen` holds the different cells of each column."""
    name, texts = table.sheet.name, [*table.titles, *table.footnotes[-200:], table.sheet.title]
    stated = {m[1] for text in seen["dataset"] if (m := _STATED_CODE.search(text.lower()))}
    inside = {_plain(code) for code in stated} or _mentioned_codes(texts)
    named = next(filter(None, (_mentioned_codes([own]) for own in cover.file_names)), set[str]())
    dataset = dataset_of_shape(table.dimensions)
    if stated and len(inside) > 1:
        raise InputError.of(
            f"it mixes {listed(sorted(inside))}.", "Give each a file of its own.", at=name
        )
    _refuse_other_code(name, inside, dataset, "the code in it", "")
    _refuse_other_code(name, named, dataset, "its name", " If the name is wrong, rename the file.")
    if not inside:
        _refuse_other_title(name, [*seen["title"], *texts])
        inside = _mentioned_codes(cover.summary)
        _refuse_other_code(name, inside, dataset, "the code on the workbook's summary", "")
    if not inside:
        _refuse_other_title(name, cover.summary)
    if dataset is None:
        raise _misshapen(table, inside or named)

    codes = {code_of(text): text for d in table.dimensions for text in sorted(seen[d]) if text}
    known = dataset.codes | _FREQUENCIES
    strange = [text for code, text in codes.items() if code not in known]
    # Eurostat adds codes now and then, so a strange one does not outweigh proof of rail.
    proof = sorted(ONLY_IN_RAIL & codes.keys() & known)
    if strange and not (inside or proof):
        if labels_among(strange):
            raise labels_not_understood(name, strange)
        raise InputError.of(
            f"nothing usable: it has the dimensions of {dataset.code} ({dataset.subject}), but "
            f"codes which that dataset lacks: {listed(strange)}. So it is another one.",
            _DOWNLOAD,
            at=name,
        )
    if inside or named:
        return Identity(dataset, "the code in it" if inside else "its name", strange)
    if proof:
        return Identity(dataset, f"its dimensions and the code {proof[0]}", strange)
    return Identity(dataset, "its dimensions alone. Make sure that these are rail data", strange)


def _mentioned_codes(texts: Iterable[str]) -> set[str]:
    found = (m for text in texts for m in _MENTIONED_CODE.finditer(text[:500].lower()))
    return {_plain(match[1] or match[2]) for match in found} - _NO_DATASETS


def labels_among(texts: Iterable[str]) -> list[str]:
    return [text for text in texts if not re.fullmatch("[A-Z0-9_-]+", code_of(text))]


def labels_not_understood(name: Place, labels: Iterable[str]) -> InputError:
    return InputError.of(
        f"these labels are not understood: {listed([quoted(text) for text in labels])}.",
        "Download it again with codes, or with codes and labels.",
        at=name,
    )


def _plain(code: str) -> str:
    """Without what a download or a user has appended, such as __custom_1 or _2024."""
    known = next((own for own in _BY_CODE if re.match(f"{own}(?![a-z])", code)), None)
    return known or _DOWNLOAD_SUFFIX.sub("", code)


def _mode(text: str) -> str | None:
    for mode, words in _MODES.items():
        if re.search(rf"(?<![^\W_])(?:{words})(?![^\W_])", text[:500], re.IGNORECASE):
            return mode
    return None


def _refuse_other_code(
    name: Place, codes: set[str], dataset: Dataset | None, evidence: str, cure: str
) -> None:
    if not codes or (dataset.code in codes if dataset else codes & _BY_CODE.keys()):
        return
    code = min(codes)
    if code in _BY_CODE and dataset:
        raise InputError.of(
            f"by {evidence} this is {code}, but it has the dimensions of {dataset.code}.",
            f"Download it again with all its columns.{cure}",
            at=name,
        )
    mode = None if _RAIL.search(code) else _mode(code.replace("sf_road", "road_"))
    raise InputError.of(
        f"nothing usable: by {evidence} this is {code}, which holds "
        f"{f'{mode} data' if mode else 'none of the figures'}.",
        f"{_DOWNLOAD}{cure}",
        at=name,
    )


def _refuse_other_title(name: Place, titles: Collection[str]) -> None:
    of_rail = any(map(_RAIL.search, titles))
    for title in titles:
        subject = without_exclusions(title)
        if _OTHER_SUBJECT.search(subject) or (not of_rail and _mode(subject)):
            raise InputError.of(
                f"nothing usable: by its title or notes this is another dataset, {quoted(title)}.",
                f"{_DOWNLOAD} If those words are wrong, correct them.",
                at=name,
            )


def _misshapen(table: Table, claimed: Collection[str]) -> InputError:
    own = set(table.dimensions) - {"freq"}
    candidates = [d for d in DATASETS if d.code in claimed] or DATASETS
    closest = min(candidates, key=lambda dataset: len(dataset.shape ^ own))
    if extra := sorted(own - closest.shape):
        shown = listed([quoted(table.headers.get(name, name)) for name in extra])
        what = f"this is {closest.code}, but" if claimed else "it is none of the rail datasets, or"
        return InputError.of(
            f"nothing usable: {what} these dimensions are not understood: {shown}.",
            "Remove columns of your own. Otherwise download "
            f"{'it again' if claimed else 'one of ' + ', '.join(_BY_CODE)} with codes.",
            at=table.sheet.name,
        )
    return InputError.of(
        f"this download has no column for {' or '.join(sorted(closest.shape - own))}.",
        "Download it again with all its dimensions.",
        at=table.sheet.name,
    )
