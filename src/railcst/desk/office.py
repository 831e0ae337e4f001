"""The office is its folder. What is worked out from it is kept only until a file changes."""

import os
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any, Generic, TypeVar

from railcst.documents.templating import forget_templates
from railcst.errors import Fault, InputError, Note, UserError
from railcst.settings import DEFAULT_FILE, Settings, load_settings
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.assessing import Assessed, assess_inputs
from railcst.workflow.assess.loading import gather
from railcst.workflow.prepare.new_office import is_blank
from railcst.workflow.progress import YearProgress
from railcst.workflow.status import YearStatus, overviews

_Value = TypeVar("_Value")
_MOST_KEPT = 200


@dataclass(frozen=True)
class Worked(Generic[_Value]):
    """It holds what some work gave, or else why it failed, with the remarks made on the way."""

    value: _Value | None
    notes: tuple[Fault, ...]
    faults: tuple[Fault, ...] = ()

    def needed(self) -> _Value:
        if self.value is None:
            raise InputError(*self.faults)
        return self.value


class Office:
    def __init__(self, folder: Path) -> None:
        self.folder, self.config = folder, folder / DEFAULT_FILE
        self.output = folder / "output"
        self._kept: dict[Hashable, tuple[object, Worked[Any]]] = {}
        self._working = threading.RLock()

    @property
    def is_set_up(self) -> bool:
        return self.config.exists()

    @property
    def settings(self) -> Settings:
        return self.kept("settings", [self.config], lambda _: load_settings(self.config)).needed()

    @property
    def has_figures(self) -> bool:
        return not all(map(is_blank, self.settings.data))

    def assessed(self, year: int | None) -> Worked[Assessed]:
        settings = self.settings
        return self.kept(
            ("assessed", year),
            self._inputs(),
            lambda note: assess_inputs(gather(settings, year, ()), note, settings),
        )

    def years(self) -> list[YearStatus]:
        settings = self.settings
        # What a reply changes is worked out against today's figures too.
        return self.kept("years", self._inputs(), lambda _: overviews(settings, None)).needed()

    def progress(self, year: int | None) -> YearProgress:
        def work(_: Note) -> YearProgress:
            assessed = self.assessed(year).value if self.has_figures else None
            assessment = assessed.assessment if assessed else None
            issued = {status.year: status for status in self.years()}
            coming = (date.today() + timedelta(days=275)).year  # whose 31 March is the next
            own = year or (assessment.year if assessment else max(issued, default=coming))
            return YearProgress.of(own, self.settings, assessment, issued.get(own))

        return self.kept(("progress", year), self._inputs(), work).needed()

    def archive(self) -> VerifiedArchive:
        return VerifiedArchive(self.settings)

    def from_everything(self, key: Hashable, work: Callable[[Note], _Value]) -> Worked[_Value]:
        """This serves work that also reads the texts, templates and catalogues."""
        settings = self.settings
        own = (settings.documents.templates, settings.documents.locales)
        if any(own):
            self.kept("templates", [self.config, *own], lambda _: forget_templates())
        texts = settings.documents.texts or self.folder / "texts"
        return self.kept(key, [*self._inputs(), *own, texts, settings.issuer.logo], work)

    def kept(
        self, key: Hashable, rests_on: Iterable[Path | None], work: Callable[[Note], _Value]
    ) -> Worked[_Value]:
        stamp = (date.today(), [each for path in filter(None, rests_on) for each in _stamps(path)])
        with self._working:
            if key not in self._kept or self._kept[key][0] != stamp:
                if len(self._kept) > _MOST_KEPT:
                    self._kept.clear()
                self._kept[key] = (stamp, _worked(work))
            return self._kept[key][1]

    def _inputs(self) -> list[Path | None]:
        own, signing = self.settings, self.settings.signing
        tables = (*own.data, own.checked_file, *own.accidents, own.reference, *own.previous)
        trust = (*signing.trust, *signing.signers, *signing.timestamp_trust)
        return [self.config, *tables, own.archive, *trust]


def _worked(work: Callable[[Note], _Value]) -> Worked[_Value]:
    notes: list[Fault] = []
    try:
        return Worked(work(notes.append), tuple(dict.fromkeys(notes)))
    except UserError as error:
        return Worked(None, tuple(dict.fromkeys(notes)), error.faults)


def _stamps(place: Path) -> Iterator[object]:
    within = (os.path.join(top, name) for top, _, names in os.walk(place) for name in names)  # noqa: PTH118
    for path in sorted(within) if place.is_dir() else [str(place)]:
        try:
            facts = os.stat(path)  # noqa: PTH116
            yield path, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns, facts.st_ino
        except OSError:
            yield path
