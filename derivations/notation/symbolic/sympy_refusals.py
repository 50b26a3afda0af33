"""What to tell the caller about a sympy object that the notation has nothing for."""

from derivations.errors import InputError
from derivations.notation.symbolic.sympy_writer import Expression

_REAL = "every value is real here; state the real and the imaginary part as claims of their own"
_CASES = "make a claim of each case, with its condition as a given"
# By the name of a class, or of a class that it derives from.
_ADVICE = {
    **dict.fromkeys(("ImaginaryUnit", "re", "im", "arg", "conjugate", "exp_polar"), _REAL),
    **dict.fromkeys(("NaN", "ComplexInfinity"), "sympy has met something like 1/0; write the formula as text"),
    **dict.fromkeys(("Or", "Xor", "Implies", "Equivalent", "ITE", "Not"), _CASES),
    **dict.fromkeys(("MatrixExpr", "MatrixBase", "NDimArray"), "make a claim of each entry"),
    **dict.fromkeys(("Indexed", "Idx"), "write a sequence as Function('a')(n), with n an integer symbol"),
    **dict.fromkeys(("Quantity", "Prefix"), "divide the units out, or put a positive symbol for each"),
    "Piecewise": f"{_CASES}; real_root needs a symbol with real=True",
    "EulerGamma": "write -Integral(exp(-u)*log(u), (u, 0, oo))",
    "Catalan": "write Integral(atan(u)/u, (u, 0, 1))",
    "Lambda": "define a function as Eq(f(u), ...)",
    "Set": "use Integers, Naturals, Naturals0 or an Interval",
    "Function": "write it through the known functions, a Sum or an Integral, as .rewrite() may",
}


def refusal(part: Expression, cause: str) -> InputError:
    text = " ".join(str(part).split())
    return InputError(f"{text[:80]}{'…' if text[80:] else ''}: {cause}")


def unknown_kind(part: Expression, otherwise: str = "write it with symbols, numbers and functions") -> InputError:
    advice = next((_ADVICE[kind.__name__] for kind in type(part).__mro__ if kind.__name__ in _ADVICE), otherwise)
    return refusal(part, f"sympy's {type(part).__name__} cannot be read here; {advice}")
