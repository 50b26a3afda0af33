"""What the form of a term shows, before any meaning is given to it."""

from collections.abc import Iterable
from functools import lru_cache

from derivations.claims.meaning.relations import last_digit
from derivations.notation.names import split_name
from derivations.notation.terms import BINDERS, Term

DERIVATIVES = ("diff", "prime", "partial", "differential")
OPERATIONS = (*DERIVATIVES, "primitive", "integral", "sum", "product", "limit")
# The letters that mostly stand for a variable, the likeliest first, and those that mostly count.
_VARIABLES = ("x", "t", "theta", "z", "u", "s", "y", "phi", "v", "w", "r", "xi", "tau", "h")
_COUNTERS = frozenset("nmkpqrijN")


@lru_cache(maxsize=20_000)
def names(term: Term) -> frozenset[str]:
    """The free symbols and the functions. The variable of a derivative counts, and x_0 counts as `x_`."""
    return term.symbols | term.functions


def names_in(terms: Iterable[Term]) -> frozenset[str]:
    return frozenset().union(*map(names, terms))


def is_figure(term: Term) -> bool:
    return last_digit(term) is not None


def is_closed(term: Term) -> bool:
    return not names(term)


def is_name(term: Term) -> bool:
    """Whether it is a lone quantity, such as y, x_0, f(x) or E[X^2]."""
    return term.op == "symbol" or (term.op == "apply" and not term.order)


def is_counter(name: str) -> bool:
    return split_name(name)[0] in _COUNTERS


def likeliest_variable(symbols: Iterable[str]) -> str:
    """Empty if there are no symbols."""
    return min(symbols, key=lambda name: ((*_VARIABLES, name).index(name), name), default="")


def has_derivative(term: Term) -> bool:
    return term.has(*DERIVATIVES) or any(node.op == "apply" and node.order for node in term.walk())


def has_operation(term: Term) -> bool:
    return term.has(*OPERATIONS) or has_derivative(term)


@lru_cache(maxsize=20_000)
def differentiated(term: Term) -> frozenset[str]:
    """The lone names that stand under a derivative or a differential."""
    own = {term.name} if term.op == "apply" and term.order else set()
    if term.op in DERIVATIVES and is_name(term.args[0]):
        own = {term.args[0].name}
    return frozenset(own).union(*map(differentiated, term.args))


def degree_in_differentials(term: Term) -> int | None:
    """None if its terms differ in that degree, as those of y + dy or dx + dx^2 do. Then dx is a finite step."""
    if not term.has("differential") or term.op == "differential":
        return int(term.op == "differential")
    degrees = [degree for arg in term.args if (degree := degree_in_differentials(arg)) is not None]
    if len(degrees) < len(term.args):
        return None
    match term.op:
        case "add" | "neg" | "either_sign":
            return degrees[0] if len(set(degrees)) == 1 else None
        case "mul" | "div":
            return degrees[0] + (degrees[1] if term.op == "mul" else -degrees[1])
        case "pow" if (power := term.args[1].rational) is not None and (power * degrees[0]).denominator == 1:
            return int(power * degrees[0])
    return None if any(degrees) else 0


@lru_cache(maxsize=20_000)
def skeleton(term: Term) -> str:
    """The same text for two terms that differ only in the order of their terms and factors, or in their brackets."""
    if term.op == "neg" and term.args[0].op == "add":
        return skeleton(Term("add", tuple(-part for part in _terms(term.args[0]))))
    sign, above, below = factors(term)
    if len(above) != 1 or below or sign < 0 or above[0] is not term:
        parts = ("*".join(sorted(map(skeleton, part))) for part in (above, below))
        return "-" * (sign < 0) + "/".join(parts).removesuffix("/") if above or below else "-" * (sign < 0) + "1"
    if term.op == "add":
        return f"({'+'.join(sorted(skeleton(part) for part in _terms(term)))})"
    head = term.name if term.op in ("symbol", "number", "constant") else f"{term.op} {term.name}{term.order}"
    return f"{head}[{','.join(map(skeleton, term.args))}]" if term.args or term.op in BINDERS else head


def _terms(term: Term) -> list[Term]:
    return [part for arg in term.args for part in _terms(arg)] if term.op == "add" else [term]


def leaves(term: Term) -> list[str]:
    """Its letters, numbers and functions, in an order that does not depend on its form."""
    return sorted(node.name for node in term.walk() if node.op in ("symbol", "number", "call", "apply"))


def factors(term: Term) -> tuple[int, list[Term], list[Term]]:
    """Its sign, and its factors above and below the line."""
    if term.op == "pow" and term.args[1].rational == 1:
        return factors(term.args[0])
    if term.op not in ("mul", "div", "neg"):
        return 1, [] if (term.op, term.name) == ("number", "1") else [term], []
    sign, above, below = factors(term.args[0])
    if term.op == "neg":
        return -sign, above, below
    other_sign, *rest = factors(term.args[1])
    more_above, more_below = rest if term.op == "mul" else rest[::-1]
    return sign * other_sign, above + more_above, below + more_below


def is_same_equation(first: Iterable[Term], second: Iterable[Term]) -> bool:
    return sorted(map(skeleton, first)) == sorted(map(skeleton, second))
