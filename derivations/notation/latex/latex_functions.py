r"""Known functions in LaTeX, and how far an argument without brackets reaches, as in \sin 2x \cos x."""

from derivations.errors import InputError, located
from derivations.notation import reading
from derivations.notation.doubts import Weight
from derivations.notation.latex.latex_names import DOTS
from derivations.notation.latex.latex_parser import Reader
from derivations.notation.latex.latex_reach import OPERATORS
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.names import INVERSES, TRIGONOMETRIC, split_name
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import Term, call

_BRACKETS = ("(", "[", r"\{")
_ANGLES = {"theta", "phi", "psi", "x", "y", "z", "t"}
_UNCLEAR_END = "it is unclear where the function's argument ends; put it in brackets"


def known_function(reader: Reader) -> Term:
    token = reader.take()
    name, base, power = token.text, None, None
    while reader.peek().text in ("_", "^") or reader.peek().kind == "superscript":
        mark = reader.take()
        if mark.text != "_":
            power = reader.argument() if mark.text == "^" else reading.superscript(mark.text)
        elif name == "log":
            base = reader.argument()
        else:
            raise located(f"\\{name} takes no subscript", reader.text, mark.position)
    if power and power.rational == -1:
        if f"a{name}" not in INVERSES:
            raise located(f"\\{name}^{{-1}} can be read in two ways", reader.text, token.position)
        name, power = f"a{name}", None
    args = _arguments(reader, name)
    try:
        if base and len(args) > 1:
            raise InputError("log takes 1 argument")
        is_decimal = base and base.rational == 10
        term = call("log10", *args) if is_decimal else reading.known_call(name, (*args, base) if base else args)
    except InputError as error:
        raise located(str(error), reader.text, token.position) from None
    return Term("pow", (term, power)) if power else term


def _arguments(reader: Reader, name: str) -> tuple[Term, ...]:
    opening = reader.peek().text
    if opening == "{" and reader.peek(len(reader.enclosed()) + 2).text != "^":
        args: tuple[Term, ...] = (reader.argument(),)
    elif opening in _BRACKETS:
        args = reader.bracketed()
    else:
        return (_open_argument(reader, name, reader.signed()),)
    if opening != "{" and name == "log" and args[0].args and args[0].op != "apply" and reader.peek().text in ("^", "!"):
        raise reader.error(r"is this inside the logarithm or outside? Write \ln((…)^2) or (\ln(…))^2")
    if name not in (*TRIGONOMETRIC, "log") or len(args) > 1:
        return args
    is_raised = name != "log" and args[0].op == "add" and reader.peek().text == "^"
    if is_raised and _is_inside(reader, name, args[0], "the exponent"):
        reader.take()
        return (Term("pow", (args[0], reader.argument())),)
    return (_open_argument(reader, name, args[0]),) if _is_multiple(reader, name, args[0]) else args


def _is_multiple(reader: Reader, name: str, bracket: Term) -> bool:
    r"""Whether a bracket is only the multiplier of the angle that follows, as in \sin (n + 1)\theta."""
    token = reader.peek()
    is_fraction = (token.text, reader.peek(1).text) == (r"\frac", "{")
    angle = next((mark for mark in reader.enclosed(1) if mark.kind == "letter"), token) if is_fraction else token
    is_multiplier = bracket.op in ("add", "div", "number") or (bracket.op == "mul" and not bracket.symbols & _ANGLES)
    if not is_multiplier or token.gap or angle.kind != "letter" or angle.text in ("d", "e"):
        return False
    is_likely = name != "log" and bracket.op == "add" and angle.text in {*_ANGLES, "pi", "alpha", "omega"}
    return _is_inside(reader, name, bracket, angle.text, is_likely=is_likely and _is_plain_multiplier(bracket, angle))


def _is_plain_multiplier(bracket: Term, angle: Token) -> bool:
    stems = {split_name(name)[0] for name in bracket.symbols}
    is_whole = stems <= set("jklmnpN")
    return is_whole or (angle.text in _ANGLES and not stems & _ANGLES and not bracket.has("apply", "call"))


def _is_inside(reader: Reader, name: str, argument: Term, part: str, *, is_likely: bool = False) -> bool:
    """Whether the argument goes on over the next part of the formula."""
    ways = ["end there", f"go on over {part}"][:: -1 if is_likely else 1]
    question = f"after {plain(argument)}, does the argument of {name} {ways[0]}, or {ways[1]}?"
    return is_likely != reader.doubts.takes_other(question, "Put the whole argument in brackets", Weight.FAINT)


def _open_argument(reader: Reader, name: str, term: Term) -> Term:
    while reader.at_factor() and not _starts_next_factor(reader, term):
        token = reader.peek()
        is_first_fraction = token.text == r"\frac" and reader.peek(-1).text in (")", "]", r"\}")
        if token.gap or (token.kind != "letter" and not is_first_fraction):
            raise reader.error(_UNCLEAR_END)
        if reader.peek(-1).text in ("theta", "phi") and not _is_inside(reader, name, term, token.text, is_likely=True):
            return term
        term = reader.times_next(term)
    is_dot = reader.peek().text == "*" and reader.peek(1).kind in ("letter", "digit")
    if is_dot and _is_inside(reader, name, term, "the multiplication signs"):
        while reader.peek().text == "*" and reader.peek(1).kind in ("letter", "digit"):
            reader.take()
            term = Term("mul", (term, reader.factor()))
        return _open_argument(reader, name, term)
    if reader.peek().text != "/":
        return term
    below = reader.peek(1)
    if name in TRIGONOMETRIC and below.kind == "digit":
        raise reader.error(_UNCLEAR_END)
    # Nobody means sin(x/x) by \sin x/x, while \cos 2\pi x/L is a wave of length L.
    if below.kind == "function" or (below.text in term.symbols and reader.peek(2).text != "_"):
        return term
    is_wave = name in TRIGONOMETRIC and "pi" in term.symbols and below.kind == "letter"
    if not _is_inside(reader, name, term, "the slash", is_likely=is_wave):
        return term
    reader.take()
    return Term(
        "div", (term, reader.factor() if is_wave and reader.peek(1).kind == "function" else reader.divisor(term))
    )


def _starts_next_factor(reader: Reader, argument: Term) -> bool:
    token, following = reader.peek(), reader.peek(1)
    if token.kind == "function" or token.text in (*OPERATORS, *DOTS) or (token.text, following.text) == ("e", "^"):
        return True
    if token.text == r"\frac":
        return reader.peek(2).text in ("d", r"\partial")
    # \cos x (1 + \sin x) is a product, but \sin\omega(t - s) is not.
    return token.text in _BRACKETS and (
        bool(token.gap) or any(mark.kind == "function" or mark.text in argument.symbols for mark in reader.enclosed())
    )
