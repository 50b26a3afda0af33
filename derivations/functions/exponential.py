"""The exponential, logarithms, roots and Lambert's W."""

from derivations.functions.entries import Branch, Function
from derivations.functions.libraries import acb, arb, balls, meromorphic, mpmath, numpy, scipy, sympy

ENTRIES = (
    Function(
        name="exp",
        latex=r"\exp",
        is_reserved=True,
        derivatives=("exp(x)",),
        inverse="log(x)",
        image=("x > 0",),
        direction=1,
        limits={"oo": "oo", "-oo": "0"},
        mpmath=mpmath.exp,
        sympy=sympy.exp,
        numpy=numpy.exp,
        arb=arb.exp,
        acb=meromorphic(acb.exp),
    ),
    Function(
        name="log",
        synonyms=("ln",),
        latex=r"\ln",
        is_reserved=True,
        domain=("x > 0",),
        outside="the logarithm of a number that is not positive",
        derivatives=("1/x",),
        inverse="exp(x)",
        direction=1,
        limits={"oo": "oo"},
        mpmath=mpmath.log,
        sympy=sympy.log,
        numpy=numpy.log,
        arb=arb.log,
        acb=acb.log,
    ),
    Function(
        name="log10",
        latex=r"\log_{10}",
        is_reserved=True,
        definition="log(x)/log(10)",
        mpmath=mpmath.log10,
        sympy=lambda x: sympy.log(x, 10),
    ),
    Function(
        name="sqrt",
        latex=r"\sqrt{%s}",
        is_reserved=True,
        domain=("x >= 0",),
        smooth=("x != 0",),
        derivatives=("1/(2*sqrt(x))",),
        inverse="x^2",
        image=("x >= 0",),
        direction=1,
        limits={"oo": "oo"},
        mpmath=mpmath.sqrt,
        sympy=sympy.sqrt,
        numpy=numpy.sqrt,
        arb=arb.sqrt,
        exact=balls.square_root,
        acb=lambda z, analytic: z.sqrt(analytic=analytic) if analytic or z.real < 0 else z.real_sqrt(False),
    ),
    Function(
        name="cbrt",
        latex=r"\sqrt[3]{%s}",
        is_reserved=True,
        definition="sign(x)*abs(x)^(1/3)",
        mpmath=lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x)),
        sympy=lambda x: sympy.real_root(x, 3),
    ),
    Function(
        name="lambertw",
        synonyms=("LambertW",),
        domain=("x >= -1/e",),
        smooth=("x != -1/e",),
        derivatives=("1/(exp(f(x))*(1 + f(x)))",),
        inverse="x*exp(x)",
        image=("x >= -1",),
        direction=1,
        values={"-1/e": "-1", "0": "0", "e": "1"},
        limits={"oo": "oo"},
        series="(-k)^(k - 1)/factorial(k)",
        facts=("f(x) < x if x != 0",),
        branches={
            -1: Branch(
                domain=("x >= -1/e", "x < 0"),
                smooth=("x != -1/e",),
                image=("x <= -1",),
                direction=-1,
                values={"-1/e": "-1", "-log(2)/2": "-log(4)"},
                limits={"0": "-oo"},
            )
        },
        mpmath=mpmath.lambertw,
        sympy=sympy.LambertW,
        numpy=lambda x, branch=0: numpy.where((w := scipy.lambertw(x, branch)).imag == 0, w.real, float("nan")),
        arb=arb.lambertw,
        # Arb's "middle" branch continues the lower real one to both sides of the axis.
        acb=lambda z, branch=0, *, analytic: (
            z.lambertw(branch, middle=bool(branch))
            if z.real > -arb(-1).exp() and (z.real < 0 or not branch)
            else acb("nan")
        ),
    ),
)
