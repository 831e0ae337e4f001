"""What the documents say beyond the assessment: who issues them, when, and in what capacity."""

import datetime as dt
from dataclasses import dataclass, field, replace

from railcst.documents.texts.topics import Texts
from railcst.results.changes import Correction
from railcst.results.follow_up import FollowUp
from railcst.settings import Settings


@dataclass(frozen=True)
class Source:
    name: str
    sha256: str
    dataset: str | None  # Eurostat's code
    bundled: bool
    of_figures: bool = True  # else of accidents, reference values or earlier results


@dataclass(frozen=True)
class Edition:
    settings: Settings
    date: dt.date
    languages: tuple[str, ...]  # of the report
    sources: tuple[Source, ...] = ()
    revision: int | None = None  # None for a draft
    specimen: bool = False
    corrections: tuple[Correction, ...] = ()  # every one so far, the oldest first
    texts: Texts = field(default_factory=Texts)
    follow_up: tuple[FollowUp, ...] = ()  # of earlier years' findings, the latest year first
    html: bool = False  # pages for a browser, in place of the PDFs
    english_copies: bool = False  # of the letters that have none, for whoever signs; drafts only

    @property
    def draft(self) -> bool:
        return self.revision is None

    def reply_by(self, state: str) -> dt.date | None:
        """By this date the state is to send its report under Article 5."""
        return self.settings.recipient(state).reply_by or self.settings.documents.reply_by

    def details_by(self, state: str) -> dt.date | None:
        """By this date its safety authority is to answer the request."""
        return self.settings.documents.details_by or self.reply_by(state)

    def reference(self, year: int, *suffixes: str, language: str = "en") -> str:
        revision = [f"R{self.revision}"] if self.revision else []
        prefix = self.settings.documents.reference_prefix.get(language)
        return "/".join(filter(None, [prefix, str(year), *revision, *suffixes]))

    def of_state(self, state: str) -> "Edition":
        """Keeps earlier corrections too, since the state may never have received them."""
        own = (replace(c, changes=c.changes.of_state(state)) for c in self.corrections)
        corrections = tuple(c for c in own if c.changes.states)
        earlier = (
            replace(year, matters=tuple(m for m in year.matters if m.state == state))
            for year in self.follow_up
        )
        follow_up = tuple(year for year in earlier if year.matters)
        return replace(
            self, corrections=corrections, texts=self.texts.of_state(state), follow_up=follow_up
        )
