"""Formulas as MathML. Browsers break no lines in it, so each piece of a formula is an element of its own."""

import difflib
import html
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from derivations.render.line_breaks import pieces

# In ems: pieces are joined up to what fits a phone.
_RUN_WIDTH = 14.0
_UPRIGHT = re.compile(r"\\(?:mathrm|textrm)\{([^{}]*)(?:\{\})?\}")
_WITH_LIMITS = {"msub": "munder", "msubsup": "munderover"}
_PLACED = ("mfrac", "msup", "msub", "msubsup", "msqrt", "mroot")


@lru_cache(maxsize=8192)
def mathml(latex: str) -> Markup:
    return _markup(_elements(latex))


def compared(printed: str, corrected: str) -> tuple[Markup, Markup]:
    """Both formulas, with the class `changed` on what only one of them has."""
    both = _elements(printed), _elements(corrected)
    leaves = [[leaf for element in elements for leaf in _leaves(element, ())] for elements in both]
    # Where the signs are the same, it is their places that differ, as between a - 1/a and (a - 1)/a.
    keys: list[list[object]] = [[leaf.text for leaf, _ in side] for side in leaves]
    if keys[0] == keys[1]:
        keys = [[(leaf.text, place) for leaf, place in side] for side in leaves]
    matcher = difflib.SequenceMatcher(None, keys[0], keys[1], autojunk=False)
    for change, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if change != "equal":
            for leaf, _ in (*leaves[0][old_start:old_end], *leaves[1][new_start:new_end]):
                leaf.set("class", "changed")
    return _markup(both[0]), _markup(both[1])


def _elements(latex: str) -> list[Element]:
    runs: list[str] = []
    used = 0.0
    for piece in pieces(latex):
        if not runs or used + piece.width > _RUN_WIDTH:
            # After an empty group, a sign is spaced as binary.
            runs.append("{}" if runs else "")
            used = 0.0
        runs[-1] += piece.text
        used += piece.width
    return list(map(_element, runs))


def _element(latex: str) -> Element:
    # As text, an upright name stays one element and keeps its font.
    root = convert_to_element(_UPRIGHT.sub(lambda name: r"\text{" + name[1].replace(r"\_", "_") + "}", latex))
    root.attrib = {"displaystyle": "true"}
    for node in root.iter():
        # The converter leaves character references in the text.
        node.text = node.text and html.unescape(node.text)
    for node in root.iter():
        _as_in_tex(node)
    return root


def _as_in_tex(node: Element) -> None:
    if node.tag == "mo" and node.text in ("/", "(", ")") and not {"minsize", "fence"} & node.attrib.keys():
        node.attrib |= {"stretchy": "false", "lspace": "0", "rspace": "0"}
    elif node.tag == "mi" and "Γ" <= (node.text or "") <= "Ω":
        node.set("mathvariant", "normal")
    elif node.tag == "msup" and node[1].text in ("′", "″", "‴"):
        node.tag = "mrow"  # a font's prime is raised already
    elif node.tag in _WITH_LIMITS and node[0].text in ("lim", "∑", "∏"):
        node.tag = _WITH_LIMITS[node.tag]
    for before, sign in pairwise(node):
        if sign.text == "−" and before.text in tuple("=<>≤≥≠≈(,→"):
            sign.set("form", "prefix")


def _leaves(node: Element, place: tuple[object, ...]) -> Iterator[tuple[Element, tuple[object, ...]]]:
    if node.text:
        yield node, place
    for count, child in enumerate(node):
        yield from _leaves(child, (*place, node.tag, count) if node.tag in _PLACED else place)


def _markup(elements: Sequence[Element]) -> Markup:
    return Markup(
        "<wbr>".join(tostring(element, encoding="unicode", short_empty_elements=False) for element in elements)
    )
