"""A letter with its decorations, and whether it is a number, a constant, an element of a sequence or a function.

Whatever has no meaning here becomes a name of its own, so that two different symbols are never taken for one.
"""

import re
from dataclasses import dataclass, field
from functools import reduce

from derivations import size_limits
from derivations.documents.reading.book_functions import open_argument
from derivations.documents.reading.book_parser import BRACKETS, ELLIPSIS, SIGNS, BookParser, over, spelt
from derivations.documents.reading.book_terms import partial, prime
from derivations.documents.reading.book_tokens import OPERATOR, PRESCRIPT, WORDS, Unreadable
from derivations.errors import InputError
from derivations.notation.doubts import Weight
from derivations.notation.latex.latex_names import DOTS as TIME_DOTS
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.terms import PI, E, Term, call, symbol

ACCENTS = (r"\bar", r"\hat", r"\tilde", r"\check", r"\breve", r"\mathring", r"\underline", *TIME_DOTS)
FIGURES = (r"\angle", r"\triangle")
# In the name of an application, this stands for each of its arguments in turn.
HOLE = "#"
_FUNCTION_LETTERS = {*"fgFG", "phi", "psi", "chi", "Phi", "Psi", "varphi", "ell", "zeta"}
_VARYING_LETTERS = {*"yuvwfghFGxzrsNP", "phi", "psi", "theta"}
_DECORATIONS = {"*": "star", r"\star": "star", r"\dagger": "dagger", r"\ddagger": "ddagger", "+": "plus", "-": "minus"}
_ROMAN_ORDERS = {"ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6, "vii": 7, "viii": 8}


@dataclass
class _Letter:
    stem: str
    font: str = ""
    indices: list[Term] = field(default_factory=list)
    primes: int = 0
    dots: int = 0
    power: list[Token] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"{self.stem}_" if self.indices else self.stem


def lettered(reader: BookParser) -> Term:
    if reader.peek().text in (PRESCRIPT, "_", "^"):
        return _prescripted(reader)
    letter = _marked(reader)
    is_calculus = reader.chain.has_calculus or "D _" in reader.chain.spelling
    if letter.name in ("d_", "Delta_") and letter.indices[0].name in ("x", "y") and is_calculus and reader.at_factor():
        raise Unreadable("derivative: a partial differential")
    if _is_applied(reader, letter):
        if spelt(letter.power) == "-1":
            letter.stem, letter.power = f"inverse {letter.stem}", []
        term = _application(reader, letter)
    else:
        term = _quantity(reader, letter)
    return Term("pow", (term, reader.whole(letter.power))) if letter.power else term


def _marked(reader: BookParser) -> _Letter:
    letter, has_subscript = _stem(reader), False
    while True:
        if reader.accept("'"):
            letter.primes += 1
        elif not has_subscript and reader.accept("_"):
            has_subscript = True
            _add_subscript(reader, letter, reader.take_argument())
        elif not letter.power and reader.accept("^"):
            _add_superscript(reader, letter, reader.take_argument())
        else:
            return letter


def _stem(reader: BookParser) -> _Letter:
    token = reader.peek()
    if token.text in ACCENTS:
        reader.take()
        inner = reader.part(reader.take_argument())
        letter = _marked(inner)
        if inner.peek().kind != "end":
            if any(mark.kind not in ("letter", "digit") and mark.text not in "{_'}" for mark in inner.tokens):
                raise Unreadable(f"accent: {token.text} on more than letters")
            letter = _Letter(spelt(inner.tokens))
        letter.dots += TIME_DOTS.get(token.text, 0)
        letter.stem = letter.stem if token.text in TIME_DOTS else f"{token.text[1:]} {letter.stem}"
        return letter
    if token.kind != "letter" and token.text not in FIGURES:
        raise reader.unexpected()
    reader.take()
    if token.text in FIGURES:
        corners = ""
        while reader.peek().kind == "letter" or reader.peek().text == "'":
            corners += reader.take().text
        return _Letter(f"{token.text[1:]} {corners}")
    if token.text in ("Delta", "delta") and (increment := _increment(reader, token.text)):
        return increment
    if token.text in ("Sigma", "Pi") and (reader.at_factor() or reader.peek().text == "_"):
        raise Unreadable(f"sum without limits: \\{token.text}")
    is_pair = all(re.fullmatch("[A-Z]", mark.text) and not mark.font for mark in (token, reader.peek()))
    if is_pair and re.search(r"[A-Z] [A-Z] \^", reader.chain.spelling) and reader.perhaps("with AB^2 as (AB)^2"):
        return _Letter("".join(sorted(token.text + reader.take().text)))
    is_twin = token.font == "variant" and token.text in reader.chain.twins
    return _Letter("var" * is_twin + token.text, token.font)


def _increment(reader: BookParser, sign: str) -> _Letter | None:
    """Δx, Δ²y and δx are one quantity each."""
    start = reader.index
    order = f"^{spelt(reader.take_argument())}" if sign == "Delta" and reader.accept("^") else ""
    following = reader.peek()
    if (following.kind == "letter" or following.text in ACCENTS) and following.text not in ("d", "e", "pi"):
        is_plain = not order and reader.conventions.has_small_increments
        is_sure = sign == "Delta" and (
            order or not re.search(r"Delta (?![A-Za-z^]|\\(bar|hat))", reader.chain.spelling)
        )
        notes = f"with {sign} as an increment", f"with {sign} as a factor"
        if is_sure or reader.either(is_plain or sign == "Delta", *notes):
            letter = _stem(reader)
            letter.stem = f"{sign}{order} {letter.stem}"
            return letter
    elif sign == "Delta" and (following.kind == "function" or following.text in (*BRACKETS, r"\frac")):
        return _Letter(sign + order, OPERATOR)
    reader.index = start
    return None


def _add_subscript(reader: BookParser, letter: _Letter, tokens: list[Token]) -> None:
    marks = [token for token in tokens if token.text not in ("{", "}")]
    text, are_letters = spelt(marks), all(mark.kind == "letter" for mark in marks)
    is_word = any(mark.font in (WORDS, OPERATOR, "upright") or mark.kind == "function" for mark in marks)
    is_label = bool(re.fullmatch(r"[A-MO-Z]+|[de]|in|eq|[+*-]|\\infty|1/2", text)) and text not in reader.shared.indices
    if is_word or is_label or (are_letters and len(marks) > 2):
        letter.stem += "_" + text.replace(r"\infty", "oo").rstrip(".")
    elif are_letters:
        letter.indices += [symbol(mark.text) for mark in marks]
    else:
        pattern, indices = _parts(reader, tokens)
        letter.stem += f"_{{{pattern}}}" if pattern else ""
        letter.indices += indices


def _add_superscript(reader: BookParser, letter: _Letter, tokens: list[Token]) -> None:
    text = spelt([token for token in tokens if token.text not in ("{", "}")])
    is_varying = letter.stem in (*_FUNCTION_LETTERS, *"yuv", *reader.chain.functions)
    is_bracketed = tokens[0].text == "(" and len(reader.part(tokens).enclosed()) == len(tokens) - 2
    is_roman = text.strip("()").lower() in _ROMAN_ORDERS and (len(text) > 3 or text[0] == "i" or tokens[0].font)
    if text in _DECORATIONS:
        letter.stem += f" {_DECORATIONS[text]}"
    elif is_varying and is_roman:
        letter.primes += _ROMAN_ORDERS[text.strip("()").lower()]
    elif len(tokens) == 1 and tokens[0].font in (WORDS, OPERATOR):
        letter.stem += f" {text}"
    elif is_bracketed and is_varying and re.fullmatch(r"\(\d\d?\)", text):
        letter.primes += int(text[1:-1])
    elif (
        is_bracketed
        and letter.stem not in ("e", "epsilon")
        and reader.either(is_varying or len(tokens) == 3, "with ^(…) as an index", "with ^(…) as a power")
    ):
        letter.stem += "^"
        letter.indices.insert(0, reader.whole(tokens))
    else:
        letter.power = tokens
    if letter.primes > size_limits.DERIVATIVE_ORDER:
        raise Unreadable("derivative: its order is too high")


def _parts(reader: BookParser, tokens: list[Token]) -> tuple[str, list[Term]]:
    """The terms of a list. If it holds something else, as in X < t, then its pattern and its letters."""
    if not tokens:
        return "()", []
    try:
        return "", [reader.whole(piece) for piece in reader.split(tokens, ",", ";")]
    except (InputError, Unreadable) as fault:
        is_event = any(re.fullmatch(r"[<>=|:]|[<>!]=|\\(mid|in|cap|cup|bar|rceil)", token.text) for token in tokens)
        if not is_event or (isinstance(fault, Unreadable) and fault.unread.is_malformed):
            raise
    letters = [token for token in tokens if token.kind == "letter"]
    pattern = "".join(HOLE if token.kind == "letter" else re.sub(r"(\\\w+)", r" \1 ", token.text) for token in tokens)
    return pattern, [symbol(token.text) for token in letters]


def _prescripted(reader: BookParser) -> Term:
    """The combinations nCr and the permutations nPr, or an actuary's symbol."""
    reader.accept(PRESCRIPT)
    before = reader.scripts()
    letter = _marked(reader)
    lists = [_parts(reader, tokens) for tokens in before.values()]
    indices = [*(index for _, indices in lists for index in indices), *letter.indices]
    if letter.stem in ("C", "P") and len(indices) == 2 and len(letter.indices) == 1:
        total, chosen = indices
        rest = call("factorial", Term("add", (total, Term("neg", (chosen,)))))
        term = call("binomial", total, chosen) if letter.stem == "C" else over(call("factorial", total), rest)
    else:
        marks = "".join(mark + pattern for mark, (pattern, _) in zip(before, lists, strict=True))
        name = marks + letter.stem + "'" * letter.primes + "." * letter.dots
        term = Term("apply", tuple(indices), f"{name}_") if indices else symbol(name)
    return Term("pow", (term, reader.whole(letter.power))) if letter.power else term


def _is_applied(reader: BookParser, letter: _Letter) -> bool:
    """Whether what follows is the letter's argument."""
    stem, opening, chain = letter.stem, reader.peek(), reader.chain
    if letter.font == OPERATOR:
        return reader.at_factor() and not reader.at_differential()
    if opening.text not in BRACKETS:
        return _takes_open_argument(reader, letter)
    if letter.font == WORDS:
        return True
    inside = reader.enclosed()
    is_named = stem in chain.functions or letter.name in chain.functions
    is_function = is_named or stem.split()[-1] in _FUNCTION_LETTERS or stem.endswith("^") or stem in ("Gamma", "O", "o")
    is_function |= stem[:2] in ("f_", "F_") or (letter.font == "upright" and stem.isupper())
    is_list = inside and len(reader.split(inside, ",", ";", "<", ">", "=", "<=", ">=", r"\mid")) > 1
    if is_list and not re.search(r"\d,\d{3}", spelt(inside)):
        return True
    if stem in ("e", "pi") or (letter.power and not is_function and not _is_lone(inside)):
        return False
    is_expectation = stem in ("E", "P", "V") and any(mark.text in "XYZT" for mark in inside)
    if opening.text != "(" and not is_function and not is_expectation:
        return False
    holds_itself = any(
        mark.text == stem and following.text not in ("(", "_", "'")
        for mark, following in zip(inside, [*inside[1:], opening], strict=False)
    ) or (bool(inside) and inside[-1].text == stem)
    is_bare = stem in chain.bare and not letter.indices and not letter.primes
    if holds_itself and not letter.indices and not letter.primes:
        return False
    is_start = spelt(inside) == "0" and re.search(rf"(?<!\S){re.escape(stem)} \( [tx] \)", chain.spelling)
    if is_start:
        return True
    if stem in (*"abcABC",) and not is_function and re.fullmatch(r"-?[\d.]+", spelt(inside)):
        return reader.perhaps("with a, b and c as functions", Weight.FAIR)
    if _is_lone(inside):
        is_likely = is_function or not (opening.gap or letter.power or (inside[0].text == "-" and is_bare))
        if is_likely and (is_function or inside[0].kind == "letter") and not is_bare:
            return True
    elif is_bare and not is_function:
        return False
    else:
        is_nested = len(inside) > 3 and inside[0].kind == "letter" and _is_lone(inside[2:-1]) and inside[1].text == "("
        is_shown = re.search(rf"(?<!\S){re.escape(stem)} (' )*\( \w+ \)", chain.spelling) and not letter.indices
        is_likely = bool(is_function or is_expectation or is_shown or is_nested) and not is_bare and not opening.gap
        is_likely |= bool(letter.primes) and stem in _VARYING_LETTERS and not opening.gap and stem not in chain.bare
        if is_likely and (
            stem in ("f", "F", "phi", "Gamma", "O") or is_shown or (is_expectation and opening.text == "[")
        ):
            return True
    weight = Weight.FAIR if is_likely or is_function else Weight.FAINT
    return reader.either(is_likely, f"with {stem} as a function", f"with {stem} as a factor", weight)


def _is_lone(tokens: list[Token]) -> bool:
    """One name or one number. Nobody brackets such a factor, unless to put a value in."""
    shape = "".join({"digit": "1", "letter": "a"}.get(token.kind, token.text) for token in tokens)
    return bool(re.fullmatch(r"-?(a(_([a1]|\{[a1]+\}))?'*|[1.]+|\\infty)", shape))


def _takes_open_argument(reader: BookParser, letter: _Letter) -> bool:
    """Old books write φx for φ(x)."""
    following = reader.peek()
    if letter.stem not in _FUNCTION_LETTERS or following.kind not in ("letter", "digit") or reader.at_differential():
        return False
    is_usual = letter.stem in reader.conventions.open_functions
    if following.gap or not (is_usual or letter.stem in reader.chain.functions):
        return False
    return reader.either(is_usual, f"with {letter.stem} as a function", f"with {letter.stem} as a factor")


def _application(reader: BookParser, letter: _Letter) -> Term:
    name, pattern = letter.name, ""
    if reader.peek().text in BRACKETS:
        inside = reader.enclosed()
        reader.index += len(inside) + 2
        pattern, args = _parts(reader, inside)
    elif letter.font == OPERATOR:
        args = [open_argument(reader, name, reader.factor())]
    else:
        args = [reader.factor() if reader.peek().kind == "digit" else _quantity(reader, _stem(reader))]
    order = letter.primes + letter.dots
    if len(args) == 1 and not (order or pattern):
        if name == "o":
            raise Unreadable("remainder: o(…)")
        if name in ("O", "cal O", "Gamma") and name not in reader.chain.functions:
            return call("gamma", *args) if name == "Gamma" else Term("order", tuple(args))
    if len(letter.indices) == 1 and letter.indices[0].op == "number" and not letter.stem.endswith("^"):
        name, letter.indices = name + letter.indices[0].name, []
    args = [*letter.indices, *args]
    if pattern or len(args) > 1:
        name, order = name + "'" * order + (f"({pattern})" if pattern else ""), 0
    return Term("apply", tuple(args), name, order) if args else symbol(name)


def _quantity(reader: BookParser, letter: _Letter) -> Term:
    if letter.dots and letter.indices and letter.stem[0] in "ase":
        # An actuary's dots mark an annuity or an expectation of life.
        letter.stem, letter.dots = f"{'d' * letter.dots}ot {letter.stem}", 0
    are_variables = bool(letter.indices) and all(index in map(symbol, "xyzt") for index in letter.indices)
    may_be_partial = are_variables and not letter.primes and r"\partial" in reader.chain.spelling
    if may_be_partial and reader.perhaps("with subscripts as partial derivatives"):
        return reduce(partial, letter.indices, symbol(letter.stem))
    is_derivative = not letter.primes or _are_primes_derivatives(reader, letter)
    if not is_derivative:
        letter.stem, letter.primes = letter.stem + "'" * letter.primes, 0
    if letter.indices in ([symbol("t")], [symbol("x")]) and letter.primes:
        return Term("apply", tuple(letter.indices), letter.name, letter.primes)
    term = Term("apply", tuple(letter.indices), letter.name) if letter.indices else _constant(reader, letter)
    for by in [""] * letter.primes + ["t"] * letter.dots:
        term = prime(term, by)
    return term


def _are_primes_derivatives(reader: BookParser, letter: _Letter) -> bool:
    primed = set(re.findall(r"(\S+) '", reader.chain.spelling))
    is_likely = (
        letter.stem in reader.chain.functions
        or letter.indices == [symbol("t")]
        or (letter.stem in _VARYING_LETTERS and primed <= {*_VARYING_LETTERS, ")", "}"} and not {"x", "y"} <= primed)
    )
    return reader.either(is_likely, "with primes as derivatives", "with primed letters as new names", Weight.STRONG)


def _constant(reader: BookParser, letter: _Letter) -> Term:
    stem, spelling = letter.stem, reader.chain.spelling
    if letter.primes or letter.dots or stem in reader.shared.indices:
        return symbol(stem)
    if stem == "pi":
        is_defined = re.match(r"pi = (?!3|.*\b(?:\\int|\\sum|\\lim|a?tan|asin)\b)", spelling)
        return symbol(stem) if is_defined and reader.perhaps("with pi as a letter") else PI
    if stem not in ("e", "epsilon"):
        return symbol(stem)
    is_base = re.search(rf"(?<!\S){stem} \^ (?!\d|\{{ \d \}}|\\dagger)|log _ (\{{ )?{stem}\b", spelling)
    notes = f"with {stem} as the base of natural logarithms", f"with {stem} as a letter"
    if stem == "epsilon":
        is_usual = reader.conventions.has_epsilon_base
        if is_usual and is_base:
            return E
        return E if (is_usual or is_base) and reader.either(is_usual, *notes) else symbol(stem)
    if is_base or letter.font == "upright":
        return E
    others = reader.chain.bare - {"e", "pi"}
    is_analytic = re.search(r"\\int|\\sum|\\lim|log|ln|exp|!", spelling)
    is_letter = not is_analytic and bool(others & {*"cdf"} or (others and reader.conventions.has_eccentricity))
    return E if reader.either(not is_letter, *notes, Weight.FAINT) else symbol(stem)


def is_vinculum(reader: BookParser) -> bool:
    """Whether a bar stands over a sum, in place of brackets."""
    is_bar = reader.peek().text in (r"\bar", r"\underline")
    if not is_bar or reader.peek(1).text != "{" or not (inside := reader.enclosed(1)):
        return False
    return len(reader.split(inside, *SIGNS, ELLIPSIS)) > 1 or inside[0].kind == "digit"
