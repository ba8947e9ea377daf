import pytest

from waldboot.study.catalogue import load_catalogue
from waldboot.study.layouts import layout
from waldboot.study.published import printed_tables

CATALOGUE = load_catalogue({}, [])
PRINTED = [table for table in CATALOGUE.tables.values() if table.printed_id]


def cells(table_id):
    return [demand.cell.identity() for demand in CATALOGUE.tables[table_id].demands]


def same(ours, printed):
    return ours == printed or float(ours) == pytest.approx(float(printed), abs=1e-6)


def test_every_table_has_the_printed_columns_and_the_stated_ones_the_printed_scenarios():
    for table in PRINTED:
        rows = layout([demand.cell for demand in table.demands])
        for row, line in zip(rows, printed_tables()[table.printed_id].rows(), strict=True):
            assert [name for name in line if name in row.statistics] == list(row.statistics)
            if table.reading != "as-stated":
                assert ["table", "row", *row.scenario, *row.statistics] == list(line), table.id
            if table.reading != "corrected":
                assert all(same(row.scenario[k], line[k]) for k in line if k in row.scenario), (
                    table.id
                )


def test_the_default_target_is_103_tables_and_their_twins():
    default = CATALOGUE.collections["all"]
    twins = {each.removesuffix("-as-stated") for each in default if each.endswith("-as-stated")}
    expected = [*"12345", *(f"10.{i}" for i in range(1, 9)), *(f"12.{i}" for i in range(1, 91))]
    assert [each for each in default if not each.endswith("-as-stated")] == expected
    wtype_3 = {i for i in expected if printed_tables()[i].rows()[0].get("wtype") == "3"}
    assert len(wtype_3) == 20
    assert twins == wtype_3 | {"5", "12.35", "12.36", "12.39"}
    assert "unexplained" not in {table.reading for table in CATALOGUE.tables.values()}


def test_tables_that_repeat_others_share_their_cells():
    for one, other in [
        ("1", "10.1"),
        ("2", "10.2"),
        ("3", "10.6"),
        ("4", "12.16"),
        ("5", "12.53"),
        ("12.36", "12.54"),
    ]:
        assert cells(one) == cells(other)
    assert not set(cells("12.1")) & set(cells("12.10"))


def test_cell_identities_stay_as_released():
    """They name stored runs and seed them, so neither their recipe nor a default may change."""
    assert (cells("10.1")[1], cells("12.10")[0]) == ("b1ae3b1009acaf78", "05fafa6bb2ec10d7")
