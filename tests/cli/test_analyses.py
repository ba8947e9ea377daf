import csv
import inspect
import io
import json
import pickle
import re
import subprocess
import sys

import pytest
import runs
from data_sets import command, groups, output, refusal

import waldboot
from waldboot import _public

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DATA = groups((14, 16)).rename(columns={"z": "a_b% <$x$>"})
B = {"n_resamples": 300, "rng": 1}
# A command's arguments, the same call of the library, and a title in its plot.
CASES = {
    "manova": (
        [
            "--group",
            "g",
            "--dispersion",
            "per-group",
            "--location",
            "trimmed-mean",
            "--trim",
            "0.1",
        ],
        lambda: waldboot.manova(
            DATA, "g", dispersion="per_group", location="trimmed_mean", trim=0.1, **B
        ),
        "Groups",
    ),
    "two-sample": (
        [
            "--group",
            "g",
            "--response",
            "x - y",
            "--reference",
            "a",
            "--df",
            "9",
            "--check-level",
            "--level-runs",
            "50",
        ],
        lambda: waldboot.two_sample(
            DATA, "g", "x - y", reference="a", df=9, check_level=True, level_runs=50, **B
        ),
        "Bootstrap cutoff",
    ),
    "anova": (
        ["--group", "g", "--response", "y", "--df", "dissertation", "--alpha", "0.1", "--pairwise"],
        lambda: waldboot.anova(DATA, "g", "y", df="dissertation", alpha=0.1, pairwise=True, **B),
        "Games–Howell, 90% jointly",
    ),
    "one-sample": (
        ["--response", "x", "y", "--null", "-1,10"],
        lambda: waldboot.one_sample(DATA, ["x", "y"], null=[-1, 10], **B),
        "BR",
    ),
    "regress": (
        ["x ~ .", "--test", "y = 0", "--test", "g", "--slices", "3"],
        lambda: waldboot.regress(DATA, "x ~ .", test="y = 0, g", slices=3, **B),
        "Wild PR",
    ),
    "mlm": (
        ["x + y ~ g", "--predict", "data.csv", "--coverage", "0.8"],
        lambda: waldboot.mlm(
            DATA, "x + y ~ g", predict=DATA.set_axis(DATA.index + 1), coverage=0.8
        ),
        "DD plot of the residuals",
    ),
    "select": (["x ~ ."], lambda: waldboot.select(DATA, "x ~ .", **B), "Selected"),
    "correlation": (
        ["--response", "x,y"],
        lambda: waldboot.correlation(DATA, ["x", "y"], **B),
        "PR",
    ),
    "wild-test": (
        ["x ~ y", "--procedure=-1:F:r:0:F:T:T", "--weights", "hc3"],
        lambda: waldboot.wild_test(
            DATA.set_axis(DATA.index + 1), "x ~ y", procedure="-1:F:r:3:F:T:T", **B
        ),
        "Response plot",
    ),
}


@pytest.fixture(autouse=True)
def data_file(folder):
    DATA.to_csv(folder / "data.csv", index=False)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_a_command_prints_its_functions_result_and_draws_it(name, folder):
    arguments, call, title = CASES[name]
    result = call()
    printed, returned = output(name, "data.csv", *arguments), json.loads(result.summary("json"))
    of_file, of_frame = printed.pop("reading"), returned.pop("reading")
    assert printed == returned
    assert (of_file["format"], of_file["header_line"], of_frame["format"]) == ("text", 1, "frame")
    assert of_file["warnings"] == of_file["skipped_rows"] == []
    assert title in [axes.get_title() for axes in result.plot(folder / "plot.svg").axes]
    assert pickle.loads(pickle.dumps(result)).summary() == result.summary()
    assert result._repr_html_().count("<table ") > 1


@pytest.mark.slow
def test_json_is_alone_on_standard_output_with_every_digit_and_the_drawn_seed(folder):
    arguments = ["manova", "data.csv", "--group", "g", "--format", "json", "--plot", "out/plot.png"]
    done = subprocess.run(
        [sys.executable, "-m", "waldboot", *arguments], capture_output=True, text=True, check=True
    )
    found = json.loads(done.stdout)
    same = waldboot.manova(DATA, "g", rng=found["seed"])
    assert [row["cutoff"] for row in found["tests"]] == [
        test.cutoff for test in same.tests.values()
    ]
    assert done.stderr.splitlines() == [f"Warning: {each}" for each in same.warnings]
    assert (folder / "out/plot.png").read_bytes().startswith(b"\x89PNG")


def test_text_and_csv_give_the_responses_the_seed_and_each_test():
    arguments = ["manova", "data.csv", "--group", "g", "--seed", 77, "--details"]
    text = command(*arguments).stdout
    assert all(
        part in text for part in ("x, y, a_b% <$x$>", " 77\n", "Bootstrap cutoff", "do not reject")
    )
    rows = list(csv.DictReader(io.StringIO(command(*arguments, "--format", "csv").stdout)))
    tests = waldboot.manova(DATA, "g", rng=77).tests
    assert {row["test"]: float(row["p_value"]) for row in rows if row["table"] == "tests"} == {
        name: test.p_value for name, test in tests.items()
    }
    assert [row["value"] for row in rows if row["key"] == "seed"] == ["77"]


@runs.needs_latex
@pytest.mark.parametrize("columns", ["onecolumn", "twocolumn"])
def test_the_latex_of_every_command_compiles_within_the_margins(folder, columns):
    body = "\n\\clearpage\n".join(call().summary("latex") for _, call, _ in CASES.values())
    assert runs.typeset(body, folder, columns).count("Table ") >= len(CASES)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["manova", "data.csv"], "Missing option '--group'"),
        (["manova", "data.csv", "--group", "gg"], "Did you mean 'g'"),
        (["manova", "data.csv", "--group", "g", "--format", "xml"], "'xml' is not one of"),
        (["manova", "data.csv", "--group", "g", "--plot", "plot.doc"], ".png, .pdf or .svg"),
        (["manova", "data.csv", "--group", "g", "--df", "0"], "above zero"),
        (["one-sample", "data.csv", "--null", "low"], "--null takes numbers"),
        (["regress", "data.csv", "x ~ y", "--alpha", "5"], "between 0 and 1"),
        (["manvoa"], "No such command"),
    ],
)
def test_an_error_is_one_line(arguments, cause):
    assert cause in refusal(*arguments)


def test_the_public_names_load_on_first_use():
    declared = re.findall(r" as (\w+)$", inspect.getsource(_public), re.M)
    declared += waldboot._OF_STORED_RUNS
    assert sorted(waldboot.__all__) == sorted(declared)
    assert [getattr(waldboot, name).__name__ for name in declared] == declared
    code = (
        "import sys, waldboot.cli.main; sys.exit('pandas' in sys.modules or 'numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
