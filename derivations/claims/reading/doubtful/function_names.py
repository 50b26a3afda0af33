"""Unknown functions that may be meant as the special functions of the same letter, such as zeta(2) and J_0(x)."""

import re

from derivations.claims.reading.definitions import expand
from derivations.claims.reading.doubtful.constant_names import known_term
from derivations.claims.reading.doubtful.draft import Draft
from derivations.notation.doubts import Doubts, Weight
from derivations.notation.terms import Term

# The pattern of a name, what it may mean, and its value at x. The index that the pattern finds is put for {}.
_SPECIAL = (
    ("zeta", "Riemann's zeta function", "sum(1/j^x, j, 1, oo)"),
    (r"J(\d+)", "Bessel's function", "integral(cos({}*u - x*sin(u)), u, 0, pi)/pi"),
    ("J_(n|nu|alpha)", "Bessel's function", ""),
    (r"I(\d)", "the modified Bessel function", "integral(exp(x*cos(u))*cos({}*u), u, 0, pi)/pi"),
    (r"T(\d+)", "Chebyshev's polynomial", "cos({}*acos(x))"),
    (r"P(\d)", "Legendre's polynomial", "sum(binomial({0}, j)*binomial({0} + j, j)*((x - 1)/2)^j, j, 0, {0})"),
    ("W0?", "Lambert's function", "lambertw(x)"),
    ("Phi", "the normal distribution function", "(1 + erf(x/sqrt(2)))/2"),
    ("Gamma", "the gamma function", "gamma(x)"),
    ("eta", "Dirichlet's eta function", "sum((-1)^(j - 1)/j^x, j, 1, oo)"),
    ("beta", "Dirichlet's beta function", "sum((-1)^j/(2*j + 1)^x, j, 0, oo)"),
    ("K", "the elliptic integral of the first kind", "integral(1/sqrt(1 - x^2*sin(u)^2), u, 0, pi/2)"),
    ("E", "the elliptic integral of the second kind", "integral(sqrt(1 - x^2*sin(u)^2), u, 0, pi/2)"),
    ("psi", "the digamma function", "diff(gamma(x), x)/gamma(x)"),
    ("H", "the harmonic number", "sum(1/j, j, 1, x)"),
    ("F", "Fibonacci's number", "(((1 + sqrt(5))/2)^x - cos(pi*x)*(2/(1 + sqrt(5)))^x)/sqrt(5)"),
    ("delta", "Dirac's delta", ""),
)
# These letters are so seldom anything else that a refutation needs more than a free function of their name.
_RESERVED = re.compile(r"zeta|Gamma|J.*")


def with_functions_weighed(draft: Draft, doubts: Doubts) -> Draft:
    for name in sorted(draft.loose_functions):
        for pattern, meaning, value in _SPECIAL:
            if (match := re.fullmatch(pattern, name)) and (weight := _weight(draft, name)):
                question = f"is {name} any function, or {meaning}?"
                spelling = value.format(*match.groups())
                advice = f"List {name} under `symbols` if it is your own"
                if not spelling or (name == "zeta" and weight > Weight.FAINT and _is_continued(draft, name)):
                    doubts.cannot_state(question, f"{advice}; {meaning} is not known there")
                elif doubts.takes_other(question, f"{advice}, or define {name}(x) = {spelling}", weight):
                    draft = _written_out(draft, name, known_term(spelling))
    return draft


def _is_continued(draft: Draft, name: str) -> bool:
    """Whether zeta is taken where its series diverges, as in zeta(-1) or zeta(1 - s)."""
    arguments = [node.args[0] for node in draft.nodes if node.op == "apply" and node.name == name]
    return any(
        any(part.op == "neg" for part in argument.walk()) if argument.rational is None else argument.rational < 1
        for argument in arguments
    )


def _weight(draft: Draft, name: str) -> Weight | None:
    uses = [node for node in draft.nodes if node.op == "apply" and node.name == name]
    if any(len(use.args) != 1 for use in uses):
        return None
    # Plain notation spells special functions out, and promises that W, zeta(x) and beta(t) are the claim's own.
    if name not in draft.in_latex and (name == "W" or (name in ("zeta", "beta") and any(use.symbols for use in uses))):
        return None
    if _RESERVED.fullmatch(name):
        return Weight.FAIR
    if name == "delta":
        is_integrated = any(node.op == "integral" and name in node.args[0].functions for node in draft.nodes)
        is_one_sided = sum(name in side.functions for side in draft.statement.sides) == 1
        return Weight.FAIR if is_integrated and is_one_sided and draft.is_equation else None
    if name in ("eta", "beta", "K", "E"):
        # These are everyday names of a rate, a capacity or an energy, so more than the letter must speak for them.
        is_analysis = any(node.op in ("integral", "sum", "constant", "call") for node in draft.statement.walk())
        is_usual = all(use.symbols <= {"k"} for use in uses)
        return Weight.FAINT if draft.is_equation and is_analysis and is_usual else None
    is_sequence = all(use.symbols <= set("jkmn") for use in uses)
    return Weight.FAINT if draft.is_equation and (is_sequence or name not in ("F", "H")) else None


def _written_out(draft: Draft, name: str, value: Term) -> Draft:
    macros = {name: (("x",), value)}
    return draft.transform(lambda node: expand(node, macros) if node.op == "apply" and node.name == name else node)
