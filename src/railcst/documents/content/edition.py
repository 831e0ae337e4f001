"""What the documents say beyond the assessment: who issues them, when, and in what capacity."""

import datetime as dt
from dataclasses import dataclass, field, replace

from railcst.documents.texts.topics import Texts
from railcst.method.figures import Category
from railcst.results.changes import Correction
from railcst.results.follow_up import Deadline, FollowUp, ReplyKind, dates_among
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
    deadlines: tuple[Deadline, ...] = ()  # of a correction; each prevails over the settings

    @property
    def draft(self) -> bool:
        return self.revision is None

    def reply_by(self, state: str, category: Category | None = None) -> dt.date | None:
        """By this date the state is to send its report under Article 5."""
        return self.deadline(state, ReplyKind.CAUSES, category)

    def details_by(self, state: str, category: Category | None = None) -> dt.date | None:
        """By this date its safety authority is to answer the request."""
        return self.deadline(state, ReplyKind.ACCIDENTS, category)

    def deadline(
        self, state: str, what: ReplyKind, category: Category | None = None
    ) -> dt.date | None:
        """A later duty may have a later date. Without a category, it is the latest."""
        if dates := dates_among(self.deadlines, state, what, category):
            return dates[0]
        documents = self.settings.documents
        own = documents.details_by if what is ReplyKind.ACCIDENTS else None
        return own or self.settings.recipient(state).reply_by or documents.reply_by

    def reference(self, year: int, *suffixes: str, language: str = "en") -> str:
        revision = [f"R{self.revision}"] if self.revision else []
        prefix = self.settings.documents.reference_prefix.get(language)
        return "/".join(filter(None, [prefix, str(year), *revision, *suffixes]))

    def of_state(self, state: str) -> "Edition":
        """Keeps earlier corrections too, since the state may never have received them."""
        own = (correction.of_state(state) for correction in self.corrections)
        corrections = tuple(c for c in own if c.changes.states)
        earlier = (
            replace(year, matters=tuple(m for m in year.matters if m.state == state))
            for year in self.follow_up
        )
        follow_up = tuple(year for year in earlier if year.matters)
        return replace(
            self,
            corrections=corrections,
            texts=self.texts.of_state(state),
            follow_up=follow_up,
            deadlines=tuple(each for each in self.deadlines if each.state == state),
        )
