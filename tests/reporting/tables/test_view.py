"""Tables as readers see them, against the printed pages and against values set by hand."""

import re

import pytest
import runs
from comparisons import table_of

from reports import CATALOGUE, as_if_simulated, computed
from waldboot.errors import UserError
from waldboot.presentation import markup
from waldboot.presentation.fitting import Page, panels
from waldboot.presentation.tables import Marked, as_text
from waldboot.reporting.tables.view import table_view
from waldboot.reporting.views import html_page, latex_fragment
from waldboot.simulation.storage.fingerprints import fingerprint
from waldboot.study.published import printed_tables

# The headings and the first labels of one table of each kind, as the sources print them.
PAGES = {
    "1": (
        "m|n1, n2, n3|B|σ2, σ3|mancov|bootcov|manLScov|prcv|brcv",
        "5|200,200,200|400|1,1 ||1000|1,1 ||400|2,3 ||1000|2,3 5|200,400,600|400|1,1",
    ),
    "5": (
        "ψ|β1|β2|βp−1|βp|pr0|hyb0|br0|pr1|hyb1|br1",
        "npar,0 len wild,0 len par,0 len npar,0.5",
    ),
    "5.3": (
        "n1, n2|BB|σ1, σ2|pcov|bpcov|mpcov|wcov|shcov|prcov|brcov",
        "20,50|1000|1,1 20,50|1000|1,9",
    ),
    "6.4": (
        "n1, n2, n3, n4|μ1, μ2, μ3, μ4|F|BT|FM|FW|FMW|FR|FL",
        "10,10,10,10|0,0,0,0 |1.3,0,0,0",
    ),
    "6.10": (
        "n1, n2, n3, n4|σ1, σ2, σ3, σ4|Type|F|BT|FM|FW|FMW|FR|FL",
        "10,5,5,40|1,1,1,3|1 5,5,5,5|1,1,2,1|1 10,10,10,10|3,1,1,1|1 10,10,10,10|1,2,1,3|1",
    ),
    "7.1": ("X|covType|prcv|brcv|prmedcv|brmedcv", "N|1 Mix|1 t|1 LN|1 N|2"),
    "7.9": ("p|x|prcv|brcv|prmedcv|brmedcv", "10|N 10|Mix"),
    "8.1": ("xType|n1|n2|Ccov|LScov|bootcov|prcv|brcv", "1|50|100 1|100|100"),
    "9.1": ("n1, n2|xtype|covType|prcv|brcv|prmedcv|brmedcv", "50,50|1|1 |1|2 |1|3 |2|1"),
    "11.1": ("n1, n2, n3|B|σ2, σ3|prcv|brcv|sprcv|sbrcv", "20,20,20|100|1,1 |200|1,1"),
    "mlm-1": ("w dist|n|test|F1|F2|Fp−1|Fp|FM", "MVN|300|W MVN|300|P"),
    "mlm-2": ("n|m = p|test|F1|F2|Fp−1|Fp|FM", "30|5|W 30|5|P"),
    "mlm-3": ("w dist|n|m = p|ncov|scov|mcov|nvol|mvol", "MVN|48|2 MVN|300|5"),
    "prm-3.3": ("model|cov/len|β1|β2|β3|β4|test", "reg|cov |len vs|cov |len"),
    "prm-3.8": ("n|ψ|cov/len|ρ12|ρ13|ρ14|ρ23|ρ24|ρ34|test", "100|0|cov ||len 400|0|cov"),
    "prm-3.17": ("n|B|cov/len|ρ12|ρ13|ρ14|ρ23|ρ24|ρ34|test", "100|1000|cov ||len"),
}
PLUGIN = """
from waldboot.plugin import Cell, Mean, Rate

class Fixed(Cell):
    family = "fixed_values"
    true_mean: float
    spread: float = 1.0
    def draw(self, rng, runs):
        return [self.true_mean + self.spread * np.resize([-1.0, 1.0], runs)]
    def analyse(self, data, resampler):
        return {"mean_error": data[0], "covers": np.arange(len(data[0])) % 10 >= self.true_mean}
    def measures(self):
        return [Mean("mean_error"), Rate("covers", "coverage", 0.9, self.true_mean < 6)]
"""


def headings(shown):
    return [markup.as_text(column.heading) for column in shown.columns]


def column(shown, heading):
    place = headings(shown).index(heading)
    return [row.values[place] for row in shown.rows]


def own(grid, plugin=PLUGIN, **entry):
    entry = {"family": "fixed_values", "fixed": {}, "grid": grid} | entry
    return table_view(computed(table_of(plugin, **entry)))


@pytest.mark.parametrize("name", PAGES)
def test_a_mirror_has_the_headings_and_labels_of_its_page(name):
    [shown] = table_view(as_if_simulated(name)).main
    top, labels = PAGES[name]
    assert headings(shown) == top.split("|")
    ours = ["|".join(row.values[: shown.keys]) for row in shown.rows]
    assert ours[: len(labels.split())] == labels.split()


@pytest.mark.slow
def test_every_printed_table_has_its_numbers_in_their_places_and_fits_the_line():
    for name, printed in printed_tables().items():
        result = as_if_simulated(name)
        [shown] = table_view(result).main
        assert len(panels(shown, Page())) == 1, name
        ours = [row.values[shown.keys :] for row in shown.rows]
        theirs = [[float(line[s] or 0) for s in result.statistics] for line in printed.rows()]
        assert [list(map(float, row)) for row in ours] == [
            pytest.approx(r, abs=6e-5) for r in theirs
        ]
        assert len({len(text.partition(".")[2]) for row in ours for text in row}) == 1, name


@pytest.mark.parametrize(
    ("name", "simulated", "stated"),
    [
        ("5", "exponential errors", "t₃ errors"),
        ("12.36", "exponential errors", "t₃ errors"),
        ("12.39", "wtype 5", "wtype 2"),
        ("12.5", "√(1 + x₂²)", "wtype 3"),
        ("prm-3.15", "t₁₉", "t₉"),
    ],
)
def test_a_caption_says_what_was_simulated_and_a_note_what_was_stated(name, simulated, stated):
    [ours], [twin] = (
        table_view(as_if_simulated(each)).main for each in (name, f"{name}-as-stated")
    )
    assert simulated in ours.caption
    assert stated in twin.caption
    assert simulated not in twin.caption
    assert CATALOGUE.tables[name].note in ours.notes[-1]


def test_only_a_value_that_disagrees_is_marked_and_the_details_say_why():
    moved = as_if_simulated(
        "5.1", change=lambda name, x: x - 0.03 * (name == "wcov" and x == 0.945)
    )
    view = table_view(moved)
    [shown], [details] = view.main, view.details
    marked = [value for row in shown.rows for value in row.values if isinstance(value, Marked)]
    count = sum(line["wcov"] == "0.945" for line in printed_tables()["5.1"].rows())
    assert [(each.text, each.mark) for each in marked] == [("0.915", "*")] * count
    assert f"{112 - count} of 112 values" in shown.notes[1]
    assert "5,000 runs, with seed 2. Standard errors are at most" in shown.notes[1]
    first = [getattr(each, "text", each).strip() for each in column(details, "wcov")[:4]]
    assert first == ["0.9150", "0.0039", "0.945", "−3.2*"]


@pytest.mark.parametrize(
    ("family", "fixed", "grid", "expected"),
    [
        (
            "manova",
            {"m": 2, "B": 40, "sizes": [9, 9, 9]},
            {"last_unscaled": [False, True], "sigmas": [[1, 1, 1], [1, 2, 3]]},
            "Last group unscaled|σ2, σ3|Classical|Bootstrap cutoff|Large-sample|PR|BR",
        ),
        (
            "wls",
            {"n": 30, "p": 3, "B": 40},
            {"errors": ["t3", "normal"]},
            "Errors|Bootstrap|Measure|β1|β2|βp−1|βp|PR zeros|Hybrid zeros|BR zeros|PR ones|"
            "Hybrid ones|BR ones",
        ),
    ],
)
def test_a_users_table_has_words_and_no_code_names(plugins, family, fixed, grid, expected):
    view = own(grid, plugin="", family=family, fixed=fixed, runs=4)
    assert headings(view.main[0]) == expected.split("|")
    assert not re.search(r"_|cov\b|sigma|t3", as_text(view.main[0]) + as_text(view.details[0]))


def test_a_label_is_left_out_while_it_repeats_and_a_constant_joins_the_caption(plugins):
    [shown] = own({"spread": [1, 2], "true_mean": [0, -0.5]}, title="Mine").main
    assert [row.values[:2] for row in shown.rows] == [
        ["1", "0"],
        ["", "−0.5"],
        ["2", "0"],
        ["", "−0.5"],
    ]
    [shown] = own({"true_mean": [0, 1]}, title="Mine", id="other").main
    assert markup.as_text(shown.caption) == "Mine. Spread: 1."


@pytest.mark.parametrize(
    ("means", "spread", "expected"),
    [
        ([-0.0001, 0, 0.0001], 1, ["0.00", "0.00", "0.00"]),
        ([-0.0001, 0, 0.0001], 0, ["-0.0001", "0.0000", "0.0001"]),
        ([-250, 0.5], 1, ["-250.00", "0.50"]),
        ([-3e-12, 0], 1e-12, ["-3.00e-12", "0.00e+00"]),
        ([-2, 30], 0, ["-2", "30"]),
    ],
)
def test_a_column_has_one_notation_no_negative_zero_and_a_real_minus(
    plugins, means, spread, expected
):
    view = own({"true_mean": means}, fixed={"spread": spread})
    assert column(view.main[0], "Mean error") == expected
    for page in (html_page(view), html_page(view, details=True)):
        assert not re.search(r"<td>[^<]*-|−0\.0+<", page)
    assert not re.search(r"& -\d", latex_fragment(view))


def test_a_rate_is_marked_only_if_it_misses_its_level_under_its_null(plugins):
    [shown] = own({"true_mean": [0, 1, 5, 7]}).main
    marks = [getattr(value, "mark", "") for value in column(shown, "Covers")]
    assert marks == ["↑", "", "↓", ""]
    assert column(shown, "Null") == ["true", "true", "true", "false"]


@pytest.mark.slow
def test_a_plugins_headers_stay_text_and_simulate_nothing_again(plugins):
    plain = table_of(PLUGIN, family="fixed_values", fixed={"true_mean": 0}).demands[0].cell
    before = fingerprint(plain)
    words = {"true_mean": "<i>$μ_0$", "mean_error": "50% & more", "fixed_values": "Two points"}
    code = f"import numpy as np\n{PLUGIN}\nTABLE_HEADERS = {words}"
    (plugins / "worded").mkdir()
    (plugins / "worded/mine.py").write_text(code)
    (plugins / "worded/study.yaml").write_text(
        "plugins: mine.py\nruns: 10\n"
        "tables: [{id: t, family: fixed_values, grid: {true_mean: [0, 1]}}]"
    )
    runs.snakemake(plugins / "worded", "table-t", "--config", "study=study.yaml")
    page, tex = (
        (plugins / f"worded/results/tables/t.{each}").read_text() for each in ("html", "tex")
    )
    assert "Two points" in page
    assert "&lt;i&gt;" in page
    assert "μ_0" in page
    assert r"50\% \& more" in tex
    assert {file.parts[4] for file in runs.chunks(plugins / "worded")} == {before}


def test_headers_that_are_not_texts_are_refused(plugins):
    with pytest.raises(UserError, match="TABLE_HEADERS must be a dict from names to texts"):
        own({"true_mean": [0]}, plugin=PLUGIN + "TABLE_HEADERS = {'covers': 3}")


@pytest.mark.slow
@runs.needs_latex
@pytest.mark.parametrize("options", ["", "twocolumn", "12pt,a4paper"])
def test_the_mirrors_and_their_details_go_into_a_plain_article(folder, options):
    views = [table_view(as_if_simulated(name)) for name in (*PAGES, "12.81")]
    fragments = (latex_fragment(view, details) for view in views for details in (False, True))
    text = runs.typeset(
        r"See Table~\ref{tab:5}.\par" + r"\clearpage".join(fragments), folder, options
    )
    assert "See Table 3." in text
    assert re.search(r"npar,0 +0.946 +0.961 +0.955 +0.940 +0.939", text)
