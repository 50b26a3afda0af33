"""What one work or one file holds."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from derivations.claims.about import About
from derivations.claims.claim import Claim

if TYPE_CHECKING:
    from derivations.documents.document import Document
    from derivations.tables.table import PrintedTable

WORKS = Path(__file__).parent.parent / "works"


@dataclass(frozen=True)
class Source:
    """`neighbours` are tables of the same work that were not asked for, but that its rules may read.

    A `document` has no claims yet, since what one of its formulas claims is worked out in the workers.
    """

    about: About
    claims: tuple[Claim, ...] = ()
    tables: tuple[PrintedTable, ...] = ()
    errors: tuple[str, ...] = ()
    neighbours: tuple[PrintedTable, ...] = ()
    document: Document | None = None

    @property
    def name(self) -> str:
        return self.about.name

    @property
    def title(self) -> str:
        return self.about.title
