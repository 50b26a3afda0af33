"""A witness, and a proof by balls, are held against a checker that had no part in them."""

import pytest
from flint import arb

from derivations.claims.claim import Claim
from derivations.claims.meaning.problem import pose
from derivations.claims.options import Options
from derivations.claims.reading.written import read_claim
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Status
from derivations.engine.judge import judge
from derivations.evaluate.givens.plan import make_plan
from derivations.evaluate.values import compiler
from derivations.notation.terms import number, symbol


def plan_of(states, *given):
    return make_plan(pose(read_claim(Claim(states, given=given))))


def test_a_point_that_breaks_a_given_is_no_witness_and_the_given_is_named():
    plan = plan_of("x > 1", "max(x, 1) > 2")
    plan.conditions.clear()
    evidence = Evidence(plan, 50)
    outcome = evidence.test({"x": number(0)})
    assert (outcome.status, evidence.failure) == (Status.UNSETTLED, None)
    assert "max(x, 1) > 2" in outcome.doubt


def test_a_wrongly_solved_equation_makes_no_witness():
    plan = plan_of("y = 2*x", "y - x = x")
    (name,) = plan.solved
    plan.solved[name] = number(7)
    evidence = Evidence(plan, 50)
    assert "y - x = x" in evidence.test({plan.free[0]: number(1)}).doubt


def test_a_wrongly_solved_law_makes_no_witness():
    plan = plan_of("f(t) = t", "2*f(t) = 2*t")
    plan.functions.definitions["f"] = symbol("t") + number(1)
    assert "2*f(t) = 2*t" in Evidence(plan, 50).test({"t": number(1)}).doubt


@pytest.fixture
def wrong_pi(monkeypatch):
    monkeypatch.setattr(compiler, "_constant", lambda _: arb(3))


@pytest.mark.usefixtures("wrong_pi")
def test_a_fault_in_the_balls_neither_proves_nor_refutes():
    false, true = (judge(Claim(states), Options(timeout=240)) for states in ("pi + 17 < 20.1", "pi + 17 > 20.1"))
    assert (false.verdict, "DISAGREE" in false.reason) == ("undecided", True)
    assert true.verdict == "undecided"


def test_a_given_that_the_numbers_cannot_use_is_named_and_nothing_is_supported():
    result = judge(Claim("y(t) > 0", given=("y'(t) = y(t - 1)", "y(0) = 1")), Options(timeout=240))
    assert result.verdict == "undecided"
    assert "y'(t) = y(t - 1)" in result.reason
