"""What dots stand for."""

import pytest

from derivations.documents.reading.book_writer import written
from derivations.documents.reading.chain_reader import readings
from derivations.documents.reading.conventions import Conventions
from derivations.documents.reading.dots import without_dots


def completions(left, right="S"):
    found = without_dots(*readings([left, right], Conventions())[0].sides)
    return [(written(way.left), written(way.right), way.is_sure) for way in found]


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        (r"1 + 4 + 7 + \dots + (3n - 2)", "sum(3*k - 2, k, 1, n)"),
        (r"1 + 2 + \dots + 100", "sum(k + 1, k, 0, 99)"),
        (r"a + ar + \dots + ar^{n-1}", "sum(a*r^(k - 1), k, 1, n)"),
        (r"1 - \frac12 + \frac13 - \dots - \frac1{2n}", "sum((-1)^k*(1/(k + 1)), k, 0, 2*n - 1)"),
        (r"1 + \frac12 + \dots + \frac1n - \log n", "sum(1/k, k, 1, n) - log(n)"),
        (r"\frac{a_1 + \dots + a_n}{n}", "sum(a_k, k, 1, n)/n"),
        (r"1.3.5 \dots (2n - 1)", "product(2*k - 1, k, 1, n)"),
        (r"n(n - 1) \cdots (n - r + 1)", "product(n - k + 1, k, 1, r)"),
        (r"1 + \frac14 + \dots + \frac1{n^2} + \dots", "sum(1/k^2, k, 1, oo)"),
    ],
)
def test_a_last_or_general_term_settles_the_meaning(printed, meant):
    assert completions(printed) == [(meant, "S", True)]


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        (r"1 + \frac12 + \frac14 + \dots", "sum((1/2)^k, k, 0, oo)"),
        (r"1 - \frac13 + \frac15 - \dots", "sum((-1)^k*(1/(2*k + 1)), k, 0, oo)"),
        (r"1 + 1 + \frac12 + \frac16 + \frac1{24} + \dots", "sum(1/factorial(k), k, 0, oo)"),
    ],
)
def test_a_guessed_pattern_is_never_sure(printed, meant):
    assert completions(printed) == [(meant, "S", False)]


def test_two_patterns_that_fit_are_both_given_and_neither_is_sure():
    found = completions(r"1 + 2 + \dots + 64")
    assert [(left, is_sure) for left, _, is_sure in found] == [
        ("sum(k + 1, k, 0, 63)", False),
        ("sum(2^k, k, 0, 6)", False),
    ]


@pytest.mark.parametrize(
    "printed", [r"2 + 3 + 5 + 7 + \dots + p", r"1 + 1 + \dots + 1", r"x^5 + 5x^4 + \dots", r"\dots"]
)
def test_dots_without_a_pattern_have_no_completion(printed):
    assert completions(printed) == []


@pytest.mark.parametrize(
    ("closed", "series", "meant"),
    [
        (r"\sin x", r"x - \frac{x^3}{6} + \dots", "x - x^3/6 + O(x^4)"),
        (r"\frac1{x - 1}", r"\frac1x + \frac1{x^2} \dots", "1/x + 1/x^2 + O(1/x^3)"),
        ("(x + h)^n", r"x^n + nx^{n-1}h + \text{\&c.}", "x^n + n*x^(n - 1)*h + O(h^2)"),
        (r"\log\frac{1 + x}{1 - x}", r"2(x + \frac{x^3}{3} + \dots)", "2*x + 2*(x^3/3) + O(x^4)"),
    ],
)
def test_a_power_series_ends_in_a_remainder(closed, series, meant):
    assert completions(closed, series)[0][1:] == (meant, True)


def test_a_series_that_may_go_on_in_either_letter_is_not_sure():
    assert [way[1:] for way in completions("(1 + r)^t", r"1 + rt + \dots")] == [
        ("1 + r*t + O(t^2)", False),
        ("1 + r*t + O(r^2)", False),
    ]


def test_two_series_are_cut_at_their_common_degree():
    assert completions(r"1 + 2x + \dots", r"1 + 2x + 3x^2 + \dots")[0] == ("1 + 2*x", "1 + 2*x + O(x^2)", True)


def test_two_sums_may_be_matched_term_by_term():
    assert completions(r"2a + bb + \dots", r"(a + a) + b^2 + \dots")[-1] == ("2*a + b*b", "(a + a) + b^2", False)
