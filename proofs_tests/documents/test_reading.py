from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from derivations.claims.about import About
from derivations.claims.claim import Verdict
from derivations.claims.results import Result
from derivations.documents.checking import check_document
from derivations.documents.loading import read_document
from derivations.errors import InputError


@pytest.fixture
def read(tmp_path):
    def statements(text, name="paper.tex", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return [statement for passage in read_document(tmp_path / name).passages for statement in passage.statements]

    return statements


def texts(statements):
    return ["".join(statement.text.split()) for statement in statements]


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
def test_every_kind_of_display_is_read_without_its_trimmings(read, text):
    assert texts(read(text)) == ["a=b"]


WORDS = (
    r"$$ $$ $$ $ \[ \] \\ & = = = < \approx \in , . ( ) { } x y t 0 1.5 + - y' y(t) y(0) u_{n+1} u_n u_0 f(x) \dot "
    r"\frac{dy}{dt} \int \quad \text{and} \text \label \implies \begin{align} \end{align} \def\a \a #1 let if so "
    r"\section \mathbb{N} $$y'=y$$ $$x=y+1$$ $$y=e^t$$ $$y(0)=1$$ $$y>0$$ $$u_{n+1}=u_n$$ $$u_n=n$$ $x=1$"
)
PIECES = [*WORDS.split(), "\n", "\n\n", "% rederive: check\n", "% rederive: given n in Z\n"]


@settings(derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck))
@given(st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from(["a.tex", "a.md"]), st.sampled_from(Verdict))
def test_any_text_gives_a_listing_or_an_input_error(tmp_path, pieces, name, verdict):
    (tmp_path / name).write_text(" ".join(pieces))
    with suppress(InputError):
        document = read_document(tmp_path / name)
        results, about, _ = check_document(document, About("a"), lambda claim, **_: Result(claim, verdict))
        assert results or about.unchecked or about.coverage.assumed
