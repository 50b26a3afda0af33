from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from derivations.documents.checking import plan
from derivations.documents.document import places, read_document
from derivations.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{equation} a = b \end{equation}",
        r"\begin{equation*}\label{one} a = b . \end{equation*}",
        r"\begin{align} a &= b, \nonumber \end{align}",
        r"\begin{alignat}{2} a &= b \tag{3} \end{alignat}",
        r"\begin{gather*} a = b \\ \end{gather*}",
        r"\begin{eqnarray} a & = & b \; . \end{eqnarray}",
        r"\[ \boxed{a = b} \]",
        r"\[ a = b \qquad (2.1) \]",
        r"\[ a \overset{(1)}{=} b \]",
        r"$$\begin{aligned} a &= b && \text{by symmetry} \end{aligned}$$",
        r"\def\be{\begin{equation}}\def\ee{\end{equation}} \be a = b \ee",
    ],
)
def test_every_kind_of_display_is_read_without_its_trimmings(tmp_path, text):
    (tmp_path / "paper.tex").write_text(text)
    (part,) = read_document(tmp_path / "paper.tex").parts
    assert [place.printed for place in places(part.text)] == ["a = b"]


WORDS = (
    r"$$ $$ $$ $ \[ \] \\ & = = = < \approx \in , . ( ) { } x y t 0 1.5 + - y' y(t) y(0) u_{n+1} u_n u_0 f(x) \dot "
    r"\frac{dy}{dt} \int \quad \text{and} \text \label \implies \begin{align} \end{align} \def\a \a #1 let if so "
    r"\section \mathbb{N} $$y'=y$$ $$x=y+1$$ $$y=e^t$$ $$y(0)=1$$ $$y>0$$ $$u_{n+1}=u_n$$ $$u_n=n$$ $x=1$"
)
PIECES = [*WORDS.split(), "\n", "\n\n", "% rederive: check\n", "% rederive: given n in Z\n"]


@settings(derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck))
@given(st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from(["a.tex", "a.md"]))
def test_any_text_gives_an_entry_for_each_line_with_a_link_or_an_input_error(tmp_path, pieces, name):
    (tmp_path / name).write_text(" ".join(pieces))
    with suppress(InputError):
        for part in read_document(tmp_path / name).parts:
            assert {entry.place.line for entry in plan(part)} >= {place.line for place in places(part.text)}
