"""What becomes of each link of a document: it is listed, or it is a case for the engine."""

from dataclasses import dataclass
from enum import StrEnum

from derivations.claims.claim import Claim

NO_SLIP_SHOWS = "it does not follow from what was read, and no slip shows"


@dataclass(frozen=True)
class Place:
    """`line` is that of the relation sign, and `printed` is the link in LaTeX."""

    file: str
    line: int
    where: str = ""
    label: str = ""
    printed: str = ""


class Shelf(StrEnum):
    ASSUMED = "assumed"
    UNCHECKED = "unchecked"
    MALFORMED = "malformed"


@dataclass(frozen=True)
class Listed:
    """A link that has no verdict. The `reason` up to its first colon is its kind, by which a report sums them up."""

    place: Place
    shelf: Shelf
    reason: str
    is_read: bool = True


@dataclass(frozen=True)
class Attempt:
    """The claims that together stand for a link. `conditions` are those givens that the author did not state there."""

    claims: tuple[Claim, ...]
    conditions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Mending:
    """A small edit of a link, the link after it, and the claims that stand for that."""

    edit: str
    states: str
    attempts: tuple[Attempt, ...]


@dataclass(frozen=True)
class Case:
    """A link that a few cheap points have confirmed or, if `is_suspect`, accused. The verdict is the engine's.

    The `attempts` are tried in turn. `rests_on` names the lines in use. A `remark` is worth showing even if it holds.
    An accusation that `needs_mending` falls unless a mending holds. A comment asked for a case that `is_demanded`.
    """

    place: Place
    attempts: tuple[Attempt, ...]
    is_suspect: bool = False
    mendings: tuple[Mending, ...] = ()
    rests_on: tuple[str, ...] = ()
    remark: str = ""
    reading: str = ""
    needs_mending: bool = False
    is_demanded: bool = False


Entry = Listed | Case
