"""The evidence for each erratum, against counts made another way."""

import pandas as pd
import pytest
from scipy import stats

from reports import as_if_simulated, committed, report, section
from waldboot.locations import PUBLISHED
from waldboot.reporting.findings.errata import run_counts


def test_a_misprint_sets_printed_stated_and_corrected_side_by_side():
    twin = as_if_simulated("5-as-stated", change=lambda _, v: v * (2 if v == 9.383 else 1))
    *_, row = section("Errata", as_if_simulated("5"), twin).partition("\n5 | ")
    assert row.startswith("99% | 100% | 18 | 9.383 | 18.766 | +")
    assert row.splitlines()[0].endswith("| 9.383 | +0.0")


@pytest.mark.parametrize("table_id", ["5", "5-as-stated"])
def test_a_design_that_is_not_at_hand_gets_a_dash(table_id):
    errata = section("Errata", committed(table_id))
    assert "Table 5 equals Table 12.53 of the dissertation" in errata
    assert "A dash marks a design that this report lacks" in errata


def test_a_table_that_nothing_reproduces_counts_against_the_replication():
    table = as_if_simulated("12.39", change=lambda _, value: 0.9 * value)
    table.reading = "unexplained"
    text = report(table)
    assert "We know of no design that reproduces it." in text
    assert "Table 12.39 differs from the print" in text


def test_a_table_without_errata_gets_no_such_section():
    assert "Errata" not in report(committed("7.1"))


def test_the_digits_that_5000_runs_cannot_give_are_those_that_end_in_5():
    printed = pd.read_csv(PUBLISHED / "manova.csv", dtype=str).query("table.str.contains('10.')")
    odd = printed.loc[:, "mancov":].stack().str.fullmatch(r"0\.\d{3}5").sum()
    assert f"Of 960 printed rates, {odd} are not multiples of 1/5000, while all are" in section(
        "Errata", committed("1")
    )


def test_the_pooled_intervals_scatter_is_that_of_a_chi_square_test():
    printed = pd.read_csv(PUBLISHED / "pooled_t.csv").query("var1 == var2")
    rates = printed.drop_duplicates(["n1", "n2", "B", "var1", "pcov"])["pcov"]
    [found] = run_counts([committed("5.1")])

    def tail(runs):
        counts = ([runs * rate, runs * (1 - rate)] for rate in rates)
        total = sum(stats.chisquare(each, [0.95 * runs, 0.05 * runs]).statistic for each in counts)
        return stats.chi2.cdf(total, len(rates))

    assert found.scatter.count == len(rates)
    assert [tail(found.scatter.lower), tail(found.scatter.upper)] == pytest.approx([0.025, 0.975])


@pytest.mark.parametrize("table_id", ["5.1", "8.1", "9.1", "10.1", "11.1", "12.1"])
def test_the_print_itself_gives_each_count_of_runs_that_z_assumes(table_id):
    [found] = run_counts([as_if_simulated(table_id)])
    if found.digits:
        assert found.digits.off_fitted == 0 < found.digits.off_stated
    else:
        assert found.scatter.lower < found.fitted < found.scatter.upper < 5000
