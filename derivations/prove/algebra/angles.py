"""Sines and cosines as generators. Sums and multiples of angles are expanded, and sin^2 becomes 1 - cos^2."""

from fractions import Fraction

from flint import fmpz_poly

from derivations.notation.terms import PI, call, number
from derivations.prove.algebra.exponentials import common_unit, rational_power, summands
from derivations.prove.algebra.field import Field, Generator
from derivations.prove.algebra.polynomials import monomial, monomials
from derivations.prove.algebra.ratios import Ratio

# The cosine and the sine of one angle.
Turn = tuple[Ratio, Ratio]
_HALF = Fraction(1, 2)
_SQUARED_COSINES = {Fraction(0): 4, Fraction(1, 6): 3, Fraction(1, 4): 2, Fraction(1, 3): 1, _HALF: 0}


def pi(field: Field) -> Ratio:
    return field.generator("pi", (), lambda: PI).ratio


def turn(field: Field, angle: Ratio) -> Turn:
    result = Ratio(1), Ratio(0)
    for share, part in summands(field, angle):
        result = _added(field, result, _turn_of_part(field, part, share))
    return result


def _added(field: Field, first: Turn, second: Turn) -> Turn:
    (a, b), (c, d) = first, second
    return field.reduce(a * c - b * d), field.reduce(a * d + b * c)


def _multiple(field: Field, step: Turn, times: int) -> Turn:
    result = Ratio(1), Ratio(0)
    for _ in range(abs(times)):
        result = _added(field, result, step)
    return result[0], result[1] if times > 0 else -result[1]


def _turn_of_part(field: Field, part: Ratio, share: Fraction) -> Turn:
    half_turns = part / pi(field)
    if half_turns.rational == 1 and share.denominator <= 60:
        return _cosine_of_pi_times(field, share), _cosine_of_pi_times(field, _HALF - share)
    if share.denominator == 1 and field.is_integer(half_turns):
        return _parity(field, half_turns) ** (share.numerator % 2), Ratio(0)
    inverse = field.single(part)
    if inverse and inverse.kind in ("asin", "atan") and share.denominator == 1 and abs(share) < 50:
        x = inverse.args[0]
        if inverse.kind == "asin":
            return _multiple(field, (rational_power(field, Ratio(1) - x * x, _HALF), x), int(share))
        scale = rational_power(field, Ratio(1) + x * x, -_HALF)
        return _multiple(field, (scale, x * scale), int(share))

    def create(unit: Fraction) -> Generator:
        angle = field.term(part * Ratio(unit))
        cosine, sine = field.add_all([(name, call(name, angle)) for name in ("cos", "sin")], (part,), unit=unit)
        field.relate(sine, 2, (Ratio(1) - cosine.ratio**2).above)
        return cosine

    cosine, old = common_unit(field.matching("cos", part), share, create)
    step = cosine.ratio, field.generators[cosine.index + 1].ratio
    if old:
        values = _multiple(field, step, int(old.unit / cosine.unit))
        field.replace(field.generators[old.index + 1], values[1])
        field.replace(old, values[0])
    return _multiple(field, step, int(share / cosine.unit))


def _parity(field: Field, whole: Ratio) -> Ratio:
    """(-1)^whole for a polynomial in integers. Exponents do not matter, nor do terms with an even coefficient."""
    result = Ratio(1)
    for coefficient, exponents in monomials(whole.above):
        if coefficient % 2 and not exponents:
            result = -result
        elif coefficient % 2:
            product = Ratio(monomial(dict.fromkeys(exponents, 1)))
            item = field.generator("parity", (product,), lambda count: call("cos", PI * count))
            item.is_integer = True
            field.relate(item, 2, Ratio(1).above)
            result = field.reduce(result * item.ratio)
    return result


def _cosine_of_pi_times(field: Field, share: Fraction) -> Ratio:
    share = abs((share + 1) % 2 - 1)
    if share > _HALF:
        return -_cosine_of_pi_times(field, 1 - share)
    if share in _SQUARED_COSINES:
        return rational_power(field, Ratio(_SQUARED_COSINES[share]), _HALF) / Ratio(2)

    def create(unit: Fraction) -> Generator:
        item = field.add(
            "cyclotomic", (), call("cos", PI / number(unit.denominator)), unit=Fraction(1, unit.denominator)
        )
        # FLINT gives the minimal polynomial of 2*cos(2*pi/n).
        minimal = fmpz_poly.cos_minpoly(2 * unit.denominator)
        degree = minimal.degree()
        lower = sum((Ratio(int(minimal[k]) * 2**k) * item.ratio**k for k in range(degree)), Ratio(0))
        field.relate(item, degree, (-lower / Ratio(2**degree)).above)
        return item

    item, old = common_unit(field.matching("cyclotomic"), Fraction(1, share.denominator), create)
    if old:
        field.replace(old, _chebyshev(field, item.ratio, int(old.unit / item.unit)))
    return _chebyshev(field, item.ratio, int(share / item.unit))


def _chebyshev(field: Field, cosine: Ratio, times: int) -> Ratio:
    previous, current = Ratio(1), cosine
    for _ in range(times - 1):
        previous, current = current, field.reduce(Ratio(2) * cosine * current - previous)
    return current


def inverse_angle(field: Field, name: str, argument: Ratio) -> Ratio:
    """asin or atan. Both are odd."""
    if argument.above.leading_coefficient() < 0:
        return -inverse_angle(field, name, -argument)
    square = field.reduce(argument * argument).rational
    if square is not None and field.knowledge.shows(">=", argument):
        sine_squared = square if name == "asin" else square / (1 + square)
        for share, cosine_squared in _SQUARED_COSINES.items():
            if 4 - cosine_squared == 4 * sine_squared:
                return pi(field) * Ratio(share)
    return field.generator(name, (argument,), lambda inner: call(name, inner)).ratio
