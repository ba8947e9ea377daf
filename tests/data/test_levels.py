"""The values of a factor's labels, and the order in which they are shown."""

import pandas as pd
import pytest

from waldboot.analysis.means import groups
from waldboot.data.levels import in_order, scale_of


@pytest.mark.parametrize(
    ("values", "unit"),
    [
        ({"-1.5": -1.5, "2": 2, "1e1": 10}, ""),
        ({"day -7": -7, "day −1": -1, "Day 0": 0, "day +3": 3}, "day"),
        ({"day-7": -7, "day0": 0, "day14": 14}, "day"),
        ({"dose-1": 1, "dose-2": 2, "dose-10": 10}, ""),
        ({"0": 0, "0.25 mg": 0.25, "0.5 mg": 0.5, "10 mg": 10}, "mg"),
        ({"0,25 mg": 0.25, "0,5 mg": 0.5, "2 mg": 2}, "mg"),
        ({"250 µg": 250, "1 mg": 1000, "0.01 g": 10_000}, "µg"),
        ({"30 min": 30, "1 h": 60, "2 hours": 120, "1 day": 1440}, "min"),
        ({"day 3": 3, "week 1": 7, "week 2": 14}, "day"),
        ({"5%": 5, "10%": 10, "100%": 100}, "%"),
        ({"8:30": 8.5, "12:00": 12, "13:15": 13.25}, "h"),
        ({"28/12/2020": 0, "3/1/2021": 6, "1/2/2021": 35}, "day"),
    ],
)
def test_labels_with_numbers_have_those_values_and_their_order(values, unit):
    scale = scale_of(sorted(values))
    assert (scale.values, scale.unit) == (values, unit)
    assert in_order(list(values)[::-1]) == list(values)


@pytest.mark.parametrize(
    "labels",
    [["<18", "18-24", "25-100", "101+"], ["1/2/2021", "1/3/2021", "1/10/2021"], ["a2b1", "a10b1"]],
)
def test_labels_with_an_order_but_no_clear_values(labels):
    assert scale_of(labels) is None
    assert in_order(labels[::-1]) == labels


@pytest.mark.parametrize(
    "labels",
    [["low", "high"], ["week 2", "baseline"], ["3 drops", "1 cup"], ["2/1/2021", "1/2/2021"]],
)
def test_other_labels_keep_the_order_of_the_table(labels):
    assert scale_of(labels) is None
    assert in_order(labels) == labels


def test_groups_are_shown_in_their_own_order_and_computed_in_the_sorted_one():
    seen, declared = ["mid", "low", "high"], ["low", "mid", "high"]
    frame = pd.DataFrame({"g": seen * 2, "y": range(6)})
    ordered = frame.assign(g=pd.Categorical(frame["g"], declared))
    for arguments, sequence in [
        ((frame, "g"), seen),
        ((frame[["y"]], seen * 2), seen),
        (({label: [1, 2] for label in seen}, None), seen),
        ((ordered, "g"), declared),
    ]:
        [factor] = groups.several(*arguments, None).between
        assert (factor.levels, factor.sequence) == (sorted(seen), sequence)
