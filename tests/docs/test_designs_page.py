"""Holds docs/designs.md to the output and the estimates that it quotes."""

import re
import shlex

import pandas as pd
import pytest
from data_sets import command
from runs import ROOT

from waldboot.methods.groups.catalogue import RELEASED_GENERAL
from waldboot.study.catalogue import load_catalogue

PAGE = (ROOT / "docs/designs.md").read_text(encoding="utf-8")
RATES = pd.read_csv(ROOT / "docs/designs.csv")


@pytest.mark.slow
def test_each_command_runs_and_prints_the_lines_shown(folder):
    (folder / "examples").symlink_to(ROOT / "examples")
    printed = []
    for arguments in re.findall(r"^waldboot (.*)", PAGE, re.M):
        done = command(*shlex.split(arguments))
        assert done.exit_code == 0
        printed += done.stdout.splitlines()
    [shown] = re.findall(r"```text\n(.*?)```", PAGE, re.S)
    assert [line for line in shown.splitlines() if line not in printed] == []


def test_the_estimates_cover_the_study():
    assert list(RATES["table"].unique()) == load_catalogue({}, []).collections["designs"]


@pytest.mark.parametrize("test", RELEASED_GENERAL)
def test_the_table_of_levels_and_powers_is_that_of_the_estimates(test):
    null, normal = RATES["shift"] == 0, RATES["distribution"] == "normal"
    levels = RATES[null].groupby("distribution", sort=False)[test]
    cells = [f"{each.min():.3f}–{each.max():.3f}" for _, each in levels]
    assert f"| `{test}` | {' | '.join(cells)} | {RATES[test][normal & ~null].mean():.2f} |" in PAGE
