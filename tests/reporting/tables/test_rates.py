from reports import as_if_simulated
from waldboot.reporting.tables.rates import power_note, rates_of


def test_only_a_rate_whose_null_is_false_gets_a_note_on_power():
    entry = next(as_if_simulated("10.1").entries())
    assert power_note([entry]) == ""
    entry.null_holds = False
    assert power_note([entry]) == "Where the null is false, the power is one minus the value."


def test_a_rate_that_the_print_leaves_blank_has_no_printed_twin():
    rate = next(rates_of(as_if_simulated("10.1")))
    assert rate.as_printed().runs == 2000
    rate.entry.printed = None
    assert rate.as_printed() is None
