"""These pages show who gets what, and then deliver it, or hand it to the user's mail program."""

from dataclasses import dataclass
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from flask import Blueprint, abort, request, send_file, url_for

from railcst.desk.context import Page, asked_year, begin, desk, office, render
from railcst.errors import Note, unheard
from railcst.settings import Settings, load_settings
from railcst.storage.output_folder import own_files
from railcst.workflow.feedback import Feedback
from railcst.workflow.prepare.seals import is_for_practice
from railcst.workflow.publish.unchanged import refuse_if_changed
from railcst.workflow.send.delivering import deliver
from railcst.workflow.send.files import mail_folder, record_by_hand, write_messages
from railcst.workflow.send.mailing import Mailing, Purpose
from railcst.workflow.send.planning import plan_mailing

pages = Blueprint("send", __name__, url_prefix="/send")
_PURPOSE = f"/<any({', '.join(purpose.name.lower() for purpose in Purpose)}):purpose>"
_TITLES = {
    "deliver": "Sending the messages",
    "write": "Writing the messages as files",
    "record": "Recording the messages as sent",
}


@dataclass(frozen=True)
class _Wanted:
    purpose: str
    year: int
    states: tuple[str, ...]
    again: bool
    resend: bool

    @classmethod
    def asked(cls, purpose: str) -> "_Wanted":
        year, states = office().progress(asked_year()).year, tuple(request.args.getlist("state"))
        return cls(purpose, year, states, "again" in request.args, "resend" in request.args)

    def address(self, endpoint: str, **more: Any) -> str:
        flags: dict[str, Any] = {"again": self.again or None, "resend": self.resend or None}
        return url_for(
            endpoint, purpose=self.purpose, year=self.year, state=self.states, **more | flags
        )

    def mailing(self, settings: Settings, note: Note) -> Mailing:
        purpose, flags = Purpose[self.purpose.upper()], {"again": self.again, "resend": self.resend}
        return plan_mailing(settings, purpose, self.year, self.states, note=note, **flags)


@pages.get("")
def overview() -> Page:
    return render("send", progress=office().progress(asked_year()))


@pages.get(_PURPOSE)
def check(purpose: str) -> Page:
    wanted, settings = _Wanted.asked(purpose), office().settings

    def work(note: Note) -> dict[str, Any]:
        mailing = wanted.mailing(settings, note)
        return {"mailing": mailing, "owed": mailing.owed(), "checked": mailing.fingerprint}

    worked = office().from_everything(wanted, work)
    mailing = worked.value["mailing"] if worked.value else None
    return render(
        "send_check",
        worked.faults,
        wanted=wanted,
        settings=settings,
        practice=is_for_practice(settings),
        notes=worked.notes,
        written={path.name for path in mail_folder(mailing, office().output).glob("*")}
        if mailing
        else (),
        **worked.value or {"mailing": None},
    )


@pages.post(f"{_PURPOSE}/<any({', '.join(_TITLES)}):action>")
def act(purpose: str, action: str) -> Page:
    own, wanted = office(), _Wanted.asked(purpose)
    task = partial(_act, own.config, own.output, wanted, action, checked := request.form["checked"])
    once = None if action == "write" else checked
    return begin(action, _TITLES[action], wanted.address(".check"), task, once)


def _act(
    config: Path, out: Path, wanted: _Wanted, action: str, checked: str, feedback: Feedback
) -> dict[str, Any]:
    mailing = wanted.mailing(load_settings(config), unheard)
    refuse_if_changed(checked, mailing.fingerprint, "Nothing was sent or recorded.")
    if action == "write":
        folder = write_messages(mailing, out, feedback)
        return {
            "wanted": wanted,
            "checked": checked,
            "folder": folder,
            "count": len(mailing.owed()),
        }
    sent = (deliver if action == "deliver" else record_by_hand)(mailing, out, feedback)
    return {"events": list(sent.events), "left": sent.left, "complete": sent.complete}


@pages.get("/files/<name>")
def files(name: str) -> Page:
    job = desk().jobs.by_id.get(name)
    if not job or not job.outcome or job.kind != "write":
        abort(404)
    stream = BytesIO()
    with ZipFile(stream, "w") as package:
        for own, path in own_files(job.outcome["folder"]).items():
            package.write(path, own)
    stream.seek(0)
    return send_file(stream, as_attachment=True, download_name="messages.zip")
