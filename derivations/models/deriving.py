"""Running a built-in derivation, or solving a user's first-order equation, in this process."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from derivations import clock
from derivations.claims.claim import Claim, Verdict
from derivations.claims.meaning.problem import Problem, pose
from derivations.claims.options import Options
from derivations.claims.reading.written import read_claim
from derivations.engine.judge import judge
from derivations.errors import InputError
from derivations.models.derivation import Derivation
from derivations.models.named import SCRIPTS, title_of
from derivations.models.working import UNKNOWN, NoClosedForm, Working
from derivations.notation.calculus import solve_linear, without_diff
from derivations.notation.formulas import Formula, Relation
from derivations.notation.plain.plain_writer import plain, plain_formula
from derivations.notation.terms import ONE, ZERO, Term, apply, fresh_name, symbol
from derivations.prove.deduction.context import Context


def derive_named(name: str, options: Options) -> Derivation:
    derivation = Derivation(name, title_of(name))
    try:
        work = SCRIPTS[name](Working(options))
    except NoClosedForm as failure:
        return replace(derivation, reason=f"{failure}; raise --timeout")
    return work.finished(replace(derivation, given=work.given))


def derive_equation(
    equation: str,
    given: tuple[str, ...],
    variable: str | None,
    options: Options,
    seconds: float,
    symbols: tuple[str, ...] = (),
) -> Derivation:
    try:
        written = read_claim(Claim("0 = 0", given=(*given, equation), symbols=symbols, variable=variable))
    except InputError as error:
        raise InputError(str(error).replace(f"given {len(given) + 1}", "the equation", 1)) from None
    problem, texts = pose(written), tuple(map(plain_formula, written.givens))
    ode = _first_order(problem, texts[-1])
    name, (here,) = ode.sides[0].name, ode.sides[0].args
    start = _initial_condition(problem, ode)
    work = Working(options, (*start, *texts), here.name, symbols=symbols).take(ode)
    # A statement that cannot be false is invalid only if the givens are.
    unknown = plain(apply(name, here))
    trial = judge(
        Claim(f"{unknown} = {unknown}", given=work.given, symbols=symbols, variable=here.name),
        replace(options, examples=1),
    )
    if trial.verdict is Verdict.INVALID:
        raise InputError(trial.reason)
    derivation = Derivation(equation, given=texts)
    best = replace(derivation, reason="none was found in the time allowed; raise --timeout")
    with clock.allowed(seconds):
        for signs in _signs_to_try(work):
            with suppress(NoClosedForm):
                # A form that is only supported may fail where the solution cannot be followed, so a proof is preferred.
                best = _solved(work.assume(*signs)).finished(replace(derivation, assumed=(*start, *signs)))
                if best:
                    return best
        if not best.steps:
            return replace(derivation, reason="none was found; that does not show that none exists")
    return best


def _first_order(problem: Problem, text: str) -> Formula:
    """The last differential equation, solved for its derivative."""
    for law in reversed(problem.laws):
        left, right = without_diff(law.left), without_diff(law.right)
        slopes = [node for node in (left - right).walk() if node.op == "apply" and node.order]
        if law.op != "=" or not slopes:
            continue
        if any(node.order > 1 or node.args != (symbol(problem.variable or ""),) for node in slopes):
            break
        if (value := solve_linear(left, right, slopes[0])) is not None:
            return Formula((slopes[0], value), ("=",))
    if leibniz := re.search(r"\bd(\w+)/d(\w+)", text):
        raise InputError(f"{leibniz[0]} is a quotient of two symbols here; write {leibniz[1]}'({leibniz[2]})")
    raise InputError(
        f"{text} is not an equation of the first order that can be solved for its derivative, such as y'(t) = r*y(t)"
    )


def _initial_condition(problem: Problem, ode: Formula) -> tuple[str, ...]:
    """A symbol for the initial value, if the givens have none."""
    name, (here,) = ode.sides[0].name, ode.sides[0].args
    if any(fact.op == "=" and name in fact.functions for fact in problem.facts):
        return ()
    value = f"{name}0" if f"{name}0" not in problem.symbols else fresh_name(name, set(problem.symbols))
    # A denominator or the argument of a logarithm that vanishes at 0 moves the start to 1.
    nodes = ode.sides[1].walk()
    parts = [node.args[-1] for node in nodes if node.op == "div" or (node.op, node.name) == ("call", "log")]
    is_singular = any(Context([]).holds(Relation("=", part.substitute({here.name: ZERO}), ZERO)) for part in parts)
    return (f"{plain(apply(name, ONE if is_singular else ZERO))} = {value}",)


def _signs_to_try(work: Working) -> Iterator[tuple[str, ...]]:
    """A root or a logarithm in the solution may need a sign that the givens leave open."""
    yield ()
    known = Context(fact for fact in work.problem.facts if not fact.functions)

    def open_signs(term: Term) -> tuple[str, ...]:
        names = sorted(term.symbols - {work.variable})
        return tuple(
            f"{name} > 0"
            for name in names
            if not any(known.holds(Relation(op, symbol(name), ZERO)) for op in (">", "<="))
        )

    assert work.last
    unknown, slope = replace(work.last.sides[0], order=0), work.last.sides[1]
    start = work.initial_value[1]
    choices = [open_signs(start), open_signs(start + slope)]
    if any(_is_root(node) and node.args[0] == unknown for node in slope.walk()):
        # At 0 the solution may come to rest, and leave its formula.
        choices = [(f"{plain(unknown)} > 0", *signs) for signs in ((), open_signs(slope))]
    yield from filter(None, dict.fromkeys(choices))


def _is_root(node: Term) -> bool:
    return (node.op, node.name) == ("call", "sqrt") or (node.op == "pow" and 0 < (node.args[1].rational or 0) < 1)


def _solved(work: Working) -> Working:
    assert work.last
    unknown = replace(work.last.sides[0], order=0)
    first = next(work.solutions(), None)
    if first is None:
        raise NoClosedForm
    if first.substitution == ONE / UNKNOWN:
        with suppress(NoClosedForm):
            return _by_reciprocal(work, unknown)
    return work.solve()


def _by_reciprocal(work: Working, unknown: Term) -> Working:
    """Show the substitution z = 1/y as steps of its own."""
    assert work.last
    is_taken = any("z" in text for text in work.given)
    name = fresh_name("z", {*work.problem.symbols, unknown.name}) if is_taken else "z"
    free = [plain(node) for node in work.last.sides[1].walk() if node.op == "apply" and node.name != unknown.name]
    return (
        work.define(
            f"{name}({work.variable}) = 1/{plain(unknown)}", keep=" ".join(free), why="the equation becomes linear"
        )
        .solve()
        .express(plain(unknown), why=f"return to {unknown.name}")
    )
