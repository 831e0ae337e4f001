"""`status --format json`. Programs read this: keys may be added, but never renamed."""

import json
from collections.abc import Sequence
from datetime import date

from railcst.archive.reply_entries import Register, Reply
from railcst.archive.revision import Revision
from railcst.results.follow_up import ReplyKind, ReplyStatus
from railcst.workflow.send.outbox import OwedMessage
from railcst.workflow.status import YearStatus

FORMAT = 1


def status_json(years: Sequence[YearStatus], verifiable_until: date | None, today: date) -> str:
    status = {
        "format": FORMAT,
        "date": today,
        "verifiable_until": verifiable_until,
        "owed": [_matter(m, today) for year in years for m in year.matters if m.outstanding],
        "years": [_year(year, today) for year in years],
    }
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
    }


def _revision(revision: Revision) -> dict[str, object]:
    record = revision.record
    return record.model_dump(include={"revision", "issued", "level", "specimen", "reply_by"}) | {
        "digest": revision.digest,
        "reason": record.corrections[-1].reason if record.corrections else None,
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
    withdrawal = register.withdrawal_of(reply)
    return reply.model_dump(exclude={"format", "action", "kind", "revision_digest"}) | {
        "what": reply.kind,
        "withdrawn": withdrawal and withdrawal.model_dump(include={"time", "reason"}),
    }
