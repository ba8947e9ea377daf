"""Runs docs/tutorial.md and the README's analysis, and holds them to the output shown."""

import doctest
import re
import shlex

import pytest
from data_sets import command
from runs import ROOT

PAGE = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
STEP = re.compile(r"```sh\nwaldboot (.*?)\n```\s+```text\n(.*?)```", re.S)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(autouse=True)
def examples(folder):
    (folder / "examples").symlink_to(ROOT / "examples")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["docs/tutorial.md", "README.md"])
def test_each_command_prints_the_lines_shown(name):
    page = (ROOT / name).read_text(encoding="utf-8")
    steps = STEP.findall(page)
    assert len(steps) == page.count("```sh\nwaldboot") > 0
    for arguments, shown in steps:
        printed = command(*shlex.split(arguments)).stdout.splitlines()
        assert [line for line in shown.splitlines() if line not in printed] == []


@pytest.mark.slow
def test_the_python_examples_give_the_values_shown():
    results = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(PAGE, {}, "tutorial", None, 0)
    )
    assert (results.failed, results.attempted) == (0, PAGE.count(">>>"))
