"""Follows the renewals from the newest back, to learn since when each revision has existed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import reduce
from typing import NamedTuple

from railcst.archive.alterations import LINE_ENDINGS
from railcst.archive.bag import digest
from railcst.archive.coverage import losses
from railcst.archive.record import NewerFormatError
from railcst.archive.renewals import FOLDER, STATEMENT, Renewal, renewals_in
from railcst.archive.store import Archive
from railcst.errors import CheckError
from railcst.signing.cms_checks import check_stamp
from railcst.signing.trust import Trust
from railcst.signing.verdicts import Check, Verdict


class Link(NamedTuple):
    renewal: Renewal
    stamp: Check  # of the time stamp alone: what is lost elsewhere does not weaken its proof
    intact: bool  # the list is the one that was stamped, by whomever

    @property
    def check(self) -> Check:
        if not self.intact:
            return self.stamp
        root = self.renewal.folder.parent.parent
        return self.stamp.invalid(*losses(root, [self.renewal.listing], FOLDER))


class Proof(NamedTuple):
    """That certain bytes existed at a time, and until when that can be shown."""

    renewal: int
    time: datetime
    until: datetime | None


@dataclass(frozen=True)
class Chain:
    links: Sequence[Link] = ()  # the oldest first

    @property
    def intact(self) -> list[Renewal]:
        return [link.renewal for link in self.links if link.intact]

    @property
    def doubted(self) -> Link | None:
        """The newest, if its stamp is not valid. No other list is sure to show every loss."""
        return self.links[-1] if self.links and not self.links[-1].stamp.valid else None

    def losses(self, part: str) -> list[str]:
        if not self.links:
            return []
        root = self.links[0].renewal.folder.parent.parent
        return losses(root, [renewal.listing for renewal in self.intact], part)

    def proof_of(self, *contents: bytes) -> Proof | None:
        """From the trusted renewals that list every one of these files."""
        wanted = set(map(digest, contents))
        covering = [
            link
            for link in self.links
            if link.stamp.valid and wanted <= {entry.digest for entry in link.renewal.entries}
        ]
        if not covering:
            return None
        first = covering[0]
        assert first.stamp.time
        lasting = reduce(Check.lasting_to, (link.stamp.until for link in covering), first.stamp)
        return Proof(first.renewal.number, first.stamp.time, lasting.until)


def follow_renewals(archive: Archive, trust: Trust) -> Chain:
    chain = Chain()
    for renewal in reversed(renewals_in(archive)):
        chain = Chain([_link(renewal, chain, trust), *chain.links])
    return chain


def _link(renewal: Renewal, later: Chain, trust: Trust) -> Link:
    try:
        _ = renewal.entries  # a list that cannot be read proves nothing
        proof = later.proof_of(renewal.statement, renewal.stamp)
    except NewerFormatError as error:
        return Link(renewal, Check().undetermined(str(error)), intact=False)
    except CheckError as error:
        return Link(renewal, Check().invalid(str(error)), intact=False)
    if proof:
        trust = trust.proven_at(proof.time)
    check = check_stamp(renewal.statement, renewal.stamp, trust)
    if trust.as_of and check.time and trust.as_of < check.time <= datetime.now(UTC):
        # The user speaks of older files. A renewal made since stands or falls as of today.
        check = check_stamp(renewal.statement, renewal.stamp, replace(trust, as_of=None))
    if check.verdict is Verdict.INVALID and b"\r\n" in renewal.statement:
        check = check.invalid(f"{STATEMENT} was changed: {LINE_ENDINGS}")
    if proof and check.valid:
        check = check.lasting_to(proof.until)
    return Link(renewal, check, intact=check.verdict is not Verdict.INVALID)
