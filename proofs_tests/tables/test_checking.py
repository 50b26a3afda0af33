import math
import pickle
import random
from pathlib import Path

import pytest

from derivations.files.sources import load
from derivations.render.tables import misprint_json, table_json, table_lines
from derivations.tables.cells import Rows
from derivations.tables.results import Place, Slip
from derivations.tables.table_verdicts import check_tables

GROWTH_RULES = "N(t) ~= 300/(3 + 97*exp(-t/5))", "gain(t) ~= N(t) - N(t - 1)"
LIFE_RULES = (
    "d(x) ~= l(x) - l(x + 1)",
    "q(x) ~= d(x)/l(x)",
    "T(x) ~= T(x + 1) + l(x) - d(x)/2",
    "e(x) ~= T(x)/l(x)",
    "l(x) ~= 100000*exp(-x/200 - (exp(x/11) - 1)/400)",
)
SUMMED_RULES = (*LIFE_RULES[:2], "T(x) ~= T(59) + sum(l(k) - d(k)/2, k, x, 58)", *LIFE_RULES[3:])


def csv(columns):
    return "\n".join([",".join(columns), *map(",".join, zip(*columns.values(), strict=True))])


def growth(**changes):
    def size(t):
        return 300 / (3 + 97 * math.exp(-t / 5))

    columns = {
        "t": [str(t) for t in range(31)],
        "N": [f"{size(t):.3f}" for t in range(31)],
        "gain": [f"{size(t) - size(t - 1):.3f}" if t else "" for t in range(31)],
    }
    for name, cells in changes.items():
        for row, text in cells.items():
            columns[name][row] = text
    return columns


def life_table(write):
    alive = [100000 * math.exp(-x / 200 - (math.exp(x / 11) - 1) / 400) for x in range(200)]
    years = [sum(alive[x:]) - alive[x] / 2 for x in range(60)]
    return {
        "x": [str(x) for x in range(60)],
        "l": [write(alive[x], 1) for x in range(60)],
        "d": [write(alive[x] - alive[x + 1], 1) for x in range(60)],
        "q": [write(1 - alive[x + 1] / alive[x], 5) for x in range(60)],
        "T": [write(years[x], 0) for x in range(60)],
        "e": [write(years[x] / alive[x], 3) for x in range(60)],
    }


def rounded(value, places):
    return f"{value:.{places}f}"


def truncated(value, places):
    return f"{math.floor(value * 10**places) / 10**places:.{places}f}"


def found(result):
    return [(misprint.column, misprint.row, misprint.suggested) for misprint in result.misprints]


def text_of(result, explain=False):
    return "\n".join(line.plain for line in table_lines(result, explain=explain))


def test_a_clean_table_passes_with_every_cell_checked(check):
    result = check(csv(growth()), *GROWTH_RULES)
    assert (result.cells, result.checked, result.misprints, result.passes()) == (61, 61, (), True)


@pytest.mark.parametrize("write", [rounded, truncated])
def test_neither_rounding_nor_truncating_raises_an_alarm(check, write):
    result = check(csv(life_table(write)), *LIFE_RULES)
    assert (result.misprints, result.wrong_rules, result.checked) == ((), (), 300)


@pytest.mark.parametrize("rules", [LIFE_RULES, SUMMED_RULES], ids=["recurrence", "sum"])
@pytest.mark.parametrize("seed", range(10))
def test_planted_slips_are_found_with_no_false_alarm(check, seed, rules):
    generator = random.Random(seed)
    columns = life_table(generator.choice([rounded, truncated]))
    planted = {}
    for row in generator.sample(range(1, 59), 8):
        name = generator.choice("ldqTe")
        right = columns[name][row]
        place = generator.choice([place for place, digit in enumerate(right[:-1]) if digit != "."][:-1])
        digit = generator.choice([digit for digit in "123456789" if digit != right[place]])
        columns[name][row] = right[:place] + digit + right[place + 1 :]
        planted[name, str(row)] = right
    result = check(csv(columns), *rules)
    assert {(misprint.column, misprint.row) for misprint in result.misprints} == set(planted)
    for misprint in result.misprints:
        right = planted[misprint.column, misprint.row]
        assert abs(int(misprint.suggested.replace(".", "")) - int(right.replace(".", ""))) <= 1


@pytest.mark.parametrize(
    ("printed", "kind"),
    [
        ("18.902", Slip.DIGIT),
        ("16.802", Slip.TRANSPOSITION),
        ("186.02", Slip.DECIMAL_POINT),
        ("-18.602", Slip.SIGN),
        ("188.602", Slip.EXTRA_DIGIT),
        ("8.602", Slip.MISSING_DIGIT),
        ("18.597", Slip.LAST_PLACE),
        ("23.456", Slip.OTHER),
    ],
)
def test_the_kind_of_slip_is_named(check, printed, kind):
    [misprint] = check(csv(growth(N={10: printed})), *GROWTH_RULES).misprints
    assert (misprint.column, misprint.row, misprint.suggested, misprint.kind) == ("N", "10", "18.602", kind)
    assert misprint.sure


def test_a_slip_that_one_rule_sees_is_not_sure(check):
    [misprint] = check(csv(growth(gain={10: "2.941"})), *GROWTH_RULES).misprints
    assert (misprint.column, misprint.suggested, misprint.sure) == ("gain", "2.841", False)


def test_cells_that_explain_a_failure_equally_are_named(check):
    [misprint] = check("k,a,b,c\n1,10,20,30\n2,11,21,52\n3,12,22,34", "c = a + b").misprints
    assert (misprint.column, misprint.suggested) == ("c", "32")
    assert [place.column for place in misprint.alternatives] == ["a", "b"]


def test_a_column_that_slid_by_a_row_is_not_a_wrong_rule(check):
    columns = growth()
    columns["N"][8:] = columns["N"][7:-1]
    result = check(csv(columns), *GROWTH_RULES)
    assert found(result) == [("N", str(row), growth()["N"][row]) for row in range(8, 31)]
    assert {misprint.kind for misprint in result.misprints} == {Slip.SHIFTED_ROW}


def test_an_error_carried_into_later_cells_is_reported_under_its_cause(check):
    data = "k,square,total\n1,1,1\n2,4,5\n3,19,24\n4,16,40\n5,25,65"
    rules = "square = k^2", "total(k) = total(k - 1) + square(k)", "total(1) = square(1)"
    result = check(data, *rules)
    assert found(result) == [("square", "3", "9"), ("total", "3", "14"), ("total", "4", "30"), ("total", "5", "55")]
    assert {(heir.kind, heir.cause) for heir in result.misprints[1:]} == {
        (Slip.INHERITED, Place("data", "3", "square"))
    }
    assert "inherited by 3 cells: total at 3, 4, 5" in text_of(result)
    assert check(data, *rules, more='misprints = [{ row = 3, column = "square", right = 9 }]').passes()


def test_a_rule_that_fails_nearly_everywhere_is_wrong_and_hides_no_misprint(check):
    result = check(csv(growth(N={10: "18.902"})), "N(t) ~= 300/(3 + 97*exp(-t/4))", GROWTH_RULES[1])
    assert [(rule.failed, rule.rows) for rule in result.wrong_rules] == [(30, 31)]
    assert found(result) == [("N", "10", "18.602")]
    assert not result.passes()


def test_one_cell_that_every_row_reads_is_a_misprint_and_not_a_wrong_rule(check):
    result = check("k,n,share\n0,900,\n1,50,0.2500\n2,30,0.1500\n3,70,0.3500\n4,22,0.1100", "share ~= n/n(0)")
    assert (found(result), result.wrong_rules) == ([("n", "0", "200")], ())


def test_an_equals_sign_on_rounded_cells_is_explained(check):
    [rule] = check(csv(growth()), GROWTH_RULES[0].replace("~=", "=")).wrong_rules
    assert "~= allows for rounding" in rule.reason


def test_a_rule_that_applies_to_no_row_does_not_pass(check):
    result = check("t,N\n1790,3.9\n1800,5.3", "N(t) ~= N(t - 1)")
    assert "applies to no row" in result.wrong_rules[0].reason
    assert (result.checked, result.passes()) == (0, False)


@pytest.mark.parametrize("rule", ["a ~= a", "a - a + b ~= 2*k", "b ~= 2*k + a/10^9"])
def test_a_cell_that_cannot_matter_is_not_counted_as_checked(check, rule):
    result = check("k,a,b\n1,5.00,2.00\n2,6.00,4.00", rule)
    assert {Place("data", "1", "a"), Place("data", "2", "a")} <= set(result.untested)


@pytest.mark.parametrize(("share", "holds"), [("0.2500", True), ("0.2450", True), ("0.2350", False)])
def test_a_cell_that_occurs_twice_is_one_interval(check, share, holds):
    assert check(f"k,a,b\n1,0.5,{share}", "b ~= a*(1 - a)").passes() == holds


@pytest.mark.parametrize(("printed", "holds"), [("3.0", True), ("3.2", True), ("3.3", False), ("2.7", False)])
def test_intervals_are_open_and_one_unit_wide_on_each_side(check, printed, holds):
    assert check(f"k,a,b,c\n1,1.0,2.0,{printed}", "c ~= a + b").passes() == holds


def test_a_divisor_that_may_be_zero_refutes_nothing(check):
    result = check("k,a,b,c\n1,0.2,0.1,57.00\n2,0.2,0.0,3.00", "c ~= a/b")
    assert (result.misprints, result.checked) == ((), 0)


def test_units_and_exact_columns_set_the_intervals(check):
    data = "t,N\n1,1200\n2,2500"
    assert not check(data, "N ~= 1234*t").passes()
    assert check(data, "N ~= 1234*t", more="unit = { N = 100 }").passes()
    assert check("k,n,half\n1,7,3.9", "half ~= n/2").passes()
    assert found(check("k,n,half\n1,7,3.9", "half ~= n/2", more='exact = ["n"]')) == [("half", "1", "3.5")]


def test_a_rule_may_use_a_branch_of_a_function(check):
    data = "x,upper,lower\n-0.1000000,-0.1118,-3.5772\n-0.2000000,-0.2592,-2.5926\n-0.3000000,-0.4894,-1.7813"
    result = check(data, "upper ~= lambertw(x)", "lower ~= lambertw(x, -1)")
    assert found(result) == [("lower", "-0.2000000", "-2.5426")]


def test_twenty_digits_are_all_checked(check):
    result = check("n,L\n2,0.69314718055994530942\n3,1.09861228866810969740", "L ~= log(n)")
    assert found(result) == [("L", "3", "1.09861228866810969140")]


def test_an_inequality_finds_rising_survivors(check):
    result = check("age,lx\n50,90778\n51,90171\n52,59511\n53,88791\n54,88011", "lx(age + 1) <= lx(age)")
    assert found(result) == [("lx", "52", "89511")]


def test_ranges_steps_and_sums_follow_the_rows(check):
    data = "year,P,gain,later\n1790,39,,250\n1800,53,14,211\n1810,72,19,158\n1825,86,14,86"
    rules = (
        "gain = P - P(previous(year))",
        "gain(year) = P(year) - P(year - 10), year <= 1810",
        "later = sum(P(k), k, year, oo)",
        "P(1825) = P(1790) + sum(gain(k), k, 1800, 1825)",
    )
    assert check(data, *rules).passes()
    assert found(check(data.replace(",72,", ",27,"), *rules)) == [("P", "1810", "72")]


def test_a_crossing_interpolates_between_rows(check):
    data = "x,l,median\n0,1000,2.500\n1,800,2.000\n2,600,1.933\n3,400,\n4,100,"
    assert found(check(data, "median ~= crossing(l(k), k, x, l(x)/2) - x")) == [("median", "2", "1.333")]


def test_rules_may_be_latex(check):
    assert found(check("t,N\n1,0.500\n2,0.383\n3,0.250", r"$N(t) \approx \frac{1}{1+t}$")) == [("N", "2", "0.333")]


def test_text_among_numbers_is_a_misprint(check):
    [misprint] = check(csv(growth(N={10: "18.6O2"})), *GROWTH_RULES).misprints
    assert (misprint.printed, misprint.suggested, misprint.kind) == ("18.6O2", "18.602", Slip.UNREADABLE)


def test_a_suggestion_keeps_the_decimal_comma_and_the_grouping(check):
    assert found(check("k;a\n1;1 000,5\n2;2 701,0\n3;3 001,5", "a ~= 1000.5*k")) == [("a", "2", "2 001,0")]


def test_rules_reach_across_tables(read):
    text = """define = ["n = 8"]
        [[table]]
        file = "first.csv"
        [[table]]
        file = "second.csv"
        uses = { alive = "first.y" }
        rules = ["cases ~= alive/n"]
        [[table]]
        file = "third.csv"
        uses = ["first", "second"]
        rules = ["rest = y - cases"]
        [[table]]
        id = "lost"
        file = "third.csv"
        uses = ["frist"]
        rules = ["rest = y"]"""
    files = {"first": "x,y\n0,800\n1,940", "second": "x,cases\n0,100\n1,80", "third": "x,rest\n0,700\n1,560"}
    first, second, third, lost = check_tables(pickle.loads(pickle.dumps(read(text, **files))))
    assert (found(first), first.misprints[0].sure) == ([("y", "1", "640")], True)
    assert second.passes()
    assert third.passes()
    assert lost.is_invalid()
    assert "did you mean first?" in lost.wrong_rules[0].reason


@pytest.mark.parametrize(
    ("record", "passes", "message"),
    [
        ('{ row = 10, column = "N", right = "18.602", note = "Worn type." }', True, "1 misprint (recorded)"),
        ('{ row = 10, column = "N", right = "18.701" }', False, "recorded as 18.701, but the rules give 18.602"),
        ('{ row = 11, column = "N" }', False, "N at t = 11 is recorded as a misprint, but no rule blames it"),
    ],
)
def test_the_record_decides_the_pass_and_never_the_search(check, record, passes, message):
    result = check(csv(growth(N={10: "18.902"})), *GROWTH_RULES, more=f"misprints = [{record}]")
    assert (found(result), result.passes()) == ([("N", "10", "18.602")], passes)
    assert message in text_of(result)
    assert ("data.csv:12" in text_of(result)) != passes
    assert "data.csv:12" in text_of(result, explain=True)


@pytest.mark.parametrize(("rate", "passes"), [(4, True), (5, False)])
def test_a_printed_rule_can_be_recorded_as_refuted(read, rate, passes):
    rule = f'{{ states = "N ~= 300/(3 + 97*exp(-t/{rate}))", expect = "refuted" }}'
    [result] = check_tables(read(f'[[table]]\nfile = "data.csv"\nrules = [{rule}]', data=csv(growth())))
    assert result.passes() == passes


def test_json_has_the_promised_keys(check):
    result = check(csv(growth(N={10: "18.902"})), *GROWTH_RULES)
    assert table_json(result).items() >= {"id": "data", "source": "work", "cells": 61, "checked": 61}.items()
    promised = {"table": "data", "row": 10, "column": "N", "printed": "18.902", "suggested": "18.602", "sure": True}
    assert misprint_json(result.misprints[0]).items() >= promised.items()


def test_the_example_has_its_two_planted_slips():
    [source] = load([str(Path(__file__).parents[2] / "examples" / "growth_table.toml")])
    [result] = check_tables(source.tables)
    assert found(result) == [("N", "10", "18.602"), ("gain", "22", "4.237")]


def test_a_value_that_a_rule_only_approaches_is_not_chased_for_ever(check):
    data = "k,a,b\n1,2.00,0.500\n2,4.00,-0.250\n3,5.00,0.200"
    assert found(check(data, "a > 0", "b ~= 1/a")) == [("b", "2", "0.250")]


def test_where_two_errors_meet_the_heirs_go_to_the_weightier(check):
    data = "k,square,total\n1,1,1\n2,94,95\n3,9,104\n4,17,121\n5,25,146"
    result = check(data, "square = k^2", "total(k) = total(k - 1) + square(k)", "total(1) = square(1)")
    assert [(heir.row, heir.cause.row) for heir in result.heirs] == [("2", "2"), ("3", "2"), ("4", "2"), ("5", "2")]


def test_an_input_is_not_surely_wrong_where_one_slip_in_computing_explains_as_much(check):
    result = check("k,n,half,quarter\n1,800,450.0,225.0", "half ~= n/2", "quarter ~= n/4", "quarter ~= half/2")
    [misprint] = result.misprints
    assert (misprint.column, misprint.sure, misprint.alternatives) == ("n", False, (Place("data", "1", "half"),))


def test_a_sum_runs_over_the_rows_of_the_column_that_it_adds(read):
    text = """[[table]]
        file = "rate.csv"
        [[table]]
        file = "data.csv"
        uses = ["rate"]
        rules = ["total = sum(r(7)*a(k), k, x, oo)"]"""
    _, result = check_tables(read(text, rate="x,r\n7,2", data="x,a,total\n1,1,12\n2,2,10\n3,3,6"))
    assert (result.passes(), result.checked) == (True, 6)


def running_totals(rows):
    """Triangular numbers, with a slip in every fiftieth total."""
    return "x,a,total\n" + "\n".join(f"{x},{x},{x * (x + 1) // 2 + 700 * (x % 50 == 25)}" for x in range(1, rows + 1))


@pytest.mark.parametrize("rule", ["total = total(x - 1) + a", "total = sum(a(k), k, 1, x)"])
def test_ten_times_the_cells_are_read_at_most_twelve_times_as_often(check, monkeypatch, rule):
    reads = []
    find = Rows.find
    monkeypatch.setattr(Rows, "find", lambda rows, value: reads.append(None) or find(rows, value))
    counts = []
    for rows in 200, 2000:
        reads.clear()
        result = check(running_totals(rows), "a = x", rule)
        assert found(result) == [("total", str(x), str(x * (x + 1) // 2)) for x in range(25, rows, 50)]
        counts.append(len(reads))
    assert counts[1] <= 12 * counts[0]


def test_a_long_running_sum_that_drifts_within_each_step_is_still_caught(check):
    data = "x,a,total\n" + "\n".join(f"{x},10,{10 * x + 2 * max(0, x - 140)}" for x in range(1, 601))
    assert not check(data, "total ~= sum(a(k), k, 1, x)").passes()
