from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from derivations.errors import InputError
from derivations.notation.formulas import Formula
from derivations.notation.latex.latex_reader import Letters, read_latex
from derivations.notation.latex.latex_writer import latex_formula
from derivations.notation.names import ARITY
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import INFINITY, Term, apply, call, derivative_of, symbol

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)

NAMES = "x t a d e E o O f0 y0 V_max lambda Delta Deltat Gamma rate x_bar x_star beta_hat1 t_half k_minus1 L_oo a_b_c"
VARIABLES = st.sampled_from(["x", "t", "k", "tau", "x1"])
LEAVES = st.one_of(
    st.sampled_from(NAMES.split()).map(symbol),
    st.sampled_from(["0", "1", "2", "10", "100", "0.50", ".5", "3.", "2e-3"]).map(
        lambda text: Term("number", name=text)
    ),
)


def branches(terms):
    def node(op, *parts):
        return st.tuples(*parts).map(lambda args: Term(op, args))

    def binder(op, *parts, sides=(0,)):
        return st.builds(Term, st.just(op), st.tuples(*parts), VARIABLES, st.sampled_from(sides))

    return st.one_of(
        *(node(op, terms, terms) for op in ("add", "mul", "mul", "div", "pow")),
        node("add", terms, node("neg", terms), terms),
        node("neg", terms),
        st.builds(lambda name, *args: call(name, *args[: ARITY[name]]), st.sampled_from(list(ARITY)), terms, terms),
        st.builds(apply, st.sampled_from(["y", "N1"]), terms, st.integers(0, 4)),
        st.builds(derivative_of, terms, VARIABLES),
        *(binder(op, terms, terms, terms) for op in ("integral", "sum", "product")),
        binder("limit", terms, terms, sides=(-1, 0, 1)),
        binder("at", terms, terms),
    )


TERMS = st.recursive(LEAVES, branches, max_leaves=8)
RELATIONS = st.builds(
    lambda left, op, right: Formula((left, right), (op,)), TERMS, st.sampled_from(["=", "<=", "!=", "~="]), TERMS
)
EXTREMA = st.builds(
    lambda term, kind, name, rest: Formula((term, symbol(name), *rest), (kind,)),
    TERMS,
    st.sampled_from(["maximum", "minimum"]),
    VARIABLES,
    st.lists(TERMS, min_size=1, max_size=2),
)
FORMULAS = st.one_of(RELATIONS, EXTREMA)


def as_typeset(term):
    """A term without what typesetting does not show: how products are grouped, where their sign is, and exp."""
    args = [as_typeset(arg) for arg in term.args]
    if term.op == "number" and "e" in term.name:
        mantissa, exponent = term.name.split("e")
        return as_typeset(read_plain(f"{mantissa}*10^({exponent})")[0].sides[0])
    if term.op == "number":
        return 1, (Fraction(term.name),)
    if term.op == "neg":
        return -args[0][0], args[0][1]
    if term.op == "mul":
        return args[0][0] * args[1][0], args[0][1] + args[1][1]
    if term.op == "div":
        return args[0][0], (("div", args[0][1], args[1]),)
    if term.name == "exp":
        return as_typeset(Term("pow", (symbol("e"), *term.args)))
    return 1, ((term.op, term.name, term.order, *args),)


def is_within_limits(formula):
    try:
        return bool(read_plain(plain_formula(formula)))
    except InputError as error:
        return "digits" not in str(error)


@seeded
@given(FORMULAS.filter(is_within_limits))
def test_plain_notation_reads_back_as_the_same_tree(formula):
    assert read_plain(plain_formula(formula)) == (formula,)


@seeded
@given(FORMULAS.filter(is_within_limits))
def test_latex_reads_back_as_the_same_expression(formula):
    (read,) = read_latex(f"${latex_formula(formula)}$", Letters(functions={"y", "N1"}))
    assert read.ops == formula.ops
    assert list(map(as_typeset, read.sides)) == list(map(as_typeset, formula.sides))


def test_infinity_reads_back():
    formula = Formula((Term("limit", (symbol("x"), INFINITY), "x"), INFINITY), ("=",))
    assert read_latex(f"${latex_formula(formula)}$", Letters()) == (formula,)


PLAIN_PIECES = (
    "x y0 e 1 0 2.5 1e9 + - * / ^ ** ( ) [ ] | , = < ~= ! ' ² ⁻ⁿ √ ∞ ₁ sin( log( diff( sum( limit( at( O( in Z has at"
)
LATEX_PIECES = (
    r"x y d e f O 1 0 . , {,} + - * / ^ _ { } { } ( ) [ ] | ' ! = < & \\ \, \quad ² ₁ \frac \sqrt \int \int_0^1 "
    r"\sum \sum_{k=1}^n \sin \log \max \dot \bar "
    r"\prod_{k=1}^n \lim \lim_{x\to0} \to \in \infty \partial \left \right \left. \right| \lvert \rvert "
    r"\mathrm \text \mathbb \rm \underbrace \label \over \choose \binom \Delta \Gamma \prime dx \frac{d}{dx}"
)


def soup(pieces):
    return st.one_of(st.text(max_size=30), st.lists(st.sampled_from(pieces.split()), max_size=12).map(" ".join))


def outcome(read, *args):
    try:
        return [latex_formula(formula) + plain_formula(formula) for formula in read(*args)]
    except InputError as error:
        return str(error)


@settings(seeded, max_examples=300)
@given(soup(PLAIN_PIECES))
def test_any_plain_text_gives_a_formula_or_an_input_error(text):
    assert outcome(read_plain, text)


@settings(seeded, max_examples=300)
@given(soup(LATEX_PIECES))
def test_any_latex_gives_a_formula_or_an_input_error(text):
    assert outcome(read_latex, f"${text}$", Letters())


@seeded
@given(FORMULAS, st.integers(0, 200), st.integers(0, 6), st.sampled_from(LATEX_PIECES.split()))
def test_damaged_latex_gives_a_formula_or_an_input_error(formula, place, length, piece):
    text = latex_formula(formula)
    place %= len(text)
    assert outcome(read_latex, f"${text[:place]}{piece}{text[place + length :]}$", Letters())
