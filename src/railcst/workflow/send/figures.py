"""Each safety authority is asked once a year to check its figures, before they are assessed."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from railcst.documents.content.edition import Edition
from railcst.documents.workbooks.figures_form import figures_form, figures_path
from railcst.errors import InputError, Note, Place, remark
from railcst.mail.addresses import Addressee
from railcst.method.assessment import Assessment, years_in_use
from railcst.settings import COMMISSION
from railcst.workflow.archived import VerifiedArchive
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import gather
from railcst.workflow.send.mailing import Content, MailChoice, Mailing, Purpose
from railcst.workflow.send.outbox import OwedMessage, standings_of

FIGURES = "figures"


@dataclass(frozen=True, kw_only=True)
class FiguresMailing(Mailing):
    purpose = Purpose.FIGURES
    assessment: Assessment  # it says which figures are in use and in doubt; no result is shown

    def everyone(self) -> list[OwedMessage]:
        events = self.archive.events(self.year)
        addressees = (Addressee(FIGURES, state) for state in self.assessment.scope.states)
        return [OwedMessage(a, (), standings_of(a, events, self.settings)) for a in addressees]

    def content(self, item: OwedMessage, files: Collection[str] = ()) -> Content:
        state = item.addressee.code
        return Content(
            FIGURES,
            self.languages_of(state),
            {"years": years_in_use(self.year), "reference": self.reference(None, item.addressee)},
            {figures_path(state): self._workbooks[figures_path(state)]},
            reply_by=self.settings.documents.figures_by,
        )

    def workbooks(self) -> Mapping[str, bytes]:
        return self._workbooks

    @cached_property
    def _workbooks(self) -> dict[str, bytes]:
        edition = Edition(self.settings, date.today(), (), specimen=self.specimen)
        return {
            figures_path(s): figures_form(self.assessment, s, self.languages_of(s), edition)
            for s in self.assessment.scope.states
        }


def plan_figures(
    archive: VerifiedArchive, year: int | None, selection: MailChoice, note: Note
) -> FiguresMailing:
    settings = archive.settings
    if COMMISSION in selection.codes:
        raise InputError.of(
            "the Commission has no figures to check.", "Name a state.", at=Place(within="--state")
        )
    inputs = gather(settings, year, sorted(selection.codes))
    assessment = assess_inputs(inputs, note, settings).assessment
    newest = archive.newest(assessment.year)
    mailing = FiguresMailing(
        year=assessment.year,
        archive=archive,
        selection=selection,
        specimen=bool(newest and newest.record.specimen),
        assessment=assessment,
    )
    if any(selection.wants(s) for item in mailing.items() for s in item.standings.values()):
        _check_deadline(settings.documents.figures_by, note)
    return mailing


def _check_deadline(day: date | None, note: Note) -> None:
    at = Place(within="documents.figures_by")
    if day is None:
        text = "not set, so the messages give no date for an answer, and no reminder can follow."
        note(remark(text, at=at))
    elif day < date.today():
        raise InputError.of(f"{day} has passed.", "Set a later date, or none.", at=at)
