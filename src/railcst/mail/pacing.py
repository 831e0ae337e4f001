"""When each message is tried: no faster than the server allows, and again after "not now"."""

from collections import deque
from collections.abc import Callable, Sequence
from math import ceil
from time import monotonic, sleep
from typing import Protocol, Self, TypeVar

from railcst.errors import Note, remark
from railcst.mail.smtp import Attempt, MailConnection

# In seconds; the first three outlast a limit per minute. An accepted message starts them over.
_WAITS = (5, 15, 45, 60, 120)


class Delivery(Protocol):
    def send_through(self, connection: MailConnection) -> Attempt:
        """Tries the addresses that no earlier attempt has settled."""
        ...

    def divided(self, limit: int) -> Sequence[Self]:
        """These take its place, where a message may have so many bytes."""
        ...


_P = TypeVar("_P", bound=Delivery)


def send_all(
    deliveries: Sequence[_P],
    connection: MailConnection,
    per_minute: float | None,
    note: Note,
    progress: Callable[[int, int], None],
) -> list[_P]:
    """Returns those that the server still put off when the waits were used up."""
    gap = 60 / per_minute if per_minute else 0
    if (minutes := ceil(gap * (len(deliveries) - 1) / 60)) > 1:
        note(
            remark(
                f"At {per_minute:g} a minute, {len(deliveries)} messages take about {minutes} "
                "minutes."
            )
        )
    queue, waited, next_turn, refusal = deque(deliveries), 0, monotonic(), ""
    total = len(queue)
    while True:
        untried = len(queue)
        while untried:
            if (pause := next_turn - monotonic()) > 0:
                sleep(pause)
            attempt = queue[0].send_through(connection)
            if attempt.size_limit:
                parts = queue.popleft().divided(attempt.size_limit)
                queue.extendleft(reversed(parts))
                untried, total = untried + len(parts) - 1, total + len(parts) - 1
                continue
            untried -= 1
            if attempt.connected:
                next_turn = monotonic() + gap
            if attempt.accepted:
                waited = 0
            if not attempt.put_off:
                queue.popleft()
                progress(total - len(queue), total)
                continue
            refusal = f"{queue[0]}: {attempt.refusal}"
            # After the last wait each message gets its try, in case the fault lay with one alone.
            if attempt.server_busy and waited < len(_WAITS):
                break
            queue.rotate(-1)
        if not queue or waited == len(_WAITS):
            return list(queue)
        note(
            remark(
                f"{refusal.rstrip('.')}. Trying again in {_WAITS[waited]} seconds (wait "
                f"{waited + 1} of {len(_WAITS)}); {len(queue)} of {total} still to go."
            )
        )
        sleep(_WAITS[waited])
        waited += 1
        connection.forget_outage()
