"""Holds docs/power.md to the output that it quotes."""

import re
import shlex

from data_sets import command
from runs import ROOT

PAGE = (ROOT / "docs/power.md").read_text(encoding="utf-8")


def test_each_command_runs_and_prints_the_lines_shown(folder):
    (folder / "examples").symlink_to(ROOT / "examples")
    printed = []
    for arguments in re.findall(r"^waldboot (.*)", PAGE, re.M):
        done = command(*shlex.split(arguments))
        assert done.exit_code == 0
        printed += done.stdout.splitlines()
    [shown] = re.findall(r"```text\n(.*?)```", PAGE, re.S)
    assert [line for line in shown.splitlines() if line not in printed] == []
