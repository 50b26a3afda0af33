import pytest
from flint import arb, fmpq

from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.quick_integrands import unchecked
from derivations.notation.plain.plain_reader import read_plain
from numeric.balls import working_digits
from numeric.errors import Undefined

VALUES = {"a": fmpq(0), "b": fmpq(1, 3)}


@pytest.mark.parametrize(
    "text",
    [
        "x^b*exp(-x)/(1 + x + x^2)",
        "log(x)^a",
        "log(x)^(x + 2)",
        "a*sqrt(x) + 1",
        "1^log(x)",
        "atan(1/x)",
        "x^3 - x^(-2)",
    ],
)
def test_a_value_is_accurate_only_where_the_term_is_defined_and_is_then_right(text):
    term, compared = read_plain(text)[0].sides[0], 0
    with working_digits(65):
        quick = unchecked(term, "x", lambda part: evaluate(part, VALUES))
        for x in map(arb, (-2, -0.5, 0, 0.25, 3)):
            try:
                careful = evaluate(term, VALUES | {"x": x})
            except Undefined:
                assert not quick(x).is_finite()
                continue
            if quick(x).rel_accuracy_bits() > 100:
                assert quick(x).overlaps(arb(careful))
                compared += 1
    assert compared


def test_a_step_function_is_left_to_the_careful_evaluation():
    assert unchecked(read_plain("x*floor(x)")[0].sides[0], "x", lambda part: evaluate(part, {})) is None
