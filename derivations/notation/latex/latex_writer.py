"""Formulas to LaTeX, with the author's letters and the terms in their written order."""

import re

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.formulas import Formula
from derivations.notation.names import GREEK, SUBSCRIPT_WORDS, SYNONYMS, split_name
from derivations.notation.reading import as_written
from derivations.notation.terms import Term, symbol

_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "~=": r"\approx"}
# Letters that would be read as acting on the next factor.
_OPERATOR_LETTERS = ("Delta", "d", "Gamma", "O", "o")
_OPEN_ENDED = ("sum", "product", "limit", "diff")


def latex_name(name: str) -> str:
    stem, subscript = split_name(name)
    if name.endswith("_") or "__" in name:
        return _word(name)
    head, star = _word(stem), ""
    while match := re.fullmatch(r"(bar|hat|tilde|star)(?:_(.+)|(\d*))", subscript):
        head, star = (head, "^{*}") if match[1] == "star" else (rf"\{match[1]}{{{head}}}", star)
        subscript = match[2] or match[3]
    return head + (f"_{{{_subscript(subscript)}}}" if subscript else "") + star


def _subscript(text: str) -> str:
    for sign, word in SUBSCRIPT_WORDS.items():
        if text == word or (sign in "+-" and re.fullmatch(rf"{word}\d+", text)):
            return sign + text.removeprefix(word)
    if text in SYNONYMS and text not in GREEK:
        return rf"\mathrm{{{text}{{}}}}"  # without the empty group, V_ln would read back as V_log
    return text if re.fullmatch(r"[0-9]+[A-Za-z]*", text) else _word(text)


def _word(word: str) -> str:
    if word in (*GREEK, "ell", "oo"):
        return r"\infty" if word == "oo" else rf"\{word}"
    if word.startswith("Delta") and (re.fullmatch("[a-cf-zA-Z]", word[5:]) or word[5:] in GREEK):
        return rf"\Delta {_word(word[5:])}"
    if word.isascii() and len(word) == 1:
        return word
    escaped = word.replace("_", r"\_")
    return rf"\mathrm{{{escaped}}}" if word.isascii() else rf"\textrm{{{escaped}}}"


def latex(term: Term, *, small: bool = False) -> str:
    """`small` is for exponents, where a slash is easier to read than a fraction."""
    args = term.args
    match term.op:
        case "number":
            mantissa, _, exponent = term.name.partition("e")
            mantissa = f"0{mantissa}" if mantissa.startswith(".") else mantissa.removesuffix(".")
            return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa
        case "symbol" | "constant":
            return latex_name(term.name)
        case "add":
            rest = (
                f" - {_addend(arg.args[0], small)}" if arg.op == "neg" else f" + {_addend(arg, small)}"
                for arg in args[1:]
            )
            first = _bracketed(args[0], small) if args[0].op == "add" else latex(args[0], small=small)
            return first + "".join(rest)
        case "neg":
            return f"-{_addend(args[0], small)}"
        case "mul":
            return _product(args[0], args[1], small)
        case "div":
            return _quotient(args[0], args[1], small)
        case "pow":
            return f"{_base(args[0])}^{{{latex(args[1], small=True)}}}"
        case "call":
            return _call(term, small)
        case "apply" | "order":
            primes = "'" * term.order if term.order < 4 else f"^{{({term.order})}}"
            head = latex_name(term.name or "O")
            return head + primes + (_parentheses(", ".join(latex(arg, small=True) for arg in args)) if args else "")
    return _binder(term, small)


def _parentheses(text: str) -> str:
    is_tall = re.search(r"\\(frac|int|sum|prod|binom|left)|\^", text)
    return rf"\left({text}\right)" if is_tall else f"({text})"


def _bracketed(term: Term, small: bool) -> str:
    return _parentheses(latex(term, small=small))


def _addend(term: Term, small: bool) -> str:
    text = latex(term, small=small)
    return _parentheses(text) if term.op == "add" or text.startswith("-") else text


def _is_open_ended(term: Term) -> bool:
    """Whether a following factor would be read as part of this term."""
    if term.op == "diff" and term.args[0].op in ("symbol", "apply"):
        return False
    return term.op in _OPEN_ENDED or (term.op in ("mul", "neg") and _is_open_ended(term.args[-1]))


def _product(left: Term, right: Term, small: bool) -> str:
    is_slashed = small and "div" in (left.op, *(arg.op for arg in left.args if left.op in ("neg", "mul")))
    needs_brackets = left.op == "add" or _is_open_ended(left) or is_slashed
    first = _bracketed(left, small) if needs_brackets else latex(left, small=small)
    second = _bracketed(right, small) if small and right.op == "div" else _addend(right, small)
    last = left
    while last.op in ("mul", "neg"):
        last = last.args[-1]
    lone_bracket = re.match(r"\(\\?\w+\)|\\left\([^()]*\^\{\*\}\\right\)", second)
    is_numeric_fraction = re.match(r"\\frac\{[\d.]+\}\{[\d.]+\}", second)
    if second[0].isdigit() or lone_bracket or is_numeric_fraction or last.name in _OPERATOR_LETTERS:
        return rf"{first} \cdot {second}"
    return rf"{first}\,{second}" if last.op != "number" else f"{first} {second}"


def _quotient(above: Term, below: Term, small: bool) -> str:
    if not small:
        if above.op == "neg" and above.args[0].op != "neg":
            return f"-{_quotient(above.args[0], below, small)}"
        top = latex(above)
        # A parameter d over another d would read as a derivative.
        top = f"{{{top}}}" if re.search(r"\bd\b", top) and re.search(r"\bd\b", latex(below)) else top
        return rf"\frac{{{top}}}{{{latex(below)}}}"
    top = _bracketed(above, True) if above.op == "add" or _is_open_ended(above) else latex(above, small=True)
    is_tight = below.op in ("symbol", "constant", "pow", "call", "apply") or below.name.isdigit()
    return f"{top}/{latex(below, small=True) if is_tight else _bracketed(below, True)}"


def _base(term: Term) -> str:
    text = latex(term)
    is_call = term.op == "call" and "%s" in FUNCTIONS[term.name].latex
    is_atom = term.op in ("symbol", "constant", "apply") or (term.op == "number" and "e" not in term.name)
    return text if (is_atom or is_call) and not text.endswith("^{*}") else _parentheses(text)


def _call(term: Term, small: bool) -> str:
    (name, args), form = as_written(term), FUNCTIONS[term.name].latex
    if "%s" in form:
        return form % tuple(latex(arg, small=small) for arg in args)
    if term.name == "factorial":
        return f"{_base(term.args[0])}!"
    argument = term.args[0]
    has_own_e = any(node.op == "symbol" and node.name == "e" for node in argument.walk())
    if term.name == "exp" and not has_own_e and argument.size < 24 and not argument.has("integral", "sum"):
        return f"e^{{{latex(argument, small=True)}}}"
    head = form or rf"\operatorname{{{name}}}".replace("_", r"\_")
    return head + _parentheses(", ".join(latex(arg, small=small) for arg in args))


def _binder(term: Term, small: bool) -> str:
    body, *bounds = term.args
    name = latex_name(term.name)
    places = [latex(bound, small=True) for bound in bounds]
    holds_another = term.op == "product" and body.op in ("mul", "div") and body.args[1].op in ("sum", "product")
    inside = _bracketed(body, small) if holds_another else _addend(body, small)
    match term.op:
        case "integral":
            return rf"\int_{{{places[0]}}}^{{{places[1]}}} {inside}\,\mathrm{{d}}{name}"
        case "sum" | "product":
            return rf"\{term.op[:4]}_{{{name} = {places[0]}}}^{{{places[1]}}} {inside}"
        case "at":
            return rf"\left.{inside}\right|_{{{name} = {places[0]}}}"
        case "limit":
            place = _bracketed(bounds[0], True) if term.order and bounds[0].args else places[0]
            return rf"\lim_{{{name} \to {place}{('', '^{+}', '^{-}')[term.order]}}} {inside}"
    if body.op in ("symbol", "apply"):
        text = rf"\frac{{\mathrm{{d}}{inside}}}{{\mathrm{{d}}{name}}}"
    else:
        text = rf"\frac{{\mathrm{{d}}}}{{\mathrm{{d}}{name}}}{_bracketed(body, small)}"
    return text if bounds[0] == symbol(term.name) else rf"\left.\left({text}\right)\right|_{{{name} = {places[0]}}}"


def latex_formula(formula: Formula) -> str:
    sides = [latex(side) for side in formula.sides]
    if formula.ops == ("in",):
        return rf"{sides[0]} \in \mathbb{{Z}}"
    if formula.is_extremum:
        value = f" {sides[3]}" if sides[3:] else ""
        return rf"{sides[0]} \text{{ has {formula.ops[0]} }}{value} \text{{ at }} {sides[1]} = {sides[2]}"
    links = [f"{_RELATIONS.get(op, op)} {side}" for op, side in zip(formula.ops, sides[1:], strict=True)]
    return f"{sides[0]} {' '.join(links)}".rstrip()
