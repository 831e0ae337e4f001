"""These pages ask what a revision needs, show what will be signed, and sign exactly that."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from flask import Blueprint, request, url_for

from railcst.desk.context import Page, asked_year, assessment, begin, office, render
from railcst.documents.content.views import View
from railcst.documents.languages.catalogues import default_report_languages
from railcst.errors import Fault, Note, Place, unheard
from railcst.settings import Settings, load_settings
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import gather
from railcst.workflow.feedback import Feedback
from railcst.workflow.prepare.seals import is_for_practice
from railcst.workflow.publish import issuing
from railcst.workflow.publish.editions import edition_of
from railcst.workflow.publish.reasons import Reason, reason_given
from railcst.workflow.publish.unchanged import fingerprint_of, refuse_if_changed

pages = Blueprint("issue", __name__, url_prefix="/issue")


@dataclass(frozen=True)
class Choices:
    """They travel in the address, so that the page to check has one."""

    language: tuple[str, ...] = ()
    reason: str = ""
    reason_in: tuple[tuple[str, str], ...] = ()
    reason_for: tuple[tuple[str, str], ...] = ()

    @classmethod
    def asked(cls) -> "Choices":
        def named(prefix: str) -> tuple[tuple[str, str], ...]:
            own = ((k, v.strip()) for k, v in request.args.items() if k.startswith(prefix))
            return tuple((key.removeprefix(prefix), text) for key, text in own if text)

        reason = request.args.get("reason", "").strip()
        return cls(tuple(request.args.getlist("language")), reason, named("in."), named("for."))

    @property
    def query(self) -> dict[str, Any]:
        return {
            "language": self.language,
            "reason": self.reason or None,
            **{f"in.{code}": text for code, text in self.reason_in},
            **{f"for.{code}": text for code, text in self.reason_for},
        }

    @property
    def why(self) -> Reason:
        by_language, by_state = (
            [f"{k}={v}" for k, v in own] for own in (self.reason_in, self.reason_for)
        )
        return reason_given(self.reason, by_language, by_state)


@pages.get("")
def start(faults: list[Fault] | None = None) -> Page:
    if not office().has_figures:
        return render("no_figures", title="Issue")
    own, progress = assessment(), office().progress(asked_year())
    newest = progress.status.revisions[-1] if progress.status and progress.is_issued else None
    offered = default_report_languages(office().settings.documents.locales)
    before = [d.language for d in newest.record.documents if not d.state] if newest else offered
    return render(
        "issue",
        faults or (),
        assessment=own,
        progress=progress,
        newest=newest,
        offered=sorted({*offered, *before}),
        chosen=Choices.asked().language or before,
    )


@pages.get("/check")
def check() -> Page:
    own, year, choices = office(), assessment().year, Choices.asked()
    if not choices.language:
        return start([Fault("Choose at least one language.", at=Place(within="language"))])
    if own.progress(asked_year()).is_issued and not choices.reason:
        return start([Fault("Say why the year is issued again.", at=Place(within="reason"))])

    def work(note: Note) -> tuple[issuing.PlannedIssue, str]:
        planned = _planned(own.settings, year, choices, note)
        return planned, fingerprint_of(planned)

    worked = own.from_everything(("issue", year, choices), work)
    if not worked.value:
        return start(list(worked.faults))
    planned, checked = worked.value
    return render(
        "issue_check",
        planned=planned,
        checked=checked,
        choices=choices,
        assessment=planned.assessed.assessment,
        view=View(planned.assessed.assessment),
        practice=is_for_practice(own.settings),
        notes=worked.notes,
    )


def _planned(settings: Settings, year: int, choices: Choices, note: Note) -> issuing.PlannedIssue:
    newest = VerifiedArchive(settings).newest(year)
    states = newest.record.recipe.states if newest else ()
    assessed = assess_inputs(gather(settings, year, states), note, settings)
    edition = edition_of(assessed, settings, choices.language, note)
    return issuing.plan_issue(assessed, edition, choices.why, note)


@pages.post("/sign/<int:of>")
def sign(of: int) -> Page:
    choices, checked = Choices.asked(), request.form["checked"]
    task = partial(_sign, office().config, of, choices, checked)
    return begin(
        "issue", "Signing the documents", url_for(".check", **choices.query), task, checked
    )


def _sign(
    config: Path, year: int, choices: Choices, checked: str, feedback: Feedback
) -> dict[str, Any]:
    planned = _planned(load_settings(config), year, choices, unheard)
    refuse_if_changed(checked, fingerprint_of(planned), "Nothing was signed.")
    revision = issuing.issue(planned, None, feedback)
    return {"record": revision.record, "digest": revision.digest}
