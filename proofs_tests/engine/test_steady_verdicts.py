"""A verdict hangs neither on the letters, nor on the order of the givens, nor on the speed of the machine."""

import json
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from derivations import clock, work
from derivations.claims.claim import Claim
from derivations.claims.options import Options
from derivations.engine.judge import judge
from derivations.engine.trial import Trial
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import BINDERS
from derivations.running.check_tasks import check_claims

HERE = Path(__file__).parent
LETTERS = ["a", "b", "c", "k", "m", "n", "p", "q", "r", "s", "t", "u", "v", "w", "x", "y", "z", "x0", "T", "K", "mu"]
IDLE_GIVENS = ["omega > 0", "omega in Z", "omega = 2", "omega^2 < 2", "Phi(0) = 1"]


def known_cases():
    """Claims in plain notation that are quick to judge, each with its truth."""
    cases = map(json.loads, (HERE / "cases.jsonl").read_text(encoding="utf-8").splitlines())
    found = [(case["given"], case["states"], case["truth"]) for case in cases]
    for line in (HERE.parent / "traps" / "given_traps.txt").read_text(encoding="utf-8").splitlines():
        givens, _, states = line[2:].rpartition(" |- ")
        if line[:1] in ("R", "P") and ":" not in line:
            found.append((givens.split("; ") if givens else [], states, line[0] == "P"))
    slow = ("$", "oo", "sum(", "product(")
    return [case for case in found if not any(part in text for text in (*case[0], case[1]) for part in slow)]


def is_named(node):
    return node.op in ("symbol", "apply", *BINDERS) and node.name not in ("e", "pi")


@st.composite
def disguised(draw):
    givens, states, truth = draw(st.sampled_from(known_cases()))
    formulas = [formula for text in (*givens, states) for formula in read_plain(text)]
    names = sorted({node.name for formula in formulas for node in formula.walk() if is_named(node)})
    letters = dict(zip(names, draw(st.permutations(LETTERS)), strict=False))

    def renamed(node):
        return replace(node, name=letters[node.name]) if is_named(node) else node

    *givens, states = (plain_formula(formula.map(lambda side: side.transform(renamed))) for formula in formulas)
    givens = draw(st.permutations([*givens, draw(st.sampled_from(IDLE_GIVENS))]))
    return Claim(states, given=tuple(givens)), truth


@given(disguised())
def test_new_letters_another_order_and_an_idle_given_flip_no_verdict(case):
    claim, truth = case
    (result,) = check_claims([claim], Options(examples=5, timeout=240), jobs=1, repair=False)
    assert result.verdict not in (("refuted",) if truth else ("proved", "supported")), result
    # A letter may raise a question of reading, and nothing else may keep the verdict back.
    assert result.verdict != "invalid" or "`variable`" in result.reason or "two readings" in result.reason, result
    assert "internal error" not in result.reason


@pytest.fixture
def slow_machine(monkeypatch):
    """A clock that runs only as work is done, at a thousand times the usual cost, and at each look at it."""
    machine = SimpleNamespace(now=0.0)
    spend = work.spend

    def monotonic():
        machine.now += 0.01 * (clock.threading.current_thread() is clock.threading.main_thread())
        return machine.now

    def spend_slowly(units):
        machine.now += units / 1000
        spend(units)

    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=monotonic, sleep=time.sleep))
    monkeypatch.setattr(work, "spend", spend_slowly)
    return machine


@pytest.mark.parametrize(
    ("givens", "states", "verdict"),
    [
        (("k > 0", "y'(t) = -k*y(t)", "y(0) = 1"), "y(t) = exp(-k*t)", "proved"),
        (("x > 0",), "log(1 + x) > x - x^2/2", "proved"),
        ((), "integral(x*sin(x), x, 0, pi) = pi", "proved"),
        (("n in Z", "n >= 1"), "sum(k^2, k, 1, n) = n*(n + 1)*(2*n + 1)/6", "proved"),
        ((), "sum(1/k^3, k, 1, oo) = integral(x^2/(exp(x) - 1), x, 0, oo)/2", "supported"),
        (("a*b = a*c",), "b = c", "refuted"),
        ((), "(a + b)^2 = a^2 - 2*a*b + b^2", "refuted"),
    ],
)
def test_a_slow_machine_that_has_just_time_enough_gives_the_same_result(slow_machine, givens, states, verdict):
    claim = Claim(states, given=givens)
    unhurried = judge(claim, Options(examples=5, timeout=1e12))
    hurried = judge(claim, Options(examples=5, timeout=1.2 * slow_machine.now))
    assert unhurried.verdict == verdict
    assert replace(hurried, seconds=0) == replace(unhurried, seconds=0)


@pytest.mark.parametrize(
    ("method", "verdict", "stage"),
    [("_examine_points", "supported", "a proof"), ("_settle_ties", "undecided", "the numeric check")],
)
def test_the_result_says_where_the_clock_fell(monkeypatch, method, verdict, stage):
    def out_of_time(*_):
        raise clock.OutOfTime

    monkeypatch.setattr(Trial, method, out_of_time)
    result = judge(Claim("sum(1/k^3, k, 1, oo) = integral(x^2/(exp(x) - 1), x, 0, oo)/2"), Options(timeout=240))
    assert result.verdict == verdict
    assert "the time ran out in" in result.reason
    assert stage in result.reason
