import re
import shutil
import subprocess
from html.parser import HTMLParser
from urllib.parse import urlsplit

import pytest

from derivations.errors import InputError
from derivations.files.sources import load
from derivations.render.edition.folder import MANIFEST, write_folder
from derivations.render.edition.mathml import compared
from derivations.render.edition.plans import plan_of
from derivations.render.edition.site import slug

# Together, so that the edition is written once.
pytestmark = pytest.mark.xdist_group("edition")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def values(self, *names):
        return [attrs[name] for _, attrs in self.tags for name in names if name in attrs]


@pytest.fixture(scope="module")
def site(run, work, tmp_path_factory):
    out = tmp_path_factory.mktemp("edition")
    result = run("report", work, "--out", out, "--jobs", 1, "--examples", 3)
    assert result.exit_code == 0, result.output
    return out


@pytest.fixture(scope="module")
def pages(site):
    return {path.relative_to(site).as_posix(): Page(path.read_text("utf-8")) for path in site.rglob("*.html")}


def test_every_link_leads_to_a_file_of_the_edition(site, pages):
    links = [(site / name, urlsplit(link)) for name, page in pages.items() for link in page.values("href", "src")]
    assert len(links) > 50
    for path, link in (pair for pair in links if pair[1].scheme != "data"):
        target = (path.parent / link.path).resolve() if link.path else path
        assert not link.netloc
        assert target.is_file()
        assert not link.fragment or link.fragment in pages[target.relative_to(site).as_posix()].values("id")


def test_a_users_text_stays_text(pages, hostile):
    assert hostile in pages["notes/claims/square.html"].text
    for page in pages.values():
        assert [attrs.get("src", "")[-10:] for tag, attrs in page.tags if tag == "script"] == ["edition.js"]


def test_no_page_names_a_folder_of_the_machine(site, work):
    assert not [path for path in site.rglob("*.html") if str(work.parent) in path.read_text("utf-8")]


def test_sections_come_in_the_order_of_their_numbers(site):
    assert re.findall("<h2>§(.*)</h2>", (site / "notes/index.html").read_text("utf-8")) == ["1", "2", "3", "10"]


def test_a_claim_has_its_evidence_and_its_latex(pages):
    page = pages["notes/claims/square.html"]
    assert page.values("data-latex") == [rf"(a + b)^{{2}} = a^{{2}} {sign} 2 a\,b + b^{{2}}" for sign in "-+"]
    assert all(words in page.text for words in ("refuted", "It fails at", "proved", "The sides agree at"))


def test_the_coverage_counts_each_verdict_and_no_correction(site):
    cells = re.findall(r'<td data-name="(\w+)">(?:<a [^>]*>)?(\d+)', (site / "index.html").read_text("utf-8"))
    assert dict(cells) == {"Claims": "2", "Proved": "1", "Refuted": "1", "Misprints": "1"}


def test_an_authors_error_is_a_finding(pages):
    assert "notes/claims/square.html" in pages["index.html"].values("href")


def test_a_wrong_cell_leads_to_its_suggested_value(pages):
    page = pages["notes/tables/squares.html"]
    assert [attrs["href"] for _, attrs in page.tags if "data-cell" in attrs] == ["#cell-4-y"]
    assert re.search(r"Printed\s*61\s*Suggested\s*16 \(sure", page.text)


def test_a_figure_says_that_it_mends_a_misprint(pages):
    assert "suggested value for 1 misprinted cell" in pages["notes/index.html"].text


@pytest.mark.parametrize(
    ("printed", "corrected", "marked"),
    [
        ("y = e^{-x}", "y = e^{x}", (["−"], [])),
        ("y = a + 2 b", "y = a + 3 b", (["2"], ["3"])),
        (r"v = a - \frac{1}{b}", r"v = \frac{a - 1}{b}", (["a", "−"], ["a", "−"])),
    ],
)
def test_only_the_difference_is_marked(printed, corrected, marked):
    assert tuple(re.findall(r'"changed">([^<]*)', side) for side in compared(printed, corrected)) == marked


def test_ids_get_distinct_and_harmless_file_names():
    names = [slug(name) for name in ("a-b", "A-b", "a b", "../a-b", "", "nul", "é" * 300)]
    assert names[0] == "a-b"
    assert len(set(names)) == len(names)
    assert all(re.fullmatch("[a-z0-9~-]{1,80}", name) and name != "nul" for name in names)


@pytest.mark.parametrize(("query", "left"), [("show=refuted", ["refuted"]), ("q=DOUBLING", ["proved"])])
def test_the_filter_and_the_search_work_in_a_browser(site, tmp_path, query, left):
    if not (browser := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", f"--user-data-dir={tmp_path}"]
    address = f"{(site / 'notes/index.html').as_uri()}?{query}"
    dom = subprocess.run([browser, *flags, "--dump-dom", address], capture_output=True, check=True, encoding="utf-8")
    entries = [attrs for _, attrs in Page(dom.stdout).tags if "data-kind" in attrs]
    assert [attrs["data-kind"] for attrs in entries if "hidden" not in attrs] == left


def test_an_earlier_edition_is_not_replaced_unasked(run, work, site):
    result = run("report", work, "--out", site)
    assert result.exit_code == 2
    assert "add --overwrite" in result.stderr


def test_an_unreadable_target_writes_nothing(run, tmp_path):
    assert run("report", tmp_path / "missing.toml", "--out", tmp_path / "out").exit_code == 2
    assert not list(tmp_path.iterdir())


def test_overwriting_removes_stale_pages_and_keeps_other_files(tmp_path):
    write_folder(tmp_path, {"index.html": b"old", "gone/claims/a.html": b""}, overwrite=False)
    (tmp_path / "mine.txt").write_text("mine")
    write_folder(tmp_path, {"index.html": b"new"}, overwrite=True)
    assert {path.name for path in tmp_path.iterdir()} == {MANIFEST, "index.html", "mine.txt"}
    assert (tmp_path / "index.html").read_text() == "new"


@pytest.mark.parametrize("overwrite", [False, True])
def test_someone_elses_file_is_never_replaced(tmp_path, overwrite):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError):
        write_folder(tmp_path, {"a.css": b"", "index.html": b"new"}, overwrite=overwrite)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_damaged_list_of_files_removes_nothing_outside_the_folder(tmp_path):
    (outside := tmp_path / "kept.txt").write_text("mine")
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / MANIFEST).write_text(f"../kept.txt\n{outside}\n")
    write_folder(tmp_path / "out", {"index.html": b""}, overwrite=True)
    assert outside.exists()


FIGURE = '[[figure]]\nid = "f"\ntitle = "F"\nx_range = [0, 1]\n'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[[finding]]\ntitle = "T"\nclaim = "sqare"', "edition.toml:1: unknown claim sqare; did you mean square"),
        ("letters = { eps = '\\input' }", "is not a name"),
        (FIGURE + 'series = [{ column = "squares.z" }]', "unknown column z"),
        (FIGURE + 'series = [{ column = "squares.y", methods = ["Jul"] }]', "did you mean Jull"),
        (FIGURE + 'series = [{ claim = "square", variable = "a" }]', "needs b"),
        (FIGURE + 'series = [{ claim = "square", variable = "a", formula = "log(-1 - a)" }]', "has no value"),
    ],
)
def test_a_fault_in_the_edition_file_is_refused_with_its_cause(write_work, tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        plan_of(*load([write_work(tmp_path / "notes", edition=text)]))


def test_one_file_of_a_larger_work_has_no_figures(write_work, tmp_path):
    folder = write_work(tmp_path / "notes", more='[[claim]]\nstates = "1 = 1"')
    assert [len(plan_of(*load([target])).figures) for target in (folder, folder / "more.toml")] == [1, 0]
