"""These lines say what is about to be signed, and then what was."""

from collections import defaultdict

from railcst.archive.revision import Revision
from railcst.cli.terminal import counted, say
from railcst.cli.views.changes import print_changes
from railcst.cli.views.findings import print_summary
from railcst.results.follow_up import ReplyKind
from railcst.workflow.publish.issuing import PlannedIssue


def print_plan(planned: PlannedIssue) -> None:
    assessment, edition = planned.assessed.assessment, planned.edition
    specimen = ", as a specimen" * edition.specimen
    say(f"To be signed: {assessment.year} revision {edition.revision}{specimen}")
    languages = defaultdict[str, dict[str | None, list[str]]](lambda: defaultdict(list))
    for document in planned.documents:
        languages[document.kind][document.state].append(document.language)
    say(f"  The report in {', '.join(languages.pop('report')[None])}")
    for kind, by_state in languages.items():
        say(f"  A {kind} for {counted(len(by_state), 'state')}:")
        names = [f"{state} ({', '.join(own)})" for state, own in by_state.items()]
        for first in range(0, len(names), 7):
            say(f"    {', '.join(names[first : first + 7])}")
    say()
    print_summary(assessment)
    if planned.changes and planned.preceding:
        say(f"\nAgainst {planned.preceding.folder}:")
        print_changes(planned.changes)
        for moved in planned.changes.deadlines:
            what = "request" if moved.what is ReplyKind.ACCIDENTS else "notice"
            say(f"The date in the {what} to {moved.state}: {moved.old or 'none'} → {moved.new}")
    say()
    for (what, day), states in planned.dates.items():
        title = "Details of accidents" if what is ReplyKind.ACCIDENTS else "Reports"
        say(f"{title} are asked for by {day}: {', '.join(states)}")
    for reply in planned.received:
        say(f"Received, and in use: {reply.path}")
    if checked := assessment.checked_in_use:
        say(f"In use: {counted(len(checked), 'checked figure')}")
    key = f"with the key {planned.key}" if planned.key else "but no key is set"
    say(f"Signer: {edition.settings.issuer.name.default}, at level {planned.level}, {key}")


def print_issued(revision: Revision) -> None:
    record = revision.record
    say()
    say(
        f"Issued {record.year} revision {record.revision}, signed at level {record.level}: "
        f"{revision.folder}"
    )
    say("Keep this digest outside the archive. Only it can show that the revision was removed:")
    say(revision.digest)
