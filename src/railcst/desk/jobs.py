"""Long work runs in a process of its own, one task at a time, and outlasts any request.

The server has threads, so it must not fork the processes that render. A secret is handed to the
task's process and kept nowhere else.
"""

import multiprocessing
import os
import secrets
import threading
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from typing import Any

from railcst.errors import Fault, InputError, faults_of
from railcst.workflow.feedback import Feedback

Task = Callable[[Feedback], dict[str, Any]]  # it returns what its page shows
_BROKE_OFF = Fault(
    "The work broke off unexpectedly.", "The first page shows what was done. Then try again."
)


@dataclass
class Job:
    kind: str  # names the template of its outcome
    title: str
    section: str  # of the menu
    back: str  # the page from which it can be tried again
    checked: str | None  # the fingerprint of what the user had checked, if it is done only once
    id: str = field(default_factory=lambda: secrets.token_urlsafe(8))
    notes: list[Fault] = field(default_factory=list)
    progress: tuple[int, int] | None = None
    outcome: dict[str, Any] | None = None
    faults: tuple[Fault, ...] = ()

    @property
    def running(self) -> bool:
        return self.outcome is None and not self.faults


class Jobs:
    def __init__(self) -> None:
        self.by_id: dict[str, Job] = {}
        self._starting = threading.Lock()

    @property
    def running(self) -> Job | None:
        return next((job for job in list(self.by_id.values()) if job.running), None)

    def start(self, job: Job, task: Task, given: Mapping[str, str]) -> Job:
        """A second click gives the job of the first, unless that failed."""
        with self._starting:
            for other in self.by_id.values():
                same = (other.kind, other.checked) == (job.kind, job.checked)
                if same and (other.running or (job.checked and not other.faults)):
                    return other
            if busy := self.running:
                text = f"Other work is under way: {busy.title.lower()}. Nothing more was begun."
                raise InputError.of(text, "Wait until it is done, and try again.")
            context = multiprocessing.get_context("spawn")
            receiving, sending = context.Pipe(duplex=False)
            process = context.Process(target=_work, args=(task, dict(given), sending))
            process.start()
            sending.close()
            self.by_id[job.id] = job
        threading.Thread(target=_follow, args=(job, receiving, process), daemon=True).start()
        return job


def _follow(job: Job, pipe: Connection, process: Any) -> None:
    with suppress(EOFError), pipe:
        while job.running:
            name, value = pipe.recv()
            if name == "note":
                job.notes.append(value)
            else:
                setattr(job, name, value)
    if job.running:
        job.faults = (_BROKE_OFF,)
    process.join()


@dataclass
class _PipedFeedback:
    pipe: Connection
    given: Mapping[str, str] = field(repr=False)

    def note(self, fault: Fault) -> None:
        self.tell("note", fault)

    def progress(self, done: int, total: int) -> None:
        self.tell("progress", (done, total))

    def secret(self, variable: str, what: str) -> str:
        if secret := self.given.get(variable) or os.environ.get(variable):
            return secret
        raise InputError.of(f"{what} is needed.", "Go back, and type it.")

    def tell(self, name: str, value: object) -> None:
        with suppress(OSError):  # a message that is leaving is recorded even if the desk has gone
            self.pipe.send((name, value))


def _work(task: Task, given: Mapping[str, str], pipe: Connection) -> None:
    feedback = _PipedFeedback(pipe, given)
    try:
        feedback.tell("outcome", task(feedback))
    except KeyboardInterrupt:
        return
    except Exception as error:
        if not (faults := faults_of(error)):
            traceback.print_exc()
        feedback.tell("faults", faults or (_BROKE_OFF,))
