"""A proof says which givens it uses, and shows its working."""

import re
from dataclasses import replace

import pytest

from derivations.claims.claim import Claim
from derivations.claims.meaning.problem import pose
from derivations.claims.reading.written import read_claim
from derivations.prove.prover import Prover
from derivations.prove.writing.write_up import LONGEST_LINE, MOST_LINES


def claim_of(line, **more):
    givens, _, states = line.rpartition(" |- ")
    return Claim(states, given=tuple(givens.split("; ")) if givens else (), **more)


def proof_of(claim):
    return Prover(pose(read_claim(claim))).proof()


def steps_of(line, **more):
    return proof_of(claim_of(line, **more)).steps


def givens_used(steps):
    rows = (step.removeprefix("givens used: ") for step in steps if step.startswith("givens used: "))
    return tuple(given for row in rows for given in row.split("; "))


# The givens before the bar are needed, and those after it are idle.
KINDS = [
    "a > 0; b > a | c > 0; c < b |- b^2 > a^2",
    "a > 0 | b > 0 |- sqrt(a^2) + b = a + b",
    "abs(x) < 1 | y > 2 |- x^2 < 1",
    "a = 2*b; b = c + 1 | d = 7 |- a = 2*c + 2",
    "a > 0; a*x = a*y | b > 0 |- x = y",
    "x^2 + y^2 = 1 | z^2 + w^2 = 2 |- x^4 + x^2*y^2 = x^2",
    "n in Z | m in Z |- sin(n*pi) = m - m",
    "y'(t) = a*y(t) | z'(t) = -z(t); y(0) = 1 |- y''(t) = a^2*y(t)",
    "y'(t) = a*y(t); y(0) = c | z'(t) = y(t); z(0) = 1; a > 0 |- y(t) = c*exp(a*t)",
    "y'(t) = -y(t)^3; y(0) = 1 | z'(t) = z(t); z(0) = 1 |- y(t) > 0",
    "f(t) = t^2 | g(t) = t^3 |- f'(2) = 4",
    "n in Z; n >= 0; u(n + 1) = 2*u(n); u(0) = 1 | a > 0 |- u(n) = 2^n",
    "x > 0 | y > 0 |- sin(x) < x",
    "a > 0 | b > 0 |- integral(exp(-a*s), s, 0, oo) = 1/a",
    "y'(t) = y(t)^2; y(0) = 1 | a > 0 |- y(h) = 1 + h + h^2 + O(h^3)",
    "w > -1; w*exp(w) = x | a > 0 |- w = x - x^2 + O(x^3)",
    "a = 2 | b = 3 |- sqrt(a) ~= 1.414",
    "y'(t) = y(t)*(m - y(t)); 0 < y(s) < m; y''(s) = 0 | b > 0 |- y(s) = m/2",
]


@pytest.mark.parametrize("line", KINDS)
def test_a_proof_names_the_givens_that_it_needs_and_no_idle_one(line):
    claim = claim_of(line.replace(" | ", "; "))
    used = givens_used(proof_of(claim).steps)
    assert used == tuple(line.split(" | ")[0].split("; "))
    assert proof_of(replace(claim, given=used))


def test_an_identity_shows_its_substitutions_and_what_remains():
    assert steps_of("y'(t) = a*y(t) |- y'(t)/y(t) + c = a + c") == (
        "givens used: y'(t) = a*y(t)",
        "put y'(t) = a*y(t)",
        "it remains to show y(t)*a/y(t) + c = a + c",
        "multiplied out, both sides come to a + c",
    )


def test_definitions_are_named_as_written_and_only_where_used():
    steps = steps_of("H(x) = x - x^2", define=("c = 1", "H(u) = u*(c - u)", "G(u) = u^3"))
    assert steps[:2] == ("written out: c = 1; H(u) = u*(c - u)", "to show x*(1 - x) = x - x^2")


def test_an_abbreviation_is_named_and_its_derivative_shown():
    steps = steps_of("u = x^2 |- diff(u, x) = 2*x")
    assert "written out: u = x^2" in steps
    assert "differentiate: diff(x^2, x) = 2*x" in steps


def test_a_solved_value_names_its_equation():
    assert "put x = 3, from 2*x + 1 = 7" in steps_of("2*x + 1 = 7 |- x^2 + y = 9 + y")


def test_a_rule_for_a_function_names_the_sign_that_allows_it():
    assert steps_of("a > 0 |- sqrt(a^2) + b = a + b")[1:3] == ("use sqrt(a^2) = a", "that is allowed, since a > 0")


def test_an_induction_states_its_base_its_hypothesis_and_its_step():
    outline = [step for step in steps_of("n in Z; n >= 1 |- 2^n >= n + 1") if step[0] != " "]
    assert outline[1:] == [
        "by induction on n, from 1 upwards",
        "base, n = 1, to show 2^1 >= 1 + 1:",
        "hypothesis: 2^k >= k + 1, for an integer k >= 1",
        "step, to show 2^(k + 1) >= (k + 1) + 1:",
    ]


def test_a_sign_names_the_facts_that_it_follows_from():
    assert steps_of("a > 0; b > 1 |- a*b > a")[-1] == "a*b - a = a*(b - 1), which is > 0, since a > 0 and b > 1"


def test_an_enclosure_shows_its_bounds():
    assert re.match(r"sqrt\(2\) = 1\.4142135623730950488 \+/- \d", steps_of("sqrt(2) ~= 1.414")[0])


@pytest.mark.parametrize(
    "line",
    [
        "integral(2*f(s), s, 0, x) = 2*integral(f(u), u, 0, x)",
        "n in Z; n > 0 |- sum(f(k), k, 1, n + 1) = sum(f(k), k, 1, n) + f(n + 1)",
        "x > 0 |- gamma(x + 2) = x*(x + 1)*gamma(x)",
        "0 < x < 1 |- gamma(x)*gamma(1 - x) = pi/sin(pi*x)",
        "x > 0 |- x^x = 1 + x*log(x) + x^2*log(x)^2/2 + O(x^2)",
        "y'(t) = y(t)*(1 - y(t)); y(0) = 1/2 |- limit(y(t), t, oo) = 1",
    ],
)
def test_no_step_shows_a_name_of_the_prover(line):
    assert not re.search(r"\b_|rgamma|too long to show", "\n".join(steps_of(line)))


def test_a_long_proof_keeps_its_outline_within_the_bounds():
    steps = steps_of("y = 2*x |- " + " = ".join(f"(y + {k})^2 - {k}*(2*y + {k})" for k in range(1, 31)))
    assert len(steps) <= MOST_LINES
    assert sum(step.startswith("to show") and step.endswith("(details left out)") for step in steps) == 29


def test_a_long_expression_is_described_and_not_printed():
    steps = steps_of("(a + b + c + d)^8 = ((a + b + c + d)^4 - 1)*((a + b + c + d)^4 + 1) + 1")
    assert max(map(len, steps)) <= LONGEST_LINE
    assert steps_of("(a + b + c)^9 + 1 = 1 + (c + b + a)^9") == (
        "multiplied out, both sides are the same polynomial in a, b and c",
    )


def test_the_given_for_the_sign_of_a_common_factor_is_named():
    steps = steps_of("x > 0; c > 0 |- c*log(1 + x) > c*(x - x^2/2)")
    assert "c > 0" in givens_used(steps)
