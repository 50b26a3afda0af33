import re

import pytest

from derivations.errors import InputError
from derivations.notation.latex.latex_reader import Letters, read_latex, survey
from derivations.notation.plain.plain_writer import plain_formula


def read(text, *context):
    letters = Letters()
    for earlier in (*context, text):
        survey(f"${earlier}$", letters)
    return "; ".join(map(plain_formula, read_latex(f"${text}$", letters)))


def cases(table):
    return [tuple(map(str.strip, line.split(" ⟶ "))) for line in table.strip().splitlines()]


PRODUCTS = r"""
a y (m-y) ⟶ a*y*(m - y)
\frac{dy}{dt} = a y (m-y) ⟶ diff(y, t) = a*y*(m - y)
\dot I = \beta I(N - k) ⟶ I' = beta*I*(N - k)
2\pi r ⟶ 2*pi*r
n(n+1)(2n+1) ⟶ n*(n + 1)*(2*n + 1)
a(b + c) ⟶ a*(b + c)
a \cdot b \times c \div g ⟶ a*b*c/g
P(1.05)^n ⟶ P*1.05^n
n2^n ⟶ n*2^n
-x^2 ⟶ -x^2
e^{-x^2/2\sigma^2} ⟶ e^(-x^2/(2*sigma^2))
a/b \cdot c ⟶ a/b*c
bN - dN ⟶ b*N - d*N
k[S][E] ⟶ k*S*E
x_1(1 - x_1) ⟶ x1*(1 - x1)
"""
APPLICATIONS = r"""
y(t) ⟶ y(t)
y(0) = y_0 ⟶ y(0) = y0
y(t+1) - y(t) ⟶ y(t + 1) - y(t)
y(t)(1 - y(t)) ⟶ y(t)*(1 - y(t))
f(x + h) ⟶ f(x + h)
f\left(\frac{a+b}{2}\right) ⟶ f((a + b)/2)
g(-x) = -g(x) ⟶ g(-x) = -g(x)
\dot x = f(x) ⟶ x' = f(x)
\dot y = -y(t - \tau) ⟶ y' = -y(t - tau)
N(t_{1/2}) ⟶ N(t_half)
f(x^*) ⟶ f(x_star)
y^2(t) ⟶ y(t)^2
H(u, v) ⟶ H(u, v)
"""
FRACTIONS = r"""
\frac{a}{b} + \dfrac{a}{b} + \tfrac ab ⟶ a/b + a/b + a/b
\frac12 x ⟶ 1/2*x
\frac1{x+1} ⟶ 1/(x + 1)
{a + 1 \over b} ⟶ (a + 1)/b
{n \choose k} = \binom nk ⟶ binomial(n, k) = binomial(n, k)
\frac{d}{d + 1} ⟶ d/(d + 1)
\frac{d_1}{d_2} ⟶ d1/d2
\frac{b}{dN} ⟶ b/(d*N)
\sqrt2 x ⟶ sqrt(2)*x
\sqrt[3]{x} ⟶ cbrt(x)
\sqrt[n]{x} ⟶ x^(1/n)
"""
BRACKETS = r"""
\left( a + b \right) \bigl[ c - 1 \bigr] \Big\{ x \Big\} ⟶ (a + b)*(c - 1)*x
|x| |y| ⟶ abs(x)*abs(y)
\left| a \left| b \right| c \right| ⟶ abs(a*abs(b)*c)
\lvert x - 1 \rvert^2 ⟶ abs(x - 1)^2
|x|^2 ⟶ abs(x)^2
\lfloor x \rfloor + \left\lceil x \right\rceil ⟶ floor(x) + ceil(x)
\left( a \right. \\ \left. + b \right) c ⟶ (a + b)*c
\mu x \underbrace{\left(1 - \frac{x}{x_m}\right)}_{\text{a brake}} ⟶ mu*x*(1 - x/x_m)
c - \underbrace{a b}_\text{loss} ⟶ c - a*b
\boxed{x = 1} ⟶ x = 1
\displaystyle a\,b\;c\!x~y \label{eq:a} \tag*{1} . ⟶ a*b*c*x*y
"""
DERIVATIVES = r"""
\frac{\mathrm{d}P}{\mathrm{d}t} ⟶ diff(P, t)
\frac{{\rm d}P}{{\rm d}t} ⟶ diff(P, t)
\frac{\mathrm d^2 y}{\mathrm dt^2} ⟶ diff(diff(y, t), t)
\frac{\partial y}{\partial x} ⟶ diff(y, x)
\frac{d\ln N}{dt} ⟶ diff(log(N), t)
{dy \over dx} ⟶ diff(y, x)
dN_1/dt = r N_1 ⟶ diff(N1, t) = r*N1
d^2y/dx^2 ⟶ diff(diff(y, x), x)
\frac{d}{dx} x e^x + 1 ⟶ diff(x*e^x, x) + 1
\frac{d}{dx} 1/x ⟶ diff(1/x, x)
\frac{d}{dx}\left(x^2\right) \cdot x ⟶ diff(x^2, x)*x
\frac{dy}{dt}(t_0) ⟶ y'(t0)
\dot N + \ddot{x}_1 + \dot{x}^2 ⟶ N' + x1'' + x'^2
y'' + y^{\prime}(0) + y^{(4)}(t) ⟶ y'' + y'(0) + y''''(t)
x \frac{df}{dx}\Big|_{x=0} ⟶ x*at(diff(f, x), x, 0)
\left. x + x^2 \right|_{x=1} ⟶ at(x + x^2, x, 1)
"""
OPERATORS = r"""
\int_0^\infty e^{-x}\,dx ⟶ integral(e^(-x), x, 0, oo)
\int_0^1 x dx + 1 ⟶ integral(x, x, 0, 1) + 1
\int\limits_{a}^{b} (x + 1) \mathrm{d}x ⟶ integral(x + 1, x, a, b)
\int_1^2 \frac{dx}{x} ⟶ integral(1/x, x, 1, 2)
\int_1^2 \frac{x\,dx}{1 + x} ⟶ integral(x/(1 + x), x, 1, 2)
\int_0^1 dx\, x^2 ⟶ integral(x^2, x, 0, 1)
\int_0^T \frac{dy}{dt}\,dt ⟶ integral(diff(y, t), t, 0, T)
\int_0^T e^{-dt}\,dt ⟶ integral(e^(-d*t), t, 0, T)
\int_0^1 \int_0^x x y \,dy\,dx ⟶ integral(integral(x*y, y, 0, x), x, 0, 1)
\int_0^\pi \sin x\,dx ⟶ integral(sin(x), x, 0, pi)
\left[\frac{x^2}{2}\right]_0^1 ⟶ at(x^2/2, x, 1) - at(x^2/2, x, 0)
\int_0^1 a\,dx = a x \Big|_0^1 ⟶ integral(a, x, 0, 1) = at(a*x, x, 1) - at(a*x, x, 0)
[e^{-at}]_{t=0}^{\infty} ⟶ limit(e^(-a*t), t, oo) - at(e^(-a*t), t, 0)
\sum_{k=1}^{n} k^2 + 1 ⟶ sum(k^2, k, 1, n) + 1
\sum_{n \ge 0} x^n ⟶ sum(x^n, n, 0, oo)
\sum_{i=1}^n x_i ⟶ sum(x(i), i, 1, n)
\prod_{k=1}^n k \prod_{k=1}^m k ⟶ product(k, k, 1, n)*product(k, k, 1, m)
\lim_{x \to 0^+} x \ln x ⟶ limit(x*log(x), x, 0+)
\lim_{t \rightarrow +\infty} x(t) ⟶ limit(x(t), t, oo)
\lim_{n\to\infty} u_n ⟶ limit(u(n), n, oo)
1 + x + \mathcal{O}(x^2) ⟶ 1 + x + O(x^2)
"""
FUNCTIONS = r"""
\sin^2 x + \cos^2 x ⟶ sin(x)^2 + cos(x)^2
2 \sin 2x \cos \omega t ⟶ 2*sin(2*x)*cos(omega*t)
\sin x\, e^{x} ⟶ sin(x)*e^x
\sin{x} y ⟶ sin(x)*y
\cos x (1 + \sin x) ⟶ cos(x)*(1 + sin(x))
\cos\theta\,\dot\theta ⟶ cos(theta)*theta'
\sin x^2 + \sin(x)^2 ⟶ sin(x^2) + sin(x)^2
\tan^{-1} x ⟶ atan(x)
\ln 2/k ⟶ log(2)/k
\ln\ln x ⟶ log(log(x))
\ln|x| + \ln\frac{p}{q} ⟶ log(abs(x)) + log(p/q)
\log_{10} x + \log_2 8 ⟶ log10(x) + log(8)/log(2)
\mathrm{e}^{x} \exp\left\{-x\right\} ⟶ e^x*exp(-x)
\operatorname{erf}(x) \Gamma(n + 1) n! ⟶ erf(x)*gamma(n + 1)*factorial(n)
\max\{a, b\} ⟶ max(a, b)
"""
NAMES = r"""
V_{\max} + V_{max} + V_\text{max} + V_{\rm max} ⟶ V_max + V_max + V_max + V_max
K_\mathrm{M} L_\infty ⟶ K_M*L_oo
\lambda \varepsilon \Omega η ⟶ lambda*epsilon*Omega*eta
\hat\beta_1 \bar{x} N^* ⟶ beta_hat1*x_bar*N_star
x^2_0 + x_0^2 ⟶ x0^2 + x0^2
x₁ + x² ⟶ x1 + x^2
k_{-1} + k_1 + \lambda_+ ⟶ k_minus1 + k1 + lambda_plus
\Delta t ⟶ Deltat
\mathcal{R}_0 R ⟶ R0*R
u_{n+1} = 2 u_n + u_0 ⟶ u(n + 1) = 2*u(n) + u(0)
K_{t+1} = K_t / K_M ⟶ K(t + 1) = K(t)/K_M
N_{t+1} = N_t / N_{max} ⟶ N(t + 1) = N(t)/N_max
"""
NUMBERS_AND_RELATIONS = r"""
0{,}5 ⟶ 0.5
1\,000\,000 + 1{,}000{,}000 ⟶ 1000000 + 1000000
3.141\,592\,6 ⟶ 3.1415926
x \approx 1.50 \times 10^{-3} ⟶ x ~= 1.50*10^(-3)
0 < b \leq 1 ⟶ 0 < b <= 1
a, b \neq 0 ⟶ a != 0; b != 0
n \in \mathbb{Z} ⟶ n in Z
p \in (0,1] ⟶ 0 < p <= 1
p \in ]0, 1[ ⟶ 0 < p < 1
a &:= b \\ &= c ⟶ a = b = c
"""
REFUSED = r"""
x + \foo y ⟶ column 6: unknown command \foo
a \pm b ⟶ column 4: \pm stands for two formulas
1 + \cdots + n ⟶ \cdots leaves terms unsaid
(a + b ⟶ column 2: a bracket is never closed
a + ⟶ the formula ends too early
\frac{}{2} ⟶ the braces are empty
1/2x ⟶ column 5: a/b c can be read in two ways
1/n \sum_{k=1}^n k ⟶ a/b c can be read in two ways
x/2(1 + x) ⟶ a/b c can be read in two ways
-3\frac12 ⟶ column 4: a mixed number or a product?
x^12 ⟶ use braces
\log_10 x ⟶ use braces
0,5 ⟶ write a decimal comma as {,}
2 3 ⟶ two numbers follow each other
0.5 2 ⟶ two numbers follow each other
1.5e-3 ⟶ a power of ten, or a product?
5\,\mathrm{kg} ⟶ looks like a unit
9.81\,\mathrm{m/s^2} ⟶ looks like a unit
a = b \quad c = 1 ⟶ parts two formulas
a = b \\ c = 1 ⟶ parts two formulas
y = x \qquad (1) ⟶ parts two formulas
a \text{ and } b ⟶ words inside a formula
sin(x) ⟶ write \sin with its backslash
\sin\omega(t - s) ⟶ unclear where the function's argument ends
\sin \pi/2 ⟶ unclear where the function's argument ends
\ln 2\, t ⟶ unclear where the function's argument ends
\ln(1 + x)^n ⟶ inside the logarithm or outside?
\sin(a, b) ⟶ column 2: sin takes 1 argument
f^{-1}(x) ⟶ an inverse function or a reciprocal?
y^{(n)} ⟶ a power or a derivative?
dy = 2x dx ⟶ a differential can only be read
\frac{dy}{y} = a\,dt ⟶ a differential can only be read
\frac{dy}{y\,dt} ⟶ a differential can only be read
\frac{dy}{d\ln x} ⟶ a differential can only be read
\frac{d^2 y}{dx\,dt} ⟶ by one variable
\frac{d^2 y}{dx} ⟶ the orders of this derivative differ
\frac{d}{dx}(1 + x)(1 - x) ⟶ unclear how far the derivative reaches
\int x\,dx ⟶ this integral needs its limits
\int_0^1 x ⟶ this integral has no differential
\int_0^1 x\,dF(x) ⟶ by a plain variable
[a x]_0^1 ⟶ name the variable of this evaluation
\sum_{i=1}^n a_{ij} ⟶ only one index
1 + o(x^2) ⟶ o(…) is not known
E[X^2] ⟶ looks like an operator
\mathbb{E}(X) ⟶ unexpected \mathbb{E}
\mathbf{A} \mathbf{B} ⟶ a vector or a matrix
e^{\mathrm{i} x} ⟶ the imaginary unit
\phi + \varphi ⟶ two shapes
n!! ⟶ the double factorial
n \in \mathbb{N} ⟶ write other sets as bounds
0 < a, b < 1 ⟶ each item needs its own relation
"""
READ = (PRODUCTS, APPLICATIONS, FRACTIONS, BRACKETS, DERIVATIVES, OPERATORS, FUNCTIONS, NAMES, NUMBERS_AND_RELATIONS)


@pytest.mark.parametrize(("typed", "meant"), [case for table in READ for case in cases(table)])
def test_latex_is_read_as_it_was_meant(typed, meant):
    assert read(typed) == meant


@pytest.mark.parametrize(("typed", "message"), cases(REFUSED))
def test_what_has_no_single_reading_is_refused_with_its_cause(typed, message):
    with pytest.raises(InputError, match=re.escape(message)) as refusal:
        read(typed)
    assert str(refusal.value).startswith("column ")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("y(m - y)", "y*(m - y)"),
        ("y(t + 1)", "y(t + 1)"),
        (r"y(\ln 2 / k)", "y(log(2)/k)"),
        ("y(1 - k)", "y*(1 - k)"),
        (r"y\,(a + b)", "y*(a + b)"),
    ],
)
def test_another_formula_tells_that_a_letter_is_a_function(typed, meant):
    assert read(typed, r"\frac{dy}{dt} = y") == meant


@pytest.mark.parametrize("text", ["$x = 1$", "$$x = 1$$", r"\(x = 1\)", r" \[ x = 1 \] "])
def test_every_delimiter_is_known(text):
    assert plain_formula(read_latex(text, Letters())[0]) == "x = 1"


def test_a_missing_delimiter_is_named():
    with pytest.raises(InputError, match=r"column 7: the closing \$ is missing"):
        read_latex("$x = 1", Letters())
