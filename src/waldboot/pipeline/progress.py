"""Cells done and time left: one live line on a terminal, and plain lines in a log."""

import logging
import time
from collections.abc import Callable, Sequence, Set
from typing import Any

from waldboot.pipeline import paths
from waldboot.pipeline.invocation import Invocation
from waldboot.pipeline.jobs.manifests import Manifest
from waldboot.pipeline.jobs.packing import Job, distinct
from waldboot.presentation.wording import counted, duration, span
from waldboot.simulation.storage.store import Store

_START_SECONDS = 0.1  # what a job costs before its first run
_PRIOR_JOBS = 2  # for each job that runs at once
_MOST_PRIOR = 0.05  # of all the work
_CLEAR_LINE = "\r\x1b[K"


class Progress:
    """Follows Snakemake's own log. On a terminal its routine messages give way to the live line."""

    def __init__(self, jobs: Sequence[Job], invocation: Invocation) -> None:
        self._left = list(jobs)
        self._manifests = {job.name: paths.manifest(job.name) for job in jobs}
        self._cells = _cells(jobs)
        self._failed: set[str] = set()
        self._work = _work(jobs)
        self._parallel = invocation.parallel_jobs
        self._prior = self._work * min(_PRIOR_JOBS * self._parallel / len(jobs), _MOST_PRIOR)
        self._logger = invocation.logger
        self._started = self._checked = time.monotonic()
        self._line = ""
        self._news = ""
        self._is_true: Callable[[], bool] = lambda: False
        self._terminal: Any = None
        for handler in self._logger.handlers:
            stream = getattr(handler, "stream", None)
            if stream and stream.isatty() and not invocation.wants_details:
                self._terminal = handler
                handler.addFilter(self._on_terminal)
        self._logger.addFilter(self._on_record)
        self._show()

    def announce(self, news: str, is_true: Callable[[], bool]) -> None:
        """Say `news` once, on a line that stays, as soon as it is true."""
        self._news, self._is_true = news, is_true
        self._tell()

    def close(self) -> None:
        self._update()
        self._logger.removeFilter(self._on_record)
        if self._terminal:
            self._terminal.removeFilter(self._on_terminal)
            self._write(f"{self._line}\n")

    def _on_record(self, record: logging.LogRecord) -> bool:
        # Looking takes time in proportion to the jobs left, so a large study looks less often.
        due = time.monotonic() > self._checked + len(self._left) / 1000
        if getattr(record, "event", None) == "progress" and due:
            self._update()
        self._tell()  # Snakemake logs its progress before it counts the job as finished
        return True

    def _tell(self) -> None:
        if (news := self._news) and self._is_true():
            self._news = ""
            if self._terminal:
                self._write(f"{news}\n")
            self._logger.info(news)

    def _on_terminal(self, record: logging.LogRecord) -> bool:
        important = record.levelno >= logging.WARNING
        self._write("" if important else self._line)
        return important

    def _update(self) -> None:
        left = []
        for job in self._left:
            if not (file := self._manifests[job.name]).exists():
                left.append(job)
            elif manifest := Manifest.read(file):
                self._failed.update(manifest.failures)
                for failure in manifest.failures.values():
                    self._logger.error(f"Error: {failure}")
        self._checked = time.monotonic()
        if len(left) < len(self._left):
            self._left = left
            self._show()

    def _show(self) -> None:
        elapsed = time.monotonic() - self._started
        done = self._cells - _cells(self._left, self._failed)
        self._line = f"{done} of {self._cells} cells done"
        if not self._left:
            self._line += f" in {duration(elapsed)}"
        elif len(self._left) < len(self._manifests):  # until then this machine's pace is unknown
            self._line += f", about {duration(self._seconds_left(elapsed))} left"
        self._logger.info(self._line)

    def _seconds_left(self, elapsed: float) -> float:
        """At the pace so far. The prior steadies it: a few more jobs, done in their stated time."""
        left = _work(self._left)
        pace = (elapsed + self._prior / self._parallel) / (self._work - left + self._prior)
        return left * pace

    def _write(self, text: str) -> None:
        self._terminal.stream.write(_CLEAR_LINE + text)
        self._terminal.flush()


def cost(jobs: Sequence[Job]) -> str:
    """What these jobs have left to do, in words."""
    demands = [demand for job in jobs for demand in job.demands]
    seconds = sum(
        each.seconds()
        * Store(each.cell, each.seed).missing_share(range(each.start, each.most_runs()))
        for each in demands
    )
    runs = span((each.runs for each in distinct(demands)), ",")
    return (
        f"To simulate: {counted(_cells(jobs), 'cell')} of {runs} runs, which should take about "
        f"{duration(max(seconds, 1))} on one core."
    )


def _cells(jobs: Sequence[Job], failed: Set[str] = frozenset()) -> int:
    """Those of the jobs, and the failed ones beside them."""
    series = {demand.series for job in jobs for demand in job.demands}
    return len(series) + len(failed - {identity for identity, *_ in series})


def _work(jobs: Sequence[Job]) -> float:
    return sum(job.seconds + _START_SECONDS for job in jobs)
