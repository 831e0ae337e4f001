"""These pages list the archive, verify and renew it, and hand out its documents."""

from functools import partial
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from flask import Blueprint, abort, send_file, url_for

from railcst.archive.bag import PAYLOAD
from railcst.archive.revision import Revision
from railcst.desk.context import Page, begin, office, render
from railcst.mail.messages import attachment_name
from railcst.settings import load_settings
from railcst.workflow.feedback import Feedback
from railcst.workflow.keep.exporting import export

pages = Blueprint("archive", __name__, url_prefix="/archive")


@pages.get("")
def overview() -> Page:
    own = office()
    until = own.from_everything("until", lambda _: own.archive().verifiable_until()).value
    return render("archive", years=own.years(), until=until, settings=own.settings)


@pages.get("/<int:of>/r<int:number>")
def revision(of: int, number: int) -> Page:
    own = _revision(of, number)
    names = [path.removeprefix(PAYLOAD) for path in own.payload_files]
    return render("revision", revision=own, names=names)


@pages.get("/<int:of>/r<int:number>/<path:name>")
def document(of: int, number: int, name: str) -> Page:
    if PAYLOAD + name not in (own := _revision(of, number)).payload_files:
        abort(404)
    content = BytesIO(own.read(name))
    return send_file(content, as_attachment=True, download_name=attachment_name(name))


def _revision(year: int, number: int) -> Revision:
    if not 0 < number <= office().archive().newest_number(year):
        abort(404)
    return (
        office()
        .from_everything((year, number), lambda _: office().archive().revision(year, number))
        .needed()
    )


@pages.get("/archive.zip")
def whole() -> Page:
    stream = TemporaryFile()  # noqa: SIM115 (the response closes it)
    export(office().settings.archive, stream)
    stream.seek(0)
    return send_file(stream, as_attachment=True, download_name="archive.zip")


@pages.post("/verify")
def verify() -> Page:
    task = partial(_verify, office().config)
    return begin("verify", "Verifying the archive", url_for(".overview"), task)


@pages.post("/renew")
def renew() -> Page:
    task = partial(_renew, office().config)
    return begin("renew", "Renewing the archive", url_for(".overview"), task)


def _verify(config: Path, _: Feedback) -> dict[str, Any]:
    from railcst.workflow.keep import verifying

    settings = load_settings(config)
    return {"verified": list(verifying.verify(settings.archive, settings, recalculate=True))}


def _renew(config: Path, feedback: Feedback) -> dict[str, Any]:
    from railcst.workflow.keep import renewing

    renewal = renewing.renew(load_settings(config), feedback)
    return {"number": renewal.number, "digest": renewal.digest}
