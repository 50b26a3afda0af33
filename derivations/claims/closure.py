"""Following links between names as far as they lead."""

from collections.abc import Iterable
from collections.abc import Set as AbstractSet

Link = tuple[AbstractSet[str], AbstractSet[str]]


def closure(start: Iterable[str], links: Iterable[Link]) -> frozenset[str]:
    """The names reached from the start. A link leads from any name on its left to all on its right."""
    found, unused = frozenset(start), list(links)
    while taken := [link for link in unused if link[0] & found]:
        found = found.union(*(targets for _, targets in taken))
        unused = [link for link in unused if link not in taken]
    return found
