"""The tree of an expression, exactly as written.

sympy turns x/x into 1 and so forgets where an expression is defined. A `Term` forgets nothing, and the prover and
the numeric check each start from it on their own.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count
from threading import Lock
from weakref import WeakValueDictionary

# A binder's `name` is bound in args[0]. The other args are its limits, or the point where a derivative is taken.
BINDERS = frozenset({"diff", "integral", "sum", "product", "limit", "at"})
_existing: WeakValueDictionary[tuple[object, ...], Term] = WeakValueDictionary()
_creating, _serials = Lock(), count()


@dataclass(frozen=True, init=False, eq=False)
class Term:
    """One node. Equal terms are one object, so comparing them is quick and what is cached on one serves all.

    `op` is one of number, symbol, constant, add, neg, mul, div, pow, call (a known function), apply (an unknown
    function), order (a remainder O(...)), or a binder. A number's `name` is its printed digits. `order` counts
    the primes of an apply, and is the side (-1, 0 or 1) of a limit.
    """

    op: str
    args: tuple[Term, ...] = ()
    name: str = ""
    order: int = 0
    digest: int = field(init=False, repr=False, compare=False)
    depth: int = field(init=False, repr=False, compare=False)
    size: int = field(init=False, repr=False, compare=False)
    serial: int = field(init=False, repr=False, compare=False)  # unlike an id, it never passes to another term

    def __new__(cls, op: str, args: tuple[Term, ...] = (), name: str = "", order: int = 0) -> Term:
        key = op, name, order, *map(id, args)  # a term keeps its args alive, and their ids are quick to hash
        if (known := _existing.get(key)) is not None:
            return known
        term = super().__new__(cls)
        depth, size = 1 + max([arg.depth for arg in args], default=0), 1 + sum([arg.size for arg in args])
        digest = hash((op, args, name, order))
        own = vars(term)  # set one by one, the keys stay shared between all terms
        own["op"], own["args"], own["name"], own["order"] = op, args, name, order
        own["digest"], own["depth"], own["size"], own["serial"] = digest, depth, size, next(_serials)
        with _creating:
            return _existing.setdefault(key, term)

    def __init__(self, op: str, args: tuple[Term, ...] = (), name: str = "", order: int = 0) -> None:
        """`__new__` has done the work."""

    def __hash__(self) -> int:
        return self.digest

    def __reduce__(self) -> tuple[object, ...]:
        # Hashes of strings differ between processes, so the digest must not travel.
        return Term, (self.op, self.args, self.name, self.order)

    @cached_property
    def symbols(self) -> frozenset[str]:
        """The free symbols."""
        if self.op == "symbol":
            return _shared(frozenset({self.name}))
        found = [arg.symbols for arg in self.args]
        if self.op in BINDERS:
            found[0] -= {self.name}
        return _shared(frozenset().union(*found))

    @cached_property
    def functions(self) -> frozenset[str]:
        """The names of the unknown functions."""
        own = frozenset({self.name} if self.op == "apply" else ())
        return _shared(own.union(*(arg.functions for arg in self.args)))

    @cached_property
    def rational(self) -> Fraction | None:
        """The value, if this is plain arithmetic on numbers."""
        if self.op == "number":
            return Fraction(int(self.name)) if self.name.isdigit() else Fraction(self.name)
        if self.op not in ("add", "neg", "mul", "div", "pow"):
            return None
        values = [arg.rational for arg in self.args if arg.rational is not None]
        if len(values) < len(self.args):
            return None
        match self.op, values:
            case "add", _:
                return sum(values, Fraction(0))
            case "neg", [value]:
                return -value
            case "mul", [left, right]:
                return left * right
            case "div", [left, right] if right:
                return left / right
            case "pow", [base, power] if power.denominator == 1 and (base or power >= 0):
                bits = max(abs(base.numerator), base.denominator).bit_length()
                return base ** int(power) if bits * abs(power) < 8_000 else None
        return None

    def walk(self) -> Iterator[Term]:
        """Every node, parents first and from left to right."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += node.args[::-1]

    def has(self, *ops: str) -> bool:
        return not self._ops.isdisjoint(ops)

    @cached_property
    def _ops(self) -> frozenset[str]:
        return _shared(frozenset({self.op}).union(*(arg._ops for arg in self.args)))

    def with_args(self, *args: Term) -> Term:
        return self if args == self.args else Term(self.op, args, self.name, self.order)

    def transform(self, change: Callable[[Term], Term], *, having: str = "") -> Term:
        """Apply `change` to every node, leaves first. With `having`, parts without that operation are left alone."""
        return _transformed(self, change, having, {})

    def substitute(self, values: Mapping[str, Term]) -> Term:
        """Replace free symbols, renaming a bound variable that would capture a replacement."""
        if not (symbols := self.symbols):
            return self
        relevant = tuple([pair for pair in values.items() if pair[0] in symbols])
        return _substituted(self, relevant) if relevant else self

    # The operators drop zeros and ones, so they are for computed terms and never for reading.
    def __add__(self, other: Term) -> Term:
        if ZERO in (self, other):
            return other if self == ZERO else self
        return Term("add", (*(self.args if self.op == "add" else (self,)), other))

    def __neg__(self) -> Term:
        return self if self == ZERO else self.args[0] if self.op == "neg" else Term("neg", (self,))

    def __sub__(self, other: Term) -> Term:
        return self + -other

    def __mul__(self, other: Term) -> Term:
        if ZERO in (self, other):
            return ZERO
        if self.op == "neg" or other.op == "neg":
            return -(-self * other) if self.op == "neg" else -(self * -other)
        return other if self == ONE else self if other == ONE else Term("mul", (self, other))

    def __truediv__(self, other: Term) -> Term:
        if other.op == "neg":
            return -self / -other
        return self if self == ZERO or other == ONE else Term("div", (self, other))

    def __pow__(self, other: Term) -> Term:
        return self if other == ONE else ONE if other == ZERO else Term("pow", (self, other))


@lru_cache(maxsize=8192)
def _shared(names: frozenset[str]) -> frozenset[str]:
    """One copy of a set for all the terms that have it. Their own copies would outweigh them."""
    return names


def _transformed(node: Term, change: Callable[[Term], Term], having: str, done: dict[int, Term]) -> Term:
    if having and having not in node._ops:
        return node
    if (found := done.get(id(node))) is None:
        inner = node.with_args(*[_transformed(arg, change, having, done) for arg in node.args]) if node.args else node
        found = done[id(node)] = change(inner)
    return found


@lru_cache(maxsize=50_000)
def _substituted(term: Term, pairs: tuple[tuple[str, Term], ...]) -> Term:
    values = dict(pairs)
    if term.op == "symbol":
        return values[term.name]
    if term.op not in BINDERS:
        return term.with_args(*(arg.substitute(values) for arg in term.args))
    body, *limits = term.args
    inside = {name: value for name, value in pairs if name != term.name and name in body.symbols}
    incoming = frozenset().union(*(value.symbols for value in inside.values()))
    bound = term.name
    if bound in incoming:
        bound = fresh_name(bound, incoming | body.symbols)
        inside[term.name] = symbol(bound)
    return Term(term.op, (body.substitute(inside), *(arg.substitute(values) for arg in limits)), bound, term.order)


@lru_cache(maxsize=4096)
def number(value: int | Fraction) -> Term:
    """An exact rational, as a short decimal where it has one."""
    value = Fraction(value)
    if value < 0:
        return -number(-value)
    if value.denominator == 1:
        return Term("number", name=str(value))
    places = next((power for power in range(1, 40) if 10**power % value.denominator == 0), 0)
    if places and value.denominator not in (2, 4, 8):
        digits = str(int(value * 10**places)).rjust(places + 1, "0")
        return Term("number", name=f"{digits[:-places]}.{digits[-places:]}")
    return Term("div", (number(value.numerator), number(value.denominator)))


def symbol(name: str) -> Term:
    return Term("symbol", name=name)


def call(name: str, *args: Term) -> Term:
    return Term("call", args, name)


def apply(name: str, argument: Term, order: int = 0) -> Term:
    return Term("apply", (argument,), name, order)


def derivative_of(body: Term, variable: str, times: int = 1) -> Term:
    """The written form diff(body, variable), not its value."""
    for _ in range(times):
        body = Term("diff", (body, symbol(variable)), variable)
    return body


def fresh_name(stem: str, taken: frozenset[str] | set[str]) -> str:
    return next(name for number in count(1) if (name := f"{stem}{number}") not in taken)


def infinity_sign(term: Term) -> int:
    """1 for oo, -1 for -oo, else 0."""
    return -infinity_sign(term.args[0]) if term.op == "neg" else int(term == INFINITY)


ZERO, ONE, TWO = number(0), number(1), number(2)
E, PI, INFINITY = (Term("constant", name=name) for name in ("e", "pi", "oo"))
# Python shares between instances only the attribute names that it meets early. That saves 300 bytes on each term.
_ = ZERO.symbols, ZERO.functions, ZERO.rational, ZERO.has()
