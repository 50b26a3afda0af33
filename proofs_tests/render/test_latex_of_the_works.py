"""The five works as LaTeX. Nothing here verifies them."""

from fractions import Fraction

import pytest

from derivations.notation.latex.latex_reader import Letters, read_latex
from derivations.notation.latex.latex_writer import latex_formula
from derivations.notation.terms import Term, symbol
from derivations.render.contents import unchecked_contents
from derivations.render.edition.plans import plan_of
from derivations.render.edition_file import read_edition_file
from derivations.render.latex.works import claims_latex, document
from derivations.render.line_breaks import lines
from derivations.render.statements import formulas_of

# Together, so that the works are read once.
pytestmark = pytest.mark.xdist_group("shipped")


@pytest.fixture(scope="module")
def formulas(shipped):
    found = set()
    for claim in (claim for source in shipped for claim in source.claims):
        statement, givens, definitions = formulas_of(claim)
        found |= {statement, *givens, *definitions}
    return found


def visible(term):
    """A term's sign and factors, without what typesetting does not show: the grouping of products, and exp."""
    args = [visible(arg) for arg in term.args]
    match term.op:
        case "number":
            return 1, (Fraction(term.name),)
        case "symbol" | "constant":
            return 1, (term.name,)
        case "neg":
            return -args[0][0], args[0][1]
        case "mul":
            return args[0][0] * args[1][0], args[0][1] + args[1][1]
        case "div":
            return args[0][0], (("div", args[0][1], args[1]),)
        case "call" if term.name == "exp":
            return visible(Term("pow", (symbol("e"), *term.args)))
    return 1, ((term.op, term.name, term.order, *args),)


def misread(formula, text):
    functions = {name for side in formula.sides for name in side.functions}
    (read,) = read_latex(f"${text}$", Letters(functions=functions))
    return read.ops != formula.ops or list(map(visible, read.sides)) != list(map(visible, formula.sides))


def test_every_formula_reads_back_as_the_same_expression(formulas):
    assert len(formulas) > 1000
    assert [text for formula in formulas if misread(formula, text := latex_formula(formula))] == []


def test_every_broken_formula_reads_back_as_the_same_expression(formulas):
    broken = {formula: parts for formula in formulas if (parts := lines(latex_formula(formula)))[1:]}
    assert broken
    assert [parts for formula, parts in broken.items() if misread(formula, " ".join(parts))] == []


def test_the_works_compile_with_no_line_too_long(shipped, pdflatex):
    body = "\n\n".join(claims_latex(unchecked_contents(source, read_edition_file(source))) for source in shipped)
    assert "Overfull \\hbox" not in pdflatex(document(body))


def test_the_figures_come_from_the_works_own_tables_and_formulas(shipped):
    figures = {figure.id: figure for source in shipped for figure in plan_of(source).figures}
    curves = {name: {series.label: series for series in figure.series} for name, figure in figures.items()}
    assert "Jull: ceiling 202,3" in " ".join(curves["united-states"])
    assert curves["logistic-family"]["K = 1"].y[0] == 0.5
    y, eta, w = (curves["survivors"][label].y[20] for label in ("y, alive", "η, never infected", "w, immune"))
    assert y == pytest.approx(eta + w)
    orbit = curves["bifurcation"]["Values visited"]
    visited = [set(orbit.y[orbit.x == orbit.x[orbit.x >= mu][0]].round(6)) for mu in (2.8, 3.2, 3.5)]
    assert list(map(len, visited)) == [1, 2, 4]
