"""Writing out definitions. The letter of a derivative or an integral is held until that operation is done."""

from collections.abc import Sequence

from derivations import size_limits
from derivations.documents.support.premises import Premise
from derivations.documents.support.shapes import likeliest_variable, names, skeleton
from derivations.notation.calculus import differentiate, elementary
from derivations.notation.terms import PI, Term, derivative_of, number, symbol

_NOTHING: frozenset[str] = frozenset()
# The symbol for the upper or lower sign of ±, which is 1 or -1.
SIGN = "±"
_LARGEST = size_limits.TERM_SIZE // 20


class NotStatable(Exception):
    """The link cannot be put in the engine's notation. The message says why."""


class Expansion:
    """The first definition of each name is written out. One that comes second, or would close a circle, is `spare`."""

    def __init__(self, definitions: Sequence[Premise]) -> None:
        self._by_subject: dict[str, Premise] = {}
        self._done: dict[tuple[Term, frozenset[str]], Term] = {}
        self.spare: list[Premise] = []
        for premise in definitions:
            assert premise.definition
            key = _key(premise.subject)
            if key in self._by_subject or self._reaches(premise, key, ()):
                self.spare.append(premise)
            else:
                self._by_subject[key] = premise

    def _reaches(self, premise: Premise, key: str, path: tuple[Premise, ...]) -> bool:
        assert premise.definition
        body = premise.definition[1]
        used = (names(body) - set(premise.parameters)) | {_key(node) for node in body.walk() if node.op == "apply"}
        inner = (self._by_subject[name] for name in used if name in self._by_subject)
        return key in used or any(other not in path and self._reaches(other, key, (*path, other)) for other in inner)

    def of(self, term: Term, held: frozenset[str] = _NOTHING) -> Term:
        if (term, held) not in self._done:
            self._done[term, held] = expanded = self._expanded(term, held)
            if expanded.size > _LARGEST:
                raise NotStatable("it is too long with its definitions written out")
        return self._done[term, held]

    def _body(self, name: str, held: frozenset[str]) -> Term | None:
        premise = None if name in held else self._by_subject.get(name)
        return self.of(premise.definition[1], held) if premise and premise.definition else None

    def _expanded(self, term: Term, held: frozenset[str]) -> Term:
        match term.op:
            case "symbol":
                return self._body(term.name, held) or term
            case "apply":
                return self._applied(term, held)
            case "diff" if term.args[1] == symbol(term.name):
                return self._derivative(term.args[0], term.name, held)
            case "partial" if term.args[1].op == "symbol":
                return self._partial(term.args[0], term.args[1].name, held)
            case "prime":
                body = self.of(term.args[0], held | self._valued)
                usual = {term.name} if term.name else {"x", "t", "theta"} - {term.args[0].name}
                name = (
                    likeliest_variable(body.symbols & usual) if body != term.args[0] and not body.has("prime") else ""
                )
                return self._derivative(term.args[0], name, held) if name else term.with_args(body)
            case "differential" | "primitive":
                return term.with_args(*(self.of(arg, held | self._valued_variables(term)) for arg in term.args))
            case "integral" | "sum" | "product" | "limit" | "at" | "diff":
                return self._bound(term, held)
            case "either_sign":
                return Term("mul", (symbol(SIGN), self.of(term.args[0], held)))
            case "degrees":
                return self.of(term.args[0], held) * PI / number(180)
        return term.with_args(*(self.of(arg, held) for arg in term.args))

    @property
    def _valued(self) -> frozenset[str]:
        """The variables that have a number. A derivative is taken before that is put in."""
        numbers = (key for key, premise in self._by_subject.items() if premise.definition and _is_number(premise))
        return frozenset(numbers) & {"x", "t", "theta"}

    def _valued_variables(self, term: Term) -> frozenset[str]:
        by = term.args[-1]
        is_number = by.op == "symbol" and by.name in self._by_subject and _is_number(self._by_subject[by.name])
        return self._valued | ({by.name} if is_number else _NOTHING)

    def _applied(self, term: Term, held: frozenset[str]) -> Term:
        args = tuple(self.of(arg, held) for arg in term.args)
        exact = term.with_args(*(arg if arg.rational is None else number(arg.rational) for arg in args))
        for form in (term, exact):
            if not held & form.symbols and (body := self._body(_key(form), held)):
                return body
        premise = self._by_subject.get(term.name)
        if not premise or not premise.definition or _is_number(premise):
            return exact
        formula = premise.definition[1]
        # With y = 2*e^x given, y(2) puts 2 for the variable.
        named = [arg.name for arg in term.args if arg.op == "symbol" and arg.name in formula.symbols]
        parameters = premise.parameters or tuple(named or filter(None, [likeliest_variable(formula.symbols)]))
        if not parameters or len(parameters) != len(args) or (term.order and len(args) > 1):
            raise NotStatable(f"{term.name} is defined with other arguments")
        if not term.order and args == tuple(map(symbol, parameters)):
            return self.of(formula, held)
        body = derivative_of(self.of(formula, held | set(parameters)), parameters[0], term.order)
        return body.substitute(dict(zip(parameters, args, strict=True)))

    def _derivative(self, body: Term, name: str, held: frozenset[str]) -> Term:
        """By a letter that is itself defined, it is a quotient of derivatives by the variable of that definition."""
        inside, place = self.of(body, held | {name}), self.of(symbol(name), held)
        parameter = likeliest_variable(place.symbols - {name})
        if not parameter or (name in inside.symbols and parameter not in inside.symbols):
            return Term("diff", (inside, place), name)
        return Term("div", tuple(derivative_of(part, parameter) for part in (self.of(body, held), place)))

    def _partial(self, body: Term, name: str, held: frozenset[str]) -> Term:
        """The other letters of a name's own formula are held too, though they may have formulas in this one."""
        premise = self._by_subject.get(body.name) if body.op == "symbol" else None
        own = premise.definition[1].symbols if premise and premise.definition else _NOTHING
        fixed = own if name in own else {name}
        derivative = Term("partial", (self.of(body, held | fixed), symbol(name)), name)
        values = {letter: self.of(symbol(letter), held) for letter in fixed}
        if all(value == symbol(letter) for letter, value in values.items()):
            return derivative
        return (
            differentiate(elementary(derivative.args[0]), name).substitute(values)
            if name in own
            else derivative.with_args(derivative.args[0], values[name])
        )

    def _bound(self, term: Term, held: frozenset[str]) -> Term:
        body, limits = self.of(term.args[0], held | {term.name}), [self.of(arg, held) for arg in term.args[1:]]
        by = self._body(term.name, held) if term.op in ("integral", "at") else None
        variable = likeliest_variable(by.symbols) if by else ""
        if by and variable in body.symbols:  # the limits of the integral of u dv are those of x
            whole = self.of(term.args[0], held)
            body = whole * derivative_of(by, variable) if term.op == "integral" else whole
            return Term(term.op, (body, *limits), variable)
        return term.with_args(body, *limits)


def _is_number(premise: Premise) -> bool:
    return premise.definition is not None and not names(premise.definition[1])


def _key(subject: Term | str | None) -> str:
    return skeleton(subject) if isinstance(subject, Term) else str(subject)
