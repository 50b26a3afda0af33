"""Duvillard's Analysis: his closed forms, for any hazard q(x), risk of infection 1/n(x) and lethality 1/m(x)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from derivations.models.catalogue import DUVILLARD, Model

if TYPE_CHECKING:
    from derivations.models.working import Working

# In §28-35 he takes Bernoulli's formula to hold at each age with that age's m and t = 1/n. Here r = y/eta.
_CLOSURE = Model(
    "Duvillard's closure",
    "x",
    (
        "x > 0",
        "m(x) > 1",
        "0 < t(x) < 1",
        "r(x) = 1/m(x) + (1 - 1/m(x))/(1 - t(x))^x",
        "r'(x) = -log(1 - t(x))*(r(x) - 1/m(x))",
    ),
)


def _solved_ratio(work: Working, ratio: str, *, keep: str) -> Working:
    """Two groups that die alike of other causes have a ratio that depends on smallpox alone."""
    return work.start(DUVILLARD).define(ratio, keep=keep, why="mortality from other causes cancels").solve()


def without_smallpox(work: Working) -> Working:
    """z, the survivors if smallpox were harmless, from the registers alone (§9)"""
    return _solved_ratio(work, "r(x) = z(x)/y(x)", keep="v'(x) y(x)").express("z(x)", keep="y(x)", why="multiply by y")


def never_infected(work: Working) -> Working:
    """eta, the living who never had smallpox (§19-20)"""
    return _solved_ratio(work, "s(x) = eta(x)/z(x)", keep="n(x)").express("eta(x)", keep="z(x)", why="multiply by z")


def constant_risk(work: Working) -> Working:
    """eta for a constant risk of infection (§20)"""
    return never_infected(work).hold_constant("n", why="for a constant n")


def bernoulli_formula(work: Working) -> Working:
    """Bernoulli's formula, as the case of constant n and m (§21)"""
    return (
        constant_risk(work)
        .hold_constant("m", why="for a constant m too")
        .define("g(x) = y(x)/eta(x)", why="the equation is linear")
        .solve()
        .express("eta(x)", keep="y(x)", why="solve for eta")
    )


def living(work: Working) -> Working:
    """y, all the living, from z, n and m (§22-23)"""
    return (
        never_infected(work)
        .define("r(x) = y(x)/z(x)", keep="m(x) n(x)", why="only the deaths from smallpox remain")
        .solve(why="integrate from birth")
        .express("y(x)", keep="z(x)", why="multiply by z")
    )


def immune(work: Working) -> Working:
    """w, the living who have had smallpox"""
    return living(work).express("w(x)", keep="z(x)", why="take eta from y")


def _still_to_come(work: Working, name: str, *givens: str) -> Working:
    """A count of future events, which is 0 at the last age c."""
    return (
        never_infected(work)
        .assume(*givens, "c > 0", f"{name}(c) = 0")
        .express(f"{name}'(x)", keep="z(x) m(x) n(x)", why="put in eta")
        .solve(why="integrate back from the last age c")
    )


def future_victims(work: Working) -> Working:
    """v, the living who will die of smallpox"""
    return _still_to_come(work, "v")


def future_cases(work: Working) -> Working:
    """mu, the living who will catch smallpox"""
    return _still_to_come(work, "mu", "mu'(x) = -eta(x)/n(x)")


def future_recoveries(work: Working) -> Working:
    """sigma = mu - v, the living who will catch smallpox and recover"""
    return _still_to_come(work, "sigma", "sigma'(x) = -(1 - 1/m(x))*eta(x)/n(x)")


def _spared(work: Working, name: str, *givens: str, among: str) -> Working:
    """Those of a group whom smallpox will spare. Their number at an age c is a parameter."""
    return (
        work.start(DUVILLARD)
        .assume(*givens, "c > 0", f"{name}(c) = {name}_c")
        .express(f"{name}'(x)", keep=f"q(x) {among}", why="only the other causes remain")
        .solve(why="integrate back from an age c")
    )


def dying_otherwise(work: Working) -> Working:
    """epsilon = y - v, the living who will die of something else"""
    return _spared(work, "epsilon", "epsilon(x) = y(x) - v(x)", among="y(x)")


def never_to_be_infected(work: Working) -> Working:
    """zeta = eta - mu, the living who will never catch smallpox"""
    return _spared(work, "zeta", "mu'(x) = -eta(x)/n(x)", "zeta(x) = eta(x) - mu(x)", among="eta(x)")


def uninfected_class(work: Working) -> Working:
    """h, the survivors of those who have not had smallpox at age a (§55-58)"""
    return (
        work.start(DUVILLARD)
        .assume("h'(x) = v'(x) - q(x)*h(x)", "a > 0", "h(a) = eta(a)")
        .define("s(x) = (y(x) - h(x))/z(x)", why="the others die as z does")
        .solve()
        .express("h(x)", keep="y(x) z(x)", why="solve for h")
    )


def extrema(work: Working) -> Working:
    """n and m at an age c where their product is stationary, as at a joint maximum or minimum (§36)"""
    return (
        work.start(DUVILLARD)
        .at_point("c", "c > 0", "m'(c)*n(c) + m(c)*n'(c) = 0")
        .express("eta'(c)", keep="eta(c) v'(c) v''(c)", why="differentiate v' = -eta/(m*n)")
        .express("n(c)", keep="z(c) z'(c) v'(c) v''(c)", why="compare with the equation for eta")
        .express("m(c)", keep="eta(c) z(c) z'(c) v'(c) v''(c)", why="put that into v' = -eta/(m*n)")
    )


def closure(work: Working) -> Working:
    """Under the closure of §28-35, m and n rise and fall together (§34-35)"""
    return (
        work.start(_CLOSURE)
        .express("m(x)", keep="r(x) t(x)", why="solve the closure for m")
        .express("m'(x)", keep="m(x) t(x) t'(x)", why="differentiate the closure")
        .remark("m'(x)*t'(x) <= 0", why="so m falls where t = 1/n rises")
    )
