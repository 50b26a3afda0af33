r"""Known functions in LaTeX, and how far an argument without brackets reaches, as in \sin 2x \cos x."""

from derivations.errors import InputError, located
from derivations.notation import reading
from derivations.notation.latex.latex_names import DOTS
from derivations.notation.latex.latex_operators import OPERATORS
from derivations.notation.latex.latex_parser import Reader
from derivations.notation.names import INVERSES, TRIGONOMETRIC
from derivations.notation.terms import Term, call

_BRACKETS = ("(", "[", r"\{")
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
        return (reader.argument(),)
    if opening not in _BRACKETS:
        return (_open_argument(reader, name),)
    args = reader.bracketed()
    if name == "log" and args[0].args and args[0].op != "apply" and reader.peek().text in ("^", "!"):
        raise reader.error(r"is this inside the logarithm or outside? Write \ln((…)^2) or (\ln(…))^2")
    return args


def _open_argument(reader: Reader, name: str) -> Term:
    term = reader.signed()
    while reader.at_factor() and not _starts_next_factor(reader, term):
        token = reader.peek()
        if token.gap or token.kind != "letter":
            raise reader.error(_UNCLEAR_END)
        term = reader.times_next(term)
    if name in TRIGONOMETRIC and reader.peek().text == "/" and reader.peek(1).kind == "digit":
        raise reader.error(_UNCLEAR_END)
    return term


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
