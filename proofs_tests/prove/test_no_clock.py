"""The prover's limits are counted in work, so its answers do not depend on the speed of the machine."""

import sys
import time
from itertools import count

import pytest
import sympy

from derivations import clock
from derivations.claims.claim import Claim
from derivations.claims.meaning.problem import pose
from derivations.claims.reading.written import read_claim
from derivations.prove.algebra import scripts
from derivations.prove.prover import Prover
from derivations.solve.call_budget import within_calls

# A question that needs many steps of Z3: five real numbers whose powers have given sums.
SUMS = {power: " ".join(f"(* {f'g{k} ' * power})" for k in range(5)) for power in (2, 3, 4, 5)}
HARD = "".join(f"(declare-const g{k} Real)" for k in range(5))
HARD += "".join(f"(assert (= (+ {terms}) {power + 5}))" for power, terms in SUMS.items())


@pytest.mark.parametrize(
    ("given", "states", "is_proved"),
    [
        ((), "integral(1/(1 + x^2), x, 0, oo) = pi/2", True),
        (("n in Z", "n > 0"), "sum(1/(k*(k + 1)), k, 1, oo) + n > 1", True),
        (("y'(t) = -t*y(t)", "y(0) = 1"), "limit(y(t), t, oo) = 0", True),
        (("a > 0", "b > 0", "c > 0"), "a/(b + c) + b/(a + c) + c/(a + b) >= 3/2", True),
        (("a > 0", "b > 0"), "a^2 + b^2 >= 3*a*b", False),
    ],
)
def test_a_machine_on_which_every_step_takes_a_minute_proves_the_same(monkeypatch, given, states, is_proved):
    minutes = count(time.monotonic(), 60)
    monkeypatch.setattr(time, "monotonic", lambda: next(minutes))
    assert bool(Prover(pose(read_claim(Claim(states, given=given)))).proof()) == is_proved


def test_a_computation_is_ended_after_its_calls_even_if_it_catches_every_exception():
    made = []

    def step():
        made.append(1)

    def endless():
        while True:
            try:
                step()
            except Exception:
                continue

    tracer = sys.gettrace()
    assert within_calls(100, endless) is None
    assert len(made) == 99
    assert sys.gettrace() is tracer


def test_a_computation_within_its_calls_gives_its_result():
    assert within_calls(100, lambda: 7) == 7


def test_z3_stops_at_its_steps_without_the_clock():
    before = clock.falls()
    assert not scripts.Script(HARD, thorough=False).is_unsatisfiable()
    assert clock.falls() == before


def test_it_is_noted_when_the_clock_stops_z3(monkeypatch):
    monkeypatch.setattr(scripts, "_SECONDS", 0.0)
    before = clock.falls()
    assert not scripts.Script(HARD, thorough=True).is_unsatisfiable()
    assert clock.falls() > before


def test_a_loop_in_sympy_that_calls_nothing_is_charged():
    plain = list(range(1, 90))
    assert within_calls(1_000, lambda: sympy.polys.densearith.dup_mul(plain, plain, sympy.ZZ)) is None
