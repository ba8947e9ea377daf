from pathlib import Path

from comparisons import made_up

from reports import as_if_simulated
from waldboot.files import write_text
from waldboot.pipeline import paths
from waldboot.pipeline.closing import closing_lines


def closing(*tables, report=None, typed_in=None):
    for table in tables:
        write_text(paths.table_record(table.id), table.model_dump_json())
    text = closing_lines([table.id for table in tables], report, typed_in or Path.cwd())
    return " ".join(text.split())


def test_a_table_that_differs_is_named_and_the_path_is_from_where_the_user_stands(folder):
    moved = as_if_simulated("5.2", change=lambda statistic, value: value - 0.1)
    text = closing(as_if_simulated("5.1"), moved, report=paths.REPORT_HTML, typed_in=folder.parent)
    assert text.startswith(f"Built: Tables 5.1 and 5.2 in {folder.name}/results/tables, and the")
    assert "1 of 2 tables, but not in 5.2" in text
    assert text.endswith(f"Open: {folder.name}/reports/report.html")


def test_a_study_of_ones_own_is_judged_by_its_levels(folder):
    own = as_if_simulated("5.1", change=lambda name, _: {"pcov": 0.5, "wcov": 1}.get(name, 0.95))
    own.id, own.printed_id = "mine", None
    for entry in own.entries():
        entry.printed = entry.z = None
    text = closing(own)
    assert "Of 112 rates under a true null, 80 hold their level, 16 are liberal and 16 are" in text
    assert text.endswith("Open: results/tables/mine.html")


def test_a_comparison_names_the_test_that_ranks_first(folder):
    text = closing(made_up({"pillai": [(0.3, 0.9)], "mats_wild": [(0.05, 0.5)]}))
    assert "“MATS, wild” ranks first, and holds its level." in text
    text = closing(made_up({"pillai": [(0.3, 0.9)], "mats_wild": [(0.1, 0.5)]}))
    assert "“MATS, wild” ranks first, but only as the least liberal" in text
