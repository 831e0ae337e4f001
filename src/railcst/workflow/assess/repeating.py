"""A PDF's assessment is repeated from its own attachments, with no settings and no other file."""

from railcst.errors import InputError, unheard
from railcst.inputs.files import InputFile
from railcst.results.changes import compare, dependence_changes
from railcst.results.stored import as_stored
from railcst.signing.verdicts import Check
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import Inputs
from railcst.workflow.assess.pdfs import is_pdf, open_pdf


def recalculated_pdf(file: InputFile, check: Check) -> Check:
    """It adds to the check of the seal, whatever that found."""
    if not is_pdf(file):
        return check
    try:
        pdf = open_pdf(file)
        again = as_stored(assess_inputs(Inputs([file]), unheard).assessment)
    except InputError as error:
        return check.undetermined(f"the assessment cannot be repeated: {error.problems[0]}")
    issued, again = pdf.results.marked_under(pdf.rules), again.marked_under(pdf.rules)
    states = compare(issued, again).states
    states |= {finding.state for finding, _, _ in dependence_changes(issued, again)}
    if pdf.lacking:
        check = check.remarking(f"it is of an earlier release, and lacks {pdf.lacking}")
    if issued.reference.adopted and not again.reference.adopted:
        return check.invalid("it calls reference values adopted that are not")
    if states or issued.year != again.year:
        differing = ", ".join(sorted(states)) or again.year
        reason = f"recalculating from the attachments gives other results for {differing}"
        # What such a PDF lacks can be the cause, and its issuer is then not at fault.
        return check.undetermined(reason) if pdf.lacking else check.invalid(reason)
    if check.valid:
        return check
    return check.remarking("recalculating from the attachments gives the same results")
