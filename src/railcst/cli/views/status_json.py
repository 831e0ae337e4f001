"""Programs read `status` as JSON and CSV: keys and columns may be added, but never renamed."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date

from railcst.archive.reply_entries import NoAnswer, Register, Reply
from railcst.archive.revision import Revision
from railcst.results.follow_up import ReplyKind, ReplyStatus
from railcst.results.tables import to_csv
from railcst.workflow.replies.history import CaseStep
from railcst.workflow.send.outbox import OwedMessage
from railcst.workflow.status import YearStatus

FORMAT = 1
COLUMNS = (
    *("year", "state", "what", "categories", "standing", "where_appropriate", "voluntary"),
    *("since", "sent", "reply_by", "overdue", "received"),
)


def owed_csv(years: Sequence[YearStatus], today: date) -> str:
    def cell(value: object) -> object:
        return " ".join(map(str, value)) if isinstance(value, tuple) else value

    rows = (_matter(m, today) for year in years for m in year.matters if m.outstanding)
    return to_csv(COLUMNS, ([cell(row[column]) for column in COLUMNS] for row in rows))


def status_json(
    years: Sequence[YearStatus],
    verifiable_until: date | None,
    today: date,
    case: Sequence[CaseStep] | None = None,
) -> str:
    status: dict[str, object] = {
        "format": FORMAT,
        "date": today,
        "verifiable_until": verifiable_until,
        "owed": [_matter(m, today) for year in years for m in year.matters if m.outstanding],
        "years": [_year(year, today) for year in years],
    }
    if case is not None:
        status["case"] = [asdict(step) | {"files": list(map(str, step.files))} for step in case]
    return json.dumps(status, indent=1, ensure_ascii=False, default=lambda day: day.isoformat())


def _year(overview: YearStatus, today: date) -> dict[str, object]:
    return {
        "year": overview.year,
        "revisions": [_revision(revision) for revision in overview.revisions],
        "messages": [_message(item) for item in overview.messages],
        "follow_up": [_matter(matter, today) for matter in overview.matters],
        "replies": [_reply(reply, overview.register) for reply in overview.register.replies],
        "correction_due": [effect.state for effect in overview.corrections_due],
        "warnings": overview.warnings,
        "error": overview.error,
        "unanswered": [
            _no_answer(each, overview.register) for each in overview.register.no_answers
        ],
    }


def _revision(revision: Revision) -> dict[str, object]:
    record = revision.record
    return record.model_dump(include={"revision", "issued", "level", "specimen", "reply_by"}) | {
        "digest": revision.digest,
        "reason": record.corrections[-1].reason if record.corrections else None,
        "deadlines": record.model_dump(include={"deadlines"})["deadlines"],
    }


def _message(item: OwedMessage) -> dict[str, object]:
    return {
        "kind": item.addressee.kind,
        "addressee": item.addressee.code,
        "addresses": [
            {
                "address": address,
                "status": status,
                "revision": event and event.revision,
                "time": event and event.time,
            }
            for address, (status, event) in item.standings.items()
        ],
    }


def _matter(matter: ReplyStatus, today: date) -> dict[str, object]:
    return {
        "year": matter.year,
        "state": matter.state,
        "what": matter.what,
        "categories": matter.categories,
        "standing": matter.progress,
        "where_appropriate": matter.what is ReplyKind.PLAN,
        "voluntary": matter.voluntary,
        "since": matter.asked,
        "sent": matter.sent,
        "reply_by": matter.reply_by,
        "overdue": matter.overdue(today),
        "received": matter.received,
    }


def _reply(reply: Reply, register: Register) -> dict[str, object]:
    own = reply.model_dump(exclude={"format", "action", "kind", "revision_digest"})
    return own | {"what": reply.kind, "withdrawn": _withdrawn(reply, register)}


def _no_answer(entry: NoAnswer, register: Register) -> dict[str, object]:
    own = entry.model_dump(exclude={"format", "action", "revision_digest"})
    return own | {"withdrawn": _withdrawn(entry, register)}


def _withdrawn(entry: Reply | NoAnswer, register: Register) -> dict[str, object] | None:
    withdrawal = register.withdrawal_of(entry)
    return withdrawal.model_dump(include={"time", "reason"}) if withdrawal else None
