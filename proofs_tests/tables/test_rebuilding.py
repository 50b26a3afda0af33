import pytest

from derivations.errors import InputError
from derivations.tables.rebuilding import rebuild_tables
from derivations.tables.results import Place
from derivations.tables.table_verdicts import check_tables


@pytest.fixture
def rebuild(read):
    def rebuild(data, *rules, digits=12):
        tables = read(f'[[table]]\nfile = "data.csv"\nrules = {list(rules)!r}', data=data)
        return rebuild_tables(tables, check_tables(tables), digits=digits)[0]

    return rebuild


def test_rounded_cells_are_not_used_for_later_ones(rebuild):
    table = rebuild("k,a,third,whole\n1,1,0.33,0.99", "third ~= a/3", "whole ~= 3*third", digits=30)
    assert table.columns == (("1",), ("0." + "3" * 30,), ("1",))
    assert table.primary == (Place("data", "1", "a"),)


def test_blank_cells_are_filled_where_a_rule_applies(rebuild):
    assert rebuild("k,a,gain\n1,5,\n2,7,2\n3,12,", "gain = a - a(k - 1)").columns[1] == (None, "2", "5")


def test_a_misprinted_input_is_corrected_first_and_reported(rebuild):
    table = rebuild("k,a,double,triple\n1,10,20,30\n2,71,34,51", "double = 2*a", "triple = 3*a")
    assert [column[1] for column in table.columns] == ["17", "34", "51"]
    assert [(slip.printed, slip.suggested) for slip in table.corrected] == [("71", "17")]


def test_a_cell_on_both_sides_is_solved_for(rebuild):
    table = rebuild("k,root\n2,1.41", "root ~= k/root", digits=40)
    assert (table.columns, table.primary) == ((("1.41421356237309504880168872420969807857",),), ())


def test_a_wrong_rule_computes_nothing(rebuild):
    data = "k,a\n" + "\n".join(f"{k},{k / 3:.2f}" for k in range(1, 9))
    assert rebuild(data, "a ~= k/4", "a ~= k/3", digits=4).columns[0][0] == "0.3333"


def test_rules_that_go_in_a_circle_leave_one_cell_as_input(rebuild):
    table = rebuild("k,a,b\n1,2.0,1.0", "a ~= 2*b", "b ~= a/2")
    assert (table.columns, len(table.primary)) == ((("2",), ("1",)), 1)


def test_a_recurrence_may_be_longer_than_the_call_stack(rebuild):
    data = "k,a\n" + "\n".join(f"{k},{1500 - k}" for k in range(1501))
    assert rebuild(data, "a = a(k + 1) + 1").primary == (Place("data", "1500", "a"),)


def test_a_rule_that_names_no_known_table_is_refused(read):
    tables = read('[[table]]\nfile = "data.csv"\nuses = ["lost"]\nrules = ["a = b"]', data="k,a\n1,2")
    with pytest.raises(InputError, match="unknown table lost"):
        rebuild_tables(tables, check_tables(tables), digits=12)
