"""The line of progress: its arithmetic, and a real command on a pseudo-terminal."""

import contextlib
import os
import pty
import re
import signal
import subprocess
import sys

import pytest
from data_sets import groups

from waldboot.presentation import progress

# So that the tests need not wait for the line.
EAGER = """
from waldboot.presentation import progress
progress._QUIET_SECONDS = progress._LEAST_TIMED_SECONDS = progress._TICK_SECONDS = 0.01
from waldboot.cli.main import app
app()
"""


def command(runs):
    groups().to_csv("data.csv", index=False)
    options = f"--group g --response x --resamples 99 --check-level --level-runs {runs}"
    return [sys.executable, "-c", EAGER, "anova", "data.csv", *options.split()]


def test_the_time_left_follows_from_the_outermost_loop_of_like_steps(monkeypatch):
    monkeypatch.setattr(progress, "_open", [progress._Loop(1, name="Testing", started=0)])

    def line(seconds):
        for loop in progress._open:
            loop.started = 0
        return progress._line(progress._open, seconds)

    assert line(7) == "Testing, 7 s so far"
    for _ in progress.steps("ab", alike=False):
        with progress.stage("PR"):
            lines = [line(30) for _ in progress.steps(range(4)) for _ in progress.steps(range(2))]
    assert lines[3] == "Testing: PR, 37%, about 50 s left"
    assert lines[6] == "Testing: PR, 75%, about 10 s left"
    assert len(progress._open) == 1


@pytest.mark.slow
def test_a_terminal_shows_the_time_left_and_ctrl_c_wipes_it_and_ends_the_command(folder):
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        command(1_000_000),
        stdout=theirs,
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        os.close(theirs)
        shown = b""
        while not re.search(rb"\rChecking levels, \d+%, about [\d.]+ \w+ left", shown):
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    with contextlib.suppress(OSError):  # which is how Linux says that a terminal has closed
        while more := os.read(ours, 1000):
            shown += more
    os.close(ours)
    assert re.search(rb"\r +\r\s*$", shown)
    assert b"Traceback" not in shown


@pytest.mark.slow
def test_a_pipe_gets_no_progress(folder):
    done = subprocess.run(command(500), capture_output=True, check=True)
    assert b"Actual levels" in done.stdout
    assert all(line.startswith(b"Warning: ") for line in done.stderr.splitlines())
