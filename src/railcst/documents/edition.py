"""What the documents say beyond the assessment: who issues them, when, and in what capacity."""

from dataclasses import dataclass, replace
from datetime import date

from railcst.results.changes import Correction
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
    date: date
    languages: tuple[str, ...]  # of the report
    sources: tuple[Source, ...] = ()
    revision: int | None = None  # None for a draft
    specimen: bool = False
    corrections: tuple[Correction, ...] = ()  # every one so far, the oldest first

    @property
    def draft(self) -> bool:
        return self.revision is None

    def reference(self, year: int, *suffixes: str, language: str = "en") -> str:
        revision = [f"R{self.revision}"] if self.revision else []
        prefix = self.settings.documents.reference_prefix.get(language)
        return "/".join(filter(None, [prefix, str(year), *revision, *suffixes]))

    def of_state(self, state: str) -> "Edition":
        """Keeps earlier corrections too, since the state may never have received them."""
        own = (replace(c, changes=c.changes.of_state(state)) for c in self.corrections)
        return replace(self, corrections=tuple(c for c in own if c.changes.states))
