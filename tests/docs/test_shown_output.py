"""Holds pages to the output that they quote."""

import re
import shlex

import pytest
from data_sets import command
from runs import ROOT


@pytest.mark.parametrize("name", ["designs", "power"])
def test_each_command_runs_and_prints_the_lines_shown(folder, name):
    page = (ROOT / f"docs/{name}.md").read_text(encoding="utf-8")
    (folder / "examples").symlink_to(ROOT / "examples")
    printed = []
    for arguments in re.findall(r"^waldboot (.*)", page, re.M):
        done = command(*shlex.split(arguments))
        assert done.exit_code == 0
        printed += done.stdout.splitlines()
    [shown] = re.findall(r"```text\n(.*?)```", page, re.S)
    assert [line for line in shown.splitlines() if line not in printed] == []
