import datetime
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

from numeric.decoding import UnreadableFile
from numeric.tabular import read_table

SHARED_DATA = Path(__file__).parents[3] / "shared" / "data"

PLAIN = "t,y\n1,2.50\n2,\n30,1234.5\n"
SAME_TABLE = {
    "plain": PLAIN,
    "semicolons and decimal commas": "t;y\n1;2,50\n2;\n30;1.234,5\n",
    "quoted decimal commas": '"t","y"\n"1","2,50"\n"2",""\n"30","1 234,5"\n',
    "quoted grouping": 't, y\n1, 2.50\n2,\n30, "1,234.5"\n',
    "tabs": "T\tY\n1\t2,50\n2\t\n30\t1\u00a0234,5\n",
    "trailing blank cells left out": "t,y\n1,2.50\n2\n30,1234.5",
    "aligned": " t        y\n 1     2.50\n 2\n30  1 234.5\n",
    "aligned with a title and a rule": "Growth of 3 cultures\n\n t       y\n--  ------\n 1    2,50\n 2\n30  1234,5\n",
    "single spaces": "t y\n1 2.50\n2 NA\n30 1,234.5\n",
    "commented header": "# made in 2020\n# t y\n1 2.50\n2 nan\n30 1234.5\n",
    "markdown": "# Table 1\n\n| **t** | y |\n|--:|:-:|\n| 1 | 2.50 |\n| 2 | |\n| 30 | 1234.5 |\n\nIn 2020, us.\n",
    "markdown without borders": "t | y\n--- | ---\n1 | 2.50\n2 | –\n30 | 1234.5\n",
    "code fence": f"```csv\n{PLAIN}```\n",
    "declared separator": "sep=;\nt;y\n1;2.50\n2;\n30;1234.5\n",
    "title with a comma": f"Growth, by day\n\n{PLAIN}",
    "title with a year": f"Census of Belgium, 1846\n{PLAIN}",
    "title that begins with a year": f"1846 census, 2\n{PLAIN}",
    "bare year as a title": f"1846,\n{PLAIN}",
    "export details": f"Source,Lab\nRows,3\nExported:,2020-01-01\n\n{PLAIN}",
    "units": "t,y\n(days),(mg)\n1,2.50\n2,\n30,1234.5\n",
    "bare units": "t,y\ndays,mg\n1,2.50\n2,\n30,1234.5\n",
    "group names": f"Culture,Culture\n{PLAIN}",
    "footnotes": f"{PLAIN}\nSource: census, 2020\n* provisional\n",
    "blank rows and columns": ",t,y,\n,,,\n,1,2.50,\n\n,2,,\n,30,1234.5,\n,,,\n",
    "repeated header": "t,y\n1,2.50\nt,y\n2,\n30,1234.5\n",
}


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "table.txt").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "table.txt", **options)

    return read


def values(table, name):
    return [cell.number and float(cell.number) for cell in table.column(name).cells]


@pytest.mark.parametrize("text", SAME_TABLE.values(), ids=SAME_TABLE)
def test_every_layout_gives_the_same_table(read, text):
    table = read(text)
    assert len(table.columns) == 2
    assert (values(table, "t"), values(table, "y")) == ([1, 2, 30], [2.5, None, 1234.5])
    assert table.column("y").cells[0].number.unit == Fraction(1, 100)
    assert table.warnings == ()


def test_a_cell_keeps_its_text_and_its_line(read):
    table = read('Deaths\n\n"age\ngroup",d\n0,5\n\n1-4,3\n85+,7\n')
    cells = table.column("age group").cells
    assert [(cell.text, cell.line) for cell in cells] == [("0", 5), ("1-4", 7), ("85+", 8)]
    assert cells[1].number is None


def test_words_may_label_the_first_and_last_rows(read):
    table = read("age,d\nunder one,5\n1,3\n2,4\n3,4\nover,7\n")
    assert values(table, "d") == [5, 3, 4, 4, 7]


def test_a_table_without_a_header_loses_no_row(read):
    assert values(read("1 10\n2 20\n3 30\n"), "2") == [10, 20, 30]


def test_years_may_head_columns(read):
    assert values(read("age,1933,2013\n0,5,6\n1,7,8\n"), "2013") == [6, 8]


def test_a_blank_cell_in_aligned_text_is_found_by_its_position(read):
    table = read(
        "age  living  new cases\n  0    1300\n  1                137\n  2     855         99\n  3     798    7\n"
    )
    assert (values(table, "living"), values(table, "new cases")) == ([1300, None, 855, 798], [None, 137, 99, 7])


def test_a_short_row_that_does_not_line_up_is_refused(read):
    with pytest.raises(UnreadableFile, match=r"line 3: .*write NA"):
        read("a b c\n1 200 3\n2 4\n30000 5 6\n")


def test_the_row_numbers_that_r_prints_do_not_shift_the_header(read):
    assert values(read("  t  obs\n1 1815 3627253\n2 1825 4024855\n"), "t") == [1815, 1825]


def test_letter_case_tells_columns_apart_only_where_it_must(read):
    table = read("Age,lx,Lx\n0,1,2\n")
    assert (values(table, "age"), values(table, "lx"), values(table, "Lx")) == ([0], [1], [2])
    with pytest.raises(UnreadableFile, match="columns 2 and 3"):
        table.column("LX")


def test_an_unknown_column_is_answered_with_the_known_ones(read):
    with pytest.raises(UnreadableFile, match="no column 'z'; the columns are t, y"):
        read(PLAIN).column("z")


@pytest.mark.parametrize("text", ["t y\n1 2\n2 3\n3 about 4\n", "t,y\n1,2\n2,3\n3;4\n", "t,y\n0;1\n1,2\n2,3\n"])
def test_a_garbled_first_or_last_row_is_not_dropped_silently(read, text):
    table = read(text)
    assert values(table, "y") == [2, 3]
    assert "was skipped" in table.warnings[0]


def test_export_details_are_not_taken_for_labelled_rows(read):
    assert values(read("Exported,2020-01-01\nRows,3\n\nname,y\na,2\nb,3\nc,4\n"), "y") == [2, 3, 4]


def test_a_heading_inside_the_table_is_skipped_aloud(read):
    table = read("t,y\n1,2\nAfter the war\n2,3\n")
    assert values(table, "y") == [2, 3]
    assert "line 3" in table.warnings[0]


@pytest.mark.parametrize("text", ["t\ty\n1\t3,929\n", "t;y\n1;3.929\n", "t;y\n1;3,929\n2;480\n", "t y\n1 3.929\n2 480"])
def test_an_ambiguous_number_is_named_with_the_way_to_settle_it(read, text):
    with pytest.raises(UnreadableFile, match=r"line 2: '3.929' is ambiguous.*--decimal"):
        read(text)


@pytest.mark.parametrize(("decimal", "expected"), [(".", 3929), (",", 3.929)])
def test_the_decimal_option_settles_an_ambiguous_number(read, decimal, expected):
    table = read("t\ty\n1\t3,929\n", decimal=decimal)
    assert (values(table, "y"), table.warnings) == ([expected], ())


@pytest.mark.parametrize(("other", "expected"), [("1,234,567", 3929), ("0,125", 3.929), ("2.5", 3929)])
def test_a_plain_number_settles_its_ambiguous_neighbour(read, other, expected):
    assert values(read(f"t\ty\n1\t3,929\n2\t{other}\n"), "y")[0] == expected


@pytest.mark.parametrize(
    ("text", "expected"), [("t;y\n1;3,929\n", 3.929), ('t,y\n1,"3,929"\n', 3929), ("t\ty\n1\t3.929\n", 3.929)]
)
def test_a_reading_by_custom_is_never_silent(read, text, expected):
    table = read(text)
    assert values(table, "y") == [expected]
    assert "ambiguous" in table.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "t,y\n1,2,5\n2,3,5\n3,4,5\n",
        "t,y\n1,929\n2,3,929\n3,5\n",
        "t y\n1 2 500\n2 3 700\n",
        "t y\n1790 3 929 214\n1800 5 308 483\n",
        "Title, here\n\nt,y\n1790,3,929,214\n1800,5,308,483\n",
    ],
)
def test_a_number_split_by_the_separator_is_refused(read, text):
    with pytest.raises(UnreadableFile, match="cells where the table has 2 columns"):
        read(text)


def test_an_unclosed_quotation_mark_does_not_swallow_rows(read):
    with pytest.raises(UnreadableFile, match="line 3: a quotation mark"):
        read('t,y\n1,2\n2,"3\n3,4\n4,5\n')


@pytest.mark.parametrize(("text", "cause"), [("", "empty"), ("t,y\n", "no row of numbers")])
def test_a_file_without_data_says_so(read, text, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(text)


@pytest.fixture
def workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("Data")
    for row in [["Title"], [], ["day", "y"], [datetime.date(2020, 3, 1), 2.5], [2, 1.234], [3, 0.1 + 0.2], [4, "7,5"]]:
        sheet.append([None, *row])
    sheet["C4"].number_format = "0.00"
    book.create_sheet("Other").append([7, 8])
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def test_a_workbook_gives_the_digits_that_it_shows(workbook):
    table = read_table(workbook)
    assert [cell.text for cell in table.column("y").cells] == ["2.50", "1.234", "0.3", "7,5"]
    assert values(table, "y") == [2.5, 1.234, 0.3, 7.5]
    assert (table.rows[0][0].text, table.rows[0][0].line) == ("2020-03-01", 4)


def test_a_sheet_can_be_chosen_by_name(workbook):
    assert values(read_table(workbook, sheet="other"), "2") == [8]


def test_a_damaged_workbook_is_refused(workbook):
    workbook.write_bytes(workbook.read_bytes()[:500])
    with pytest.raises(UnreadableFile, match="not a readable xlsx"):
        read_table(workbook)


@pytest.mark.skipif(not SHARED_DATA.is_dir(), reason="../shared/data is absent")
def test_every_public_data_file_is_read_whole():
    paths = [path for path in SHARED_DATA.iterdir() if path.suffix != ".md"]
    assert paths
    for path in paths:
        table = read_table(path)
        data_lines = [line for line in path.read_text().splitlines() if line.strip()[:1] in set("-0123456789")]
        assert (len(table.rows), table.warnings) == (len(data_lines), ()), path
        assert all(table.names)
        assert all(cell.number or cell.is_missing for row in table.rows for cell in row)


def test_a_table_in_another_code_page_keeps_its_numbers_and_warns_of_its_letters(tmp_path):
    (tmp_path / "table.csv").write_bytes("年份,人口\n1990,1143\n2000,1267\n".encode("gbk"))
    table = read_table(tmp_path / "table.csv")
    assert [cell.number.value for cell in table.columns[1].cells] == [1143, 1267]
    assert table.warnings[0].startswith("line 1: the text is neither UTF-8 nor Western European")
