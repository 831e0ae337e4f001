"""Point 3.1.2: which states an assessment covers."""

from collections.abc import Collection
from dataclasses import dataclass

from railcst.method.limits import ReferenceValues


@dataclass(frozen=True)
class Membership:
    """The states with a railway, as they stand in one year."""

    members: frozenset[str]
    associated: frozenset[str]  # apply the method without being Member States
    acceding: frozenset[str]  # members that had yet to join in that year
    departed: frozenset[str]


@dataclass(frozen=True)
class Scope:
    members: tuple[str, ...]
    non_members: tuple[str, ...]  # assessed, but shown apart and not bound by Article 5
    absent: tuple[str, ...]  # Member States with an NRV and no figures
    passed_over: tuple[str, ...]  # in the figures, but not to be assessed

    @property
    def states(self) -> tuple[str, ...]:
        return self.members + self.non_members


def scope(
    in_figures: Collection[str],
    reference: ReferenceValues,
    membership: Membership,
    only: Collection[str] = (),
) -> Scope:
    """Every state in the figures that has an NRV, or `only` some of them."""
    assessable = reference.states - membership.departed
    present = set(in_figures)
    if only:
        assessable &= set(only)
        present &= set(only)
    return Scope(
        members=tuple(sorted(present & assessable & membership.members)),
        non_members=tuple(sorted((present & assessable) - membership.members)),
        absent=tuple(sorted((assessable & membership.members) - present)),
        passed_over=tuple(sorted(present - assessable)),
    )
