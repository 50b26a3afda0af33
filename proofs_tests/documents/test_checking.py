import pytest

DECAY = r"$$\frac{dN}{dt} = -kN, \quad N(0) = N_0$$"


def test_a_new_name_is_assumed_and_used_in_what_follows(check):
    paper = check("$$s = a + b$$", "$$s^2 = a^2 + 2ab + b^2$$")
    assert (paper.assumed, paper.verdicts) == ([1], [(2, "proved")])


def test_a_definition_after_its_use_comes_first(check):
    paper = check(DECAY, r"$$N(t) = N_0 e^{-t/\tau}$$", r"where $\tau = 1/k$.")
    assert paper.verdicts == [(2, "proved")]


def test_a_closed_form_with_a_new_constant_must_satisfy_its_equation(check):
    paper = check("$$y'' + y = 0$$", r"$$y = A \cos x + B \sin x$$", "$$y(0) = A$$")
    assert paper.verdicts == [(2, "proved"), (3, "proved")]


@pytest.mark.parametrize("equation", [DECAY, r"$$\dot N = -kN$$"])
def test_a_wrong_closed_form_is_repaired_and_its_equation_is_not(check, equation):
    paper = check(equation, "$$N(t) = N_0 e^{kt}$$", "$$N(1/k) = N_0/e$$")
    assert paper.verdicts == [(2, "refuted"), (3, "proved")]
    assert paper.at(2).repairs[0].states.startswith("N(t) = N0*e^(-")


def test_closed_forms_of_one_display_solve_a_system_together(check):
    paper = check(r"$$\dot x = y, \quad \dot y = -x$$", r"$$x = \sin t, \quad y = \cos t$$")
    assert paper.verdicts == [(2, "proved"), (2, "proved")]


def test_a_recurrence_is_checked_like_a_differential_equation(check):
    paper = check("Let $u_0 = 0$ and", "$$u_{n+1} = 2u_n + 1.$$", "$$u_n = 2^n + 1$$", "$$u_3 = 7$$")
    assert paper.verdicts == [(3, "refuted"), (4, "proved")]


def test_a_slip_in_one_side_of_a_chain_is_reported_once(check):
    paper = check(
        r"$$\begin{aligned} (a+b)^2 &= (a+b)(a+b) \\", r"&= a^2 - 2ab + b^2 \\", r"&= a^2 + b(2a + b) \end{aligned}$$"
    )
    assert paper.verdicts == [(1, "proved"), (2, "refuted"), (3, "proved")]
    assert paper.at(2).repairs


def test_later_steps_pass_whether_or_not_they_carry_the_slip_on(check):
    paper = check("$$S = (a+b)^2 - b^2$$", "$$= a^2 - 2ab$$", "$$S/a = a - 2b$$", "$$S/a = a + 2b$$")
    assert paper.verdicts == [(2, "refuted"), (3, "proved"), (4, "proved")]
    assert "slip of line 2" in paper.at(3).reason
    assert not paper.at(4).reason


def test_a_slip_is_traced_through_a_substitution(check):
    lines = (
        r"$$\dot N = N(1 - N)$$",
        "Put $u = 1/N$.",
        r"$$\dot u = u + 1$$",
        "$$u = Ce^t - 1$$",
        "$$N = 1/(Ce^t - 1)$$",
    )
    assert check(*lines).verdicts == [(3, "refuted"), (4, "proved"), (5, "proved")]


@pytest.mark.parametrize(
    ("formula", "condition"),
    [
        (r"\sqrt{a^2 b} = a \sqrt{b}", "a > 0"),
        (r"\lim_{t \to \infty} e^{-kt} = 0", "k > 0"),
        (r"\sum_{k=0}^\infty q^k = \frac{1}{1-q}", "abs(q) < 1"),
        (r"\sqrt{(a - b)^2} = a - b", "a - b > 0"),
    ],
)
def test_an_unsaid_sign_is_a_condition_and_no_error(check, formula, condition):
    paper = check(f"$${formula}$$")
    assert paper.at(1).conditions[0] == condition
    assert paper.report.exit_status() == 0


def test_a_bound_in_the_text_makes_the_condition_needless(check):
    paper = check("For $a > 0$ we have", r"$$\sqrt{a^2} = a$$", r"and $$|b| = -b$$ for $b < 0$.")
    assert [(result.claim.given, result.claim.note) for result in paper.report.claims] == [
        (("a > 0",), ""),
        (("b < 0",), ""),
    ]


def test_a_sign_that_the_author_gave_is_not_overruled(check):
    assert check("For $a < 0$ we have", r"$$\sqrt{a^2} = a$$").refuted == [2]


@pytest.mark.parametrize(
    "lines",
    [
        ("$$x^2 - 5x + 6 = 0$$", "so", "$$x = 2$$"),
        ("$$PV = nRT$$", "$$x^2 + y^2 = r^2$$"),
        ("Solve", "$$2x + 3 = 5x$$"),
        ("The folium is", "$$x^3 + y^3 = 3xy$$"),
        ("$$f(x) = x^2$$", "$$f(x) = x^3$$", "$$f'(x) = 3x^2$$"),
        ("$$f(x) = x^2 - 4x$$", "$$f'(x) = 2x - 4 = 0$$"),
        ("$$y = a + b$$", "Now let", "$$y = b - a$$"),
        ("$$y = a + b$$", "$$y := b - a$$"),
        ("$$c = 2$$", "$$c = 3$$"),
        (r"$$\dot N = rN$$", r"$$\dot N = rN(1 - N/K)$$", "$$N = K/2$$"),
        (r"$$\dot N = rN(1 - N)$$", r"While $N \ll 1$,", "$$N = N_0 e^{rt}$$"),
        (r"$$e^{i\pi} = -1$$",),
        (r"$$(-1)^n x = -x \quad \text{for odd } n$$",),
        (r"$$1 \text{ m} = 100 \text{ cm}$$",),
        (r"$$\frac{\ln 2}{0.05} = \frac{0.693}{0.05}$$",),
        ("$$f(x) = x$$", r"$$f(x) = \begin{cases} 0 \\ 1 \end{cases}$$", "$$f(2) = 1$$"),
        ("$$4 < s u$$",),
        ("$$y = 2x + 1$$", "and the second line is", "$$y = 1 - 2x$$"),
        (r"$$\dot A = -kA$$", "With the other sign:", r"$$\dot A = kA$$"),
        ("$$M_{n+1} = r M_n$$", "$$M_0 = M_1 = M_2 = M_3$$"),
        ("$$f(x + y) = f(x) + f(y)$$",),
        ("We have", "$$4x + 20 = 2(x + 20)$$"),
        ("Continuity gives", r"$$\tan z = 1/z$$"),
        ("Comparing coefficients we find", "$$2A + B = A - B$$"),
        ("We get", "$$(x + 1)^2 = x^2 + 5$$", "so $x = 2$."),
        ("Then", "$$p = (1 - a)p + b(1 - p)$$"),
        ("$$f(x) = x^2$$", "$$g(x) = 4x$$", "The slopes agree:", "$$f'(x) = g'(x)$$"),
        (r"$$\dot k = s k^2 - d k$$", "At last we have", "$$s k^2 = d k$$"),
        ("At $x = 1$ it is level. We get", "$$(x - 3)(x + 1) = 0$$"),
        ("At $x = 1$ and $y = 2$ it is level.", "# Circles", "The circle is", "$$x^2 + y^2 = 25$$"),
        (r"$$A = \int_0^1 x^2 dx$$", "$$1 = A(x + 1) + B(x - 1)$$", "so", "$$A = 1/2$$"),
        ("$$g = 1 + v/c$$", "So for $v = 0.5c$ we find", "$$g = 1.5$$", "It doubles once", "$$g = 2$$"),
        ("$$E = m + v$$", "For light we have", "$$E = m v^2$$"),
        ("From there on we have", "$$2^n > n^2$$"),
        ("Modulo 2 we have", r"$$(a + b)^2 \equiv a^2 + b^2$$"),
        ("This gives", "$$0 = 1$$"),
        (r"$$a + b + c = \pi$$", r"$$\sin \pi = 0$$"),
        ("If $a > 1$ it grows, and if $a < 1$ it does not.", r"$$\sqrt{(a - 1)^2} = a - 1$$"),
    ],
    ids=lambda lines: " ".join(lines),
)
def test_definitions_and_conditions_raise_no_alarm_and_are_listed(check, lines):
    paper = check(*lines)
    assert paper.report.exit_status() == 0
    listed = {*paper.assumed, *paper.unchecked, *(line for line, _ in paper.verdicts)}
    assert listed == {count for count, line in enumerate(lines, 1) if "$" in line}


@pytest.mark.parametrize(
    "lines",
    [
        ("$$(a + b)^2 = a^2 + b^2$$",),
        (r"$$\sin^2 x - \cos^2 x = 1$$",),
        (r"$$\int x\,dx = x^2 + C$$",),
        (r"$$\sum_{k=1}^n k = \frac{n(n - 1)}{2}$$",),
        ("$$f(x) = x^3$$", "$$f'(x) = 2x^2$$"),
        ("Let", "$$s = a^2$$", "$$s + s = 3a^2$$"),
        ("$$f(x) = x^2 - 1$$", "$$f(x) = (x - 1)(x + 2)$$"),
        ("$$v = s/(K + s)$$", "$$1/v = K/s - 1$$"),
        ("$$PV = nRT$$", "so", "$$T = PVn/R$$"),
        (r"$$T = \ln 2 / r$$", "With $r = 0.02$,", "$$T = 36.7$$"),
        ("Hence", "$$(a + b)^2 = a^2 + b^2$$"),
        ("Recall the identity", r"$$\cos(a + b) = \cos a + \cos b$$"),
        ("We arrive at", "$$(x - 1)(x + 1) = x^2 + 1$$"),
        ("We have", r"$$a^2 + b^2 \le 2ab$$"),
        ("For $x > 0$ we have", "$$e^x > 1 + 2x$$"),
        ("With $x = 3$ we get", "$$x^2 + 1 = 11$$"),
        ("At $t = 0$ there are $N_0$ atoms.", DECAY, "$$N(t) = N_0 e^{-2kt}$$"),
    ],
    ids=lambda lines: " ".join(lines),
)
def test_a_slip_in_the_last_line_is_found(check, lines):
    assert check(*lines).refuted == [len(lines)]


def test_a_letter_that_was_defined_before_may_become_a_function(check):
    paper = check(r"$$v = \sqrt{G/r}$$", r"$$\frac{dv}{dt} = -v, \quad v(0) = 1$$", "$$v(t) = e^{-t}$$")
    assert paper.verdicts == [(3, "proved")]
    assert "G" not in " ".join(paper.at(3).claim.given)


def test_a_value_from_far_above_proves_no_inequality(check):
    assert check("At $x = 1$ it is level.", "", "It converges when", "$$|2x - 1| < 3$$").verdicts == []


def test_a_step_under_a_condition_names_it(check):
    paper = check("$$v = s/(K + s)$$", "When $s = K$,", "$$v = 1/2$$", "$$1/v = K/s + 1$$")
    assert paper.at(3).conditions[0] == "s = K"
    assert paper.at(4).claim.given == ()


def test_what_cannot_be_read_is_counted_and_listed_with_its_cause(check):
    paper = check(r"$$a = \foo b$$", r"$$1 + 1 = 2 \approx x y \approx z$$", "$$x^2$$")
    assert paper.unchecked[1] == r"not read: unknown command: \foo"
    assert paper.unchecked[3] == "not read: it states no relation"
    assert paper.unchecked[2] == "an approximation with no stated error"
    assert (paper.about.coverage.read, paper.about.coverage.formulas) == (3, 5)


def test_a_comment_adds_a_given(check):
    paper = check("% rederive: given a < 0", "% rederive: given $b = 2a$", r"\[ |b| = -2a \]", name="paper.tex")
    assert paper.verdicts == [(3, "proved")]


def test_a_given_that_cannot_be_read_is_an_error_with_its_line(check):
    paper = check("$$1 = 1$$", "<!-- rederive: given 2x > 0 -->")
    assert "paper.md:2: the given cannot be read" in paper.report.errors[0]
    assert paper.report.exit_status() == 2


def test_a_comment_resets_the_givens(check):
    paper = check("$$f(x) = x$$", "<!-- rederive: reset -->", "$$f(1) = 2$$")
    assert (paper.assumed, paper.verdicts) == ([1, 3], [])


def test_a_comment_forces_a_check(check):
    assert check("<!-- rederive: check -->", "$$x^2 + y^2 = 1$$", "$$z = 1$$").verdicts == [(2, "refuted")]


def test_a_comment_makes_an_assumption(check):
    paper = check("$$(a+b)^2 = a^2 + b^2$$ <!-- rederive: assume -->", "$$ab = 0$$")
    assert (paper.assumed, paper.refuted) == ([1], [])


def test_a_comment_skips_its_own_row_only(check):
    rows = (r"1 + 1 &= 3 \\ % rederive: skip", r"2 + 2 &= 5 \\", "% rederive: skip", "3 + 3 &= 7")
    paper = check(r"\begin{align}", *rows, r"\end{align}", name="paper.tex")
    assert (paper.refuted, paper.unchecked) == ([3], {2: "skipped by a comment", 5: "skipped by a comment"})


@pytest.mark.parametrize(
    "lines",
    [
        ("$$a_0 x^n + a_1 x^{n-1} + \\dots + a_n = 0$$",),
        ("$$l/r = 1 - e \\cos \\theta$$", "and so on the other branch", "$$-l/r = 1 - e \\cos \\theta$$"),
        ("Take $y = 4x^2 - 9x - 6$ and then $y = 6 + 9x - 4x^2$.",),
        ("Take $f(x) = 1/x$. Hence", "$$f(x) = 1/x^2$$"),
        ("$$y = x^2$$", "Hence", "$$dy = 2x \\, dx + (dx)^2$$"),
        ("Hence", r"$$da = \frac{da}{dx} dx + \frac{da}{dy} dy$$"),
        ("Hence", r"$$\int_a^b f(x) g(x) \, dx = f(\xi) \int_a^b g(x) \, dx$$"),
        (r"$$\int \frac{dx}{(x - p) \sqrt{(x - p)(x - q)}} = \frac{2}{q - p} \sqrt{\frac{x - q}{x - p}}$$",),
        ("$$y \\, dx + x \\, dy = 0$$", "Put", "$$F(x, y) = xy$$", "The solution is then", "$$F(x, y) = C$$"),
        ("$$y = \\pm \\sqrt{25 - x^2}$$", "So for $x = 3.57$ we get $y = 3.50$."),
    ],
    ids=lambda lines: " ".join(lines),
)
def test_what_only_looks_like_a_near_miss_raises_no_alarm(check, lines):
    assert check(*lines).refuted == []


@pytest.mark.parametrize(
    "lines",
    [
        (r"$$\frac{d}{dt}(m v) = 0$$",),
        (r"$$\frac{\partial}{\partial x}(u v) = 0$$",),
        (r"$$\frac{dy}{dx} = 1$$", r"$$\frac{d}{dx} f(y) = 0$$"),
        ("$$y = x^2$$", "$$y = x^2$$"),
        ("$$y = C e^x$$", "$$y = 2 e^{3x}$$"),
        (r"$$y \approx 1 + x$$", "$$y^2 = 1 + 2x + x^2$$"),
        ("**Example 1.** Let $s = 2a$.", "", "**Example 2.** Then", "$$s^2 = 4a^2$$"),
        ("$$s = 2a$$", r"$$s = \begin{pmatrix} 1 \\ 0 \end{pmatrix}$$", "$$s^2 = 4a^2$$"),
    ],
    ids=lambda lines: " ".join(lines),
)
def test_nothing_is_confirmed_from_itself_from_a_stale_premise_or_from_letters_held_fixed(check, lines):
    assert check(*lines).verdicts == []


def test_the_model_of_a_paper_serves_its_later_sections(check):
    paper = check("# Model", "$$R = b/(g + m)$$", "# Results", "Hence", "$$1/R = g/b + m/b$$")
    assert paper.verdicts == [(5, "proved")]


def test_a_second_derivative_is_taken_by_the_same_variable(check):
    assert check("$$y = A x^3$$", "$$y'' = 6 A x$$").verdicts == [(2, "proved")]


@pytest.mark.parametrize(
    ("task", "posed", "right", "wrong"),
    [
        ("Differentiate", "y = x^3 \\sin x", "3x^2 \\sin x + x^3 \\cos x", "3x^2 \\sin x - x^3 \\cos x"),
        ("Integrate", "x^2 + 4x", "\\frac{x^3}{3} + 2x^2 + C", "\\frac{x^3}{3} + 4x^2 + C"),
        ("Simplify", "(a + 3)(a - 5)", "a^2 - 2a - 15", "a^2 + 2a - 15"),
        ("Solve", "3(x - 2) = x + 4", "5", "4"),
    ],
)
def test_a_bare_answer_is_held_against_its_exercise(check, task, posed, right, wrong):
    exercises = (r"\section*{Exercises I}", f"{task} the following:", "", f"(1) ${posed}$", "", f"(2) ${posed}$")
    paper = check(
        *exercises, r"\section*{Answers to Exercises I}", f"(1) ${right}$.", "", f"(2) ${wrong}$.", name="a.tex"
    )
    assert paper.verdicts == [(8, "proved"), (10, "refuted")]


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{exercise} $(2x - 5) - (x - 4) + (x - 3) = x - 4$ \end{exercise}",
        r"\[\begin{array}{cc} 4 - 3 = +1. & 4 - (+3) = +1. \\ +4 + (+3) = +7. & 4 + 3 = 7. \end{array}\]",
        r"The square root of \[ \frac{5}{8} = \sqrt{0.625} \]",
        r"Here $3ab = 720$. Next \[ 3ab = 3 \times (380 \times 6) \]",
        r"\begin{align} -\frac{1}{2\pi} &\log(x^2 + y^2) = b \end{align} reduces to \[ x^2 + y^2 = e^{-2\pi b} \]",
        r"\begin{align} I &= \frac{\pi}{2} & \text{if } m > 0 \\ &= -\frac{\pi}{2} & \text{if } m < 0 \end{align}",
        r"Hence \[ [T(0) - 30] e^{Kt} + 30 = 30 - 25 e^{Kt} \]",
    ],
)
def test_the_layouts_and_exercises_of_a_school_book_raise_no_alarm(check, text):
    assert check(text, name="book.tex").refuted == []


def test_a_sign_lost_in_the_first_step_of_a_working_is_found(check):
    paper = check(r"Solve $$\frac{x}{4} - \frac{x - 2}{7} = x - 3$$", "Multiply by 28,", "$$7x - 4x + 8 = 28x + 84$$")
    assert paper.refuted == [3]


def test_a_letter_before_zero_is_the_function_that_its_chain_shows(check):
    paper = check(r"$$\frac{dA}{dt} = 2(A - 5)$$", "So", "$$A(t) = (A(0) - 5) e^{2t} - 5$$")
    assert paper.refuted == [3]


@pytest.mark.parametrize(
    "text",
    [
        r"Beginners often write $\frac{1}{2} + \frac{1}{3} = \frac{2}{5}$.",
        r"Test it: \[ 2^2 + 3 \cdot 2 = 12 \] No. So 2 is not a root.",
        r"We work modulo 7. Then \[ 3 \times 5 = 1. \]",
        r"Then \[ 3 \times 5 \equiv 1. \]",
        r"We shall take $\frac{100}{30} = 4$ days.",
        r"In the field $\mathbb{Z}_5$, \[ 2 \cdot 3 = 1. \]",
        r"In the scale of seven, $25 + 34 = 62$.",
        r"Simpson's rule gives \[ \int_0^1 \frac{dx}{1+x} = 0.6944. \]",
        r"Archimedes took $\pi = \frac{22}{7}$, and others $\pi = \sqrt{10}$.",
        r"The death rate is $\frac{450}{30000} = 15$ per thousand.",
        r"The length is $5 \times 8 = 3$ ft. 4 in., and the cost $7 \times 5 = 1$l. 15s.",
        r"Hence \[ AB \cdot CD + AD \cdot BC = AC \cdot BD. \]",
        r"Then \[ \frac{v^2}{2} = gs + C, \] so \[ v^2 = 2gs + C. \]",
        r"Then \[ 2\log y = x^2 + A, \] so \[ \log y = \frac{x^2}{2} + A. \]",
        r"Then \[ y - 3 = -Ce^{2x}, \] so \[ y = 3 + Ce^{2x}. \]",
        r"Therefore \[ (x + 2)(x + 3) = x^2 + 4x + 6, \] whence $x = 0$.",
        r"We have \[ xy = 0. \] Hence \[ x^2 + y^2 = (x - y)^2 + 7xy. \]",
        r"We get $\sin^{-1} \frac12 = 150^\circ$ and $\tan^{-1}(-1) = \frac{3\pi}{4}$.",
        r"The area is \[ \int_0^1 (x^2 - x)\,dx = \frac16 \] numerically.",
        r"Hence \[ 2x + 6 = 20, \] \[ 2x = 14. \] Again, \[ 3x = 27. \]",
    ],
)
def test_other_arithmetics_working_values_and_renamed_constants_raise_no_alarm(check, text):
    assert check(text, name="book.tex").refuted == []


@pytest.mark.parametrize(
    "lines",
    [
        ("We work modulo 7.", "", r"In the usual way $3 \times 5 = 16$."),
        (r"We have $\pi = 3.1461$.",),
        (r"We get $\tan^{-1}(-1) = \frac{\pi}{4}$.",),
        ("Let $f(x) = x^3 - 2x$.", "Then $f(-1) = -1$."),
        (r"Then $$\frac{y^2}{2} = \frac{x^2}{2} + 3x + C,$$", "so $$y^2 = x^2 - 6x + 2C.$$"),
    ],
    ids=lambda lines: " ".join(lines),
)
def test_those_excuses_reach_no_further(check, lines):
    assert check(*lines).refuted == [len(lines)]


@pytest.mark.parametrize(
    "lines",
    [
        (r"So $\frac13 = 0.4$, $-\frac13 = -0.4$ and $1.5 = \sqrt2$.",),
        (r"$$AB \cdot CD = AC \cdot BD$$",),
        ("$$(x + 2)(x + 3) = x^2 + 4x + 6$$", "", "Now $x = 7$."),
    ],
    ids=lambda lines: " ".join(lines),
)
def test_a_wrong_rounding_a_product_of_segments_and_a_root_of_an_identity_are_not_confirmed(check, lines):
    assert "proved" not in dict(check(*lines).verdicts).values()


def test_a_figure_may_be_rounded_or_cut(check):
    paper = check(r"So $\frac23 = 0.66$, $\frac23 = 0.67$, $-\frac23 = -0.66$ and $0.66 = \frac23$.")
    assert paper.verdicts == [(1, "proved")] * 4


def test_a_bound_from_an_earlier_sentence_serves_an_improper_integral(check):
    paper = check("Let $s > c$. The rest is easy.", "We get", r"$$\int_0^\infty e^{(c - s)t} \, dt = \frac{1}{c - s}$$")
    assert paper.refuted == [3]
