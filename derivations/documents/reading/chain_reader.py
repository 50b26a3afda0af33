"""Every ordinary reading of a chain.

The grammar takes the likelier way wherever there are two, and notes the doubt. The chain is then read again with
some doubts going the other way: first one at a time, then in pairs, and so on. A choice holds on all sides at once.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise

from derivations.documents.reading.book_expressions import BookReader
from derivations.documents.reading.book_parser import BRACKETS, BookShared, Chain
from derivations.documents.reading.book_terms import Reading, Unread
from derivations.documents.reading.book_tokens import Unreadable, book_tokens
from derivations.documents.reading.conventions import Conventions
from derivations.errors import InputError
from derivations.notation import reading
from derivations.notation.doubts import Doubt, Doubts, Weight
from derivations.notation.latex.latex_parser import Letters
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.terms import BINDERS, Term

MOST_READINGS = 8
_MOST_TRIES = 24
_IMAGINARY = re.compile(r"\\sqrt (\W )?- \d|(?<!_ )\bi sin|e \^ \{ [^}]*(\bi (pi|theta|phi|omega)|pi i\b)")
# Before a, b or c, a d may be the fourth letter of an algebra book.
_CALCULUS = re.compile(r"\\int|\\partial|(\} \{|/) d (?![abc] )\w|^d (?![abc] )\w+ =")
_RAISED_FUNCTION = re.compile(r"\b([fgF]|phi|psi) \^")
_Scanned = tuple[str, tuple[Token, ...]] | Unread


def readings(
    sides: Sequence[str], conventions: Conventions, functions: frozenset[str] = frozenset()
) -> tuple[Reading, ...]:
    """At least one reading, the likeliest first. `functions` are the names that the passage defined as functions."""
    scanned = [_scanned(side) for side in sides]
    chain = _chain(scanned, conventions, functions)
    met: list[Doubt] = []
    found: dict[tuple[Term | Unread, ...], str] = {}
    known: dict[int, tuple[Term | Unread, list[Doubt]]] = {}
    for chosen in islice(_choices(met), _MOST_TRIES):
        terms = []
        for place, side in enumerate(scanned):
            if place in known and not any(doubt in chosen for doubt in known[place][1]):
                terms.append(known[place][0])
                continue
            doubts = Doubts(frozenset(chosen))
            terms.append(_read(side, chain, doubts))
            known.setdefault(place, (terms[-1], doubts.met))
            met += [doubt for doubt in doubts.met if doubt not in met]
        found.setdefault(tuple(terms), ", ".join(doubt.question for doubt in chosen))
        if len(found) == MOST_READINGS:
            break
    # A side that is unread in the likeliest way is not rescued by a far-fetched one.
    unread = [[isinstance(term, Unread) for term in terms] for terms in found]
    kept = [terms for terms, marks in zip(found, unread, strict=True) if marks == unread[0]]
    return tuple(Reading(_without_complex_values(terms, chain), found[terms]) for terms in kept)


def _choices(met: list[Doubt]) -> Iterator[tuple[Doubt, ...]]:
    """The sets of doubts to turn, the likeliest first. `met` grows as they are tried."""
    tried: set[frozenset[Doubt]] = set()
    while True:
        doubts = sorted(met, key=lambda doubt: -doubt.weight)[:_MOST_TRIES]
        sets = (chosen for size in range(4) for chosen in combinations(doubts, size) if frozenset(chosen) not in tried)
        chosen = min(sets, key=lambda turned: sum(5 - doubt.weight for doubt in turned), default=None)
        if chosen is None:
            return
        tried.add(frozenset(chosen))
        yield chosen


def _scanned(side: str) -> _Scanned:
    try:
        return book_tokens(side)
    except (Unreadable, InputError, RecursionError) as fault:
        return _unread(fault)


def _unread(fault: Exception) -> Unread:
    if isinstance(fault, Unreadable):
        return fault.unread
    cause = re.sub(r"^column \d+: ", "", str(fault).partition("\n")[0]).partition(";")[0]
    if isinstance(fault, RecursionError) or "more than" in cause or "characters" in cause:
        return Unread("too large: it is past a limit of size")
    if "vector" in cause:
        return Unread(f"vector or matrix: {cause.split()[0]}")
    return Unread("brackets: they do not pair" if "never closed" in cause else f"notation: {cause}")


def _chain(sides: list[_Scanned], conventions: Conventions, functions: frozenset[str]) -> Chain:
    equals = Token("mark", "=", 0)
    tokens = [token for side in sides if not isinstance(side, Unread) for token in (*side[1], equals)]
    letters = [(token, following) for token, following in pairwise(tokens) if token.kind == "letter"]
    variants = {token.text for token, _ in letters if token.font == "variant"}
    spelling = " ".join(token.text for token in tokens[:-1])
    differentials = [(token, after) for token, after in letters if token.text == "d" and after.kind == "letter"]
    operands = {after for _, after in differentials}
    bare = {token.text for token, after in letters if after.text not in (*BRACKETS, "_", "'") and token not in operands}
    is_set_apart = any(token.gap and not after.gap for token, after in differentials)
    return Chain(
        conventions,
        functions,
        spelling,
        bare=frozenset(bare - conventions.open_functions - set(_RAISED_FUNCTION.findall(spelling))),
        differentials=frozenset(token.text for token in operands),
        has_calculus=is_set_apart or bool(_CALCULUS.search(spelling)),
        twins=frozenset(token.text for token, _ in letters if token.text in variants and token.font != "variant"),
    )


def _read(side: _Scanned, chain: Chain, doubts: Doubts) -> Term | Unread:
    if isinstance(side, Unread):
        return side
    text, tokens = side
    if not tokens:
        return Unread("empty: nothing is printed")
    reader = BookReader(text, list(tokens), BookShared(Letters(), doubts, chain=chain))
    try:
        term = reading.within_limits(reader.whole(list(tokens)))
    except (Unreadable, InputError, RecursionError) as fault:
        return _unread(fault)
    if (plain := _without_degrees(term)) != term and reader.perhaps("with the degree as a unit", Weight.FAINT):
        return plain
    return term


def _without_complex_values(sides: tuple[Term | Unread, ...], chain: Chain) -> tuple[Term | Unread, ...]:
    """z = x + iy must not serve as a given, since every later formula would take z for real."""
    has_name = any(isinstance(side, Term) and side.op in ("symbol", "apply") for side in sides)
    if not has_name or not (chain.conventions.has_imaginary_unit or _IMAGINARY.search(chain.spelling)):
        return sides
    return tuple(
        Unread("complex number: as the value of a name") if isinstance(side, Term) and _has_bare_i(side) else side
        for side in sides
    )


def _has_bare_i(term: Term) -> bool:
    """Whether i stands outside a subscript, and is no index."""
    if "i" not in term.symbols or (term.op == "apply" and term.name.endswith("_")):
        return False
    is_bound = term.op in BINDERS and term.name == "i"
    return term.op == "symbol" or any(map(_has_bare_i, term.args[is_bound:]))


def _without_degrees(term: Term) -> Term:
    """Outside a function, 30° may be the plain number, as in 30° × π/180."""
    if term.op == "call" or not term.has("degrees"):
        return term
    return term.args[0] if term.op == "degrees" else term.with_args(*map(_without_degrees, term.args))
