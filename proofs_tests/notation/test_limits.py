import pytest

from derivations import size_limits
from derivations.errors import InputError
from derivations.notation.latex.latex_reader import Letters, read_latex
from derivations.notation.plain.plain_reader import read_plain


def read(text):
    return read_latex(text, Letters()) if text.startswith("$") else read_plain(text)


PAST_A_LIMIT = {
    "length": ("x + " * 5_000 + "x", "characters; the limit is 20,000"),
    "brackets": ("(" * 5_000 + "x" + ")" * 5_000, "brackets are nested more than 60 deep"),
    "brackets after closing ones": (")" * 500 + "(" * 500, "brackets are nested more than 60 deep"),
    "long product": ("x*" * 3_000 + "x", "nested more than 200 deep"),
    "product of numbers": ("1*" * 3_000 + "1/2", "nested more than 200 deep"),
    "digits": ("9" * 2_001, "more than 2,000 digits"),
    "factorial": ("1000000!", "more than 1,000,000 digits"),
    "primes": ("y" + "'" * 21, "order above 20"),
}


@pytest.mark.parametrize("delimiter", ["", "$"])
@pytest.mark.parametrize("kind", PAST_A_LIMIT)
def test_both_readers_refuse_what_is_past_a_limit(kind, delimiter):
    text, message = PAST_A_LIMIT[kind]
    with pytest.raises(InputError, match=message):
        read(delimiter + text + delimiter)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        pytest.param("9^9^9^9 = 1", "more than 1,000,000 digits", id="tower"),
        pytest.param("$9^{9^{9^9}} = 1$", "more than 1,000,000 digits", id="tower in LaTeX"),
        pytest.param("1e999999999", "more than 2,000 digits", id="exponent"),
        pytest.param("-" * 5_000 + "x", "nested more than 200 deep", id="signs"),
        pytest.param("diff(x, x, " + "1*" * 3_000 + "1)", "nested more than 200 deep", id="order"),
        pytest.param("$" + r"\sin" * 3_000 + " x$", "nested more than 60 deep", id="functions"),
        pytest.param("$" + r"\boxed{)" * 2_000 + "}" * 2_000 + "$", "nested more than", id="boxes"),
    ],
)
def test_short_text_cannot_ask_for_endless_work(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("delimiter", ["", "$"])
def test_what_is_just_within_the_limits_is_read(delimiter):
    nested = "(" * size_limits.BRACKET_DEPTH + "x" + ")" * size_limits.BRACKET_DEPTH
    assert read(delimiter + nested + delimiter) == read("x")
    assert read(delimiter + "9" * size_limits.NUMBER_DIGITS + delimiter)[0].sides[0].rational == 10**2_000 - 1
    assert len(read(delimiter + "x + " * 4_000 + "x" + delimiter)[0].sides[0].args) == 4_001
