"""Messages are written as .eml files, which an office may send from its own mail program."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from railcst.errors import Fault, InputError, remark, warning
from railcst.inputs.files import InputFile
from railcst.mail.addresses import Addressee
from railcst.mail.dispatch import Status
from railcst.storage.output_folder import publish_folder
from railcst.workflow.feedback import Feedback
from railcst.workflow.send.mailing import Mailing, Outgoing
from railcst.workflow.send.recording import DispatchResult, event_of, keep, recording


def mail_folder(mailing: Mailing, out: Path) -> Path:
    return out / str(mailing.year) / "mail"


def write_messages(mailing: Mailing, out: Path, feedback: Feedback) -> Path:
    """The folder then holds just what delivery would send now. Nothing is recorded."""
    folder, owed = mail_folder(mailing, out), _as_files(mailing)
    for item, why in mailing.unrecorded({path.name for path in folder.glob("*.eml")}):
        owed[item.addressee.file_name] = mailing.outgoing(item, ())
        feedback.note(why)
    write_workbooks(mailing, out, feedback)
    files = {name: outgoing.message.as_bytes(unsent=True) for name, outgoing in owed.items()}
    publish_folder(folder, files, feedback.note)
    if owed and any(mailing.settings.mail.bcc):
        copies = ", ".join(mailing.settings.mail.bcc)
        text = f"A file names no blind copy. If you send it yourself, add {copies} as Bcc."
        feedback.note(remark(text))
    return folder


def write_workbooks(mailing: Mailing, out: Path, feedback: Feedback) -> None:
    if workbooks := {PurePosixPath(path): file for path, file in mailing.workbooks().items()}:
        (folder,) = {path.parent for path in workbooks}
        files = {path.name: file for path, file in workbooks.items()}
        publish_folder(out / str(mailing.year) / folder, files, feedback.note)


def record_by_hand(mailing: Mailing, out: Path, feedback: Feedback) -> DispatchResult:
    """The user says that the written files were sent. Either all of them are recorded or none."""
    folder, events = mail_folder(mailing, out), []
    with recording(mailing, feedback) as record:
        owed = _as_files(mailing)
        written = {name: each for name, each in owed.items() if (folder / name).is_file()}
        if owed and not written:
            raise InputError.of(
                "none of the messages that are owed has been written here, so nothing is recorded.",
                "Run send without --by-hand, send the files, and then record that.",
                at=folder,
            )
        recorded = {event.message_id for event in record.events()}
        for outgoing, content, own_id in _copies(written, folder, recorded):
            kept, named = keep(mailing, outgoing, content), outgoing.message.recipients.mailboxes
            event = event_of(mailing, outgoing, Status.SENT, named, "by hand", kept)
            events.append(event.model_copy(update={"message_id": own_id, "by_hand": True}))
        for event in events:
            record.append(event)
    if unwritten := [name for name in owed if name not in written]:
        feedback.note(
            warning(f"not written, and so not recorded: {', '.join(unwritten)}.", at=folder)
        )
    return DispatchResult(events, mailing.items())


def _as_files(mailing: Mailing) -> dict[str, Outgoing]:
    """A blind copy by itself makes no file, which would go to those who have the message."""
    files, counts = {}, Counter[Addressee]()
    for outgoing in mailing.owed():
        if not outgoing.only_copies:
            counts[outgoing.addressee] += 1
            name, number = outgoing.addressee.file_name, counts[outgoing.addressee]
            files[name.replace(".eml", f".{number}.eml") if number > 1 else name] = outgoing
    return files


def _copies(
    written: dict[str, Outgoing], folder: Path, recorded: set[str]
) -> Sequence[tuple[Outgoing, bytes, str]]:
    """Each message comes with its file's bytes and Message-ID."""
    copies, faults = [], []
    cure = "Run send without --by-hand, and send the new file."
    for name, outgoing in written.items():
        content = InputFile.read(folder / name).given
        if not (own_id := outgoing.message.id_of_copy(content)):
            text = "not the message that is owed now: it or what it rests on has changed since."
            faults.append(Fault(text, cure, folder / name))
        elif own_id in recorded:
            faults.append(Fault("this copy is recorded already.", cure, folder / name))
        else:
            copies.append((outgoing, content, own_id))
    if faults:
        raise InputError(*faults, Fault("Nothing was recorded."))
    return copies
