"""The commands for designs give what the functions give."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import waldboot
from waldboot.cli.main import app

EXAMPLES = Path(__file__).parents[2] / "examples"
GRIP = "grip ~ therapy*week"


def command(*arguments):
    options = ["--seed", "1", "--resamples", "99", "--format", "json"]
    done = CliRunner().invoke(app, [*map(str, arguments), *options])
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def test_factorial_takes_the_readers_options_and_gives_its_account(tmp_path):
    file, formula = tmp_path / "data.txt", "fruit + sugar ~ variety*water"
    text = (EXAMPLES / "tomatoes.csv").read_text().replace("plum", "NA")
    file.write_text(text.replace(",", ";").replace(".", ",") + "NA;low;-999;5\nsum;;1;2\n")
    found = command("factorial", file, formula, "--keep-na", "--missing", -999, "--skip", 60)
    plain = waldboot.factorial(EXAMPLES / "tomatoes.csv", formula, rng=1, n_resamples=99)
    ours = {row["effect"]: row["statistic"] for row in found["tests"] if row["test"] == "johansen"}
    assert ours == pytest.approx({k: v["johansen"].statistic for k, v in plain.tests.items()})
    assert (found["dropped"], found["reading"]["separator"]) == (1, ";")
    assert found["reading"]["missing_values"] == [{"column": "fruit", "text": "-999", "count": 1}]


@pytest.mark.parametrize(
    ("file", "arguments"),
    [
        ("grip.csv", ["--subject", "id", "--within", "week", "--tests", "johansen", GRIP]),
        ("grip-wide.csv", [GRIP, "--within", "week", "--tests", "johansen"]),
        ("grip-wide.csv", [GRIP, "--within", "week=0,4,8,12", "--tests", "recommended,johansen"]),
    ],
)
def test_repeated_takes_either_form(file, arguments):
    options = {"subject": "id", "within": "week", "tests": "johansen", "rng": 1, "n_resamples": 99}
    expected = waldboot.repeated(EXAMPLES / "grip.csv", GRIP, **options).summary("json")
    found = command("repeated", EXAMPLES / file, *arguments)
    for key in ("effects", "tests", "estimates"):
        assert found[key] == json.loads(expected)[key]
