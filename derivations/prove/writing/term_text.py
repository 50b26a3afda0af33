"""The prover's terms as a reader should see them: short, and without the prover's own names."""

from collections.abc import Iterable
from dataclasses import replace

from derivations.notation.domains import describe
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import BINDERS, ONE, Term, call, fresh_name, symbol
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path

LONG = "(a long expression)"
_LARGEST, _MOST_LISTED = 130, 8


def shown(term: Term) -> str:
    """A very long one would help nobody."""
    return plain(_readable(term)) if is_short(term) else LONG


def is_short(*terms: Term) -> bool:
    return all(term.size < _LARGEST for term in terms)


def stated(relation: Relation) -> str:
    if relation.op in SIGNS:
        return f"{shown(relation.left)} {relation.op} {shown(relation.right)}"
    return describe(relation.map(_readable)) if is_short(relation.left, relation.right) else LONG


def stretch(path: Path[Context], way: int) -> str:
    """Where the point of a path lies, if the path goes upwards (1) or downwards (-1)."""
    low, high = (path.start, path.end)[::way]
    return f"{shown(low)} < {path.point.name} < {shown(high)}"


def listed(items: Iterable[str]) -> str:
    """`a, b and c`, each of them once."""
    names = list(dict.fromkeys(items))
    if len(names) > _MOST_LISTED:
        names[_MOST_LISTED - 1 :] = [f"{len(names) - _MOST_LISTED + 1} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else "".join(names)


def gap_name(path: Path[Context], term: Term) -> str:
    """A name for a function that is followed along a path. One inside the proof for another gets a different name."""
    return path.context.fresh(term, stem="g" + path.point.name[1:]).name


def _readable(term: Term, *, is_subtracted: bool = False) -> Term:
    """An equal term that needs fewer brackets."""
    if term.op in BINDERS and term.name.startswith("_"):
        taken = {part.name for part in term.walk()}
        letters = "kjim" if term.op in ("sum", "product") else "suvw"
        name = next((letter for letter in letters if letter not in taken), fresh_name(letters[0], taken))
        term = replace(term, name=name, args=(term.args[0].substitute({term.name: symbol(name)}), *term.args[1:]))
    if term.op == "call" and term.name == "rgamma":
        return ONE / call("gamma", _readable(term.args[0]))
    if term.op == "neg" and term.args[0].op == "neg":
        return _readable(term.args[0].args[0], is_subtracted=is_subtracted)
    args = [_readable(arg, is_subtracted=term.op == "add" and place > 0) for place, arg in enumerate(term.args)]
    if term.op == "neg" and not is_subtracted:
        return _negated(args[0])
    if term.op == "div" and args[1].op == "div" and args[1].args[0] == ONE:
        return _product(args[0], args[1].args[1])
    return _product(*args) if term.op == "mul" else term.with_args(*args)


def _negated(term: Term) -> Term:
    return term.with_args(_negated(term.args[0]), term.args[1]) if term.op in ("mul", "div") else -term


def _product(left: Term, right: Term) -> Term:
    if right.op in ("mul", "div"):
        return right.with_args(_product(left, right.args[0]), right.args[1])
    return left if right == ONE else right if left == ONE else Term("mul", (left, right))
