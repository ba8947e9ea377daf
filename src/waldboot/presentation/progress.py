"""Tells a user who is kept waiting how far an analysis has come, and how long it has left.

An analysis names each `stage` of its work, and long loops run through `steps`. Both do nothing
unless standard error is a terminal. A simulation opens no stage, so its loops are not counted.
"""

import os
import sys
import threading
import time
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from waldboot.presentation.wording import duration

T = TypeVar("T")

_QUIET_SECONDS = 2.0
_TICK_SECONDS = 0.25
_LEAST_TIMED_SECONDS = 0.5


@dataclass(eq=False)
class _Loop:
    """A stage is a loop of one step, with a name."""

    total: int
    alike: bool = False
    name: str = ""
    done: int = 0
    started: float = field(default_factory=time.monotonic)


_open: list[_Loop] = []  # from the outermost in. It is empty unless progress is shown


def steps(items: Collection[T], alike: bool = True) -> Iterable[T]:
    """The items. The time left follows from the outermost loop whose steps take `alike` long."""
    return _counted(items, alike) if _open and len(items) > 1 else items


@contextmanager
def stage(name: str = "") -> Iterator[None]:
    """The outermost stage keeps a line up to date once the wait is long, and then wipes it."""
    with ExitStack() as stack:
        if _open or _in_front():
            stack.enter_context(_opened(_Loop(1, name=name)))
        if len(_open) == 1:
            finished = threading.Event()
            clock = threading.Thread(target=_tick, args=[finished], daemon=True)
            clock.start()
            stack.callback(clock.join)
            stack.callback(finished.set)
        yield


def _counted(items: Collection[T], alike: bool) -> Iterator[T]:
    with _opened(_Loop(len(items), alike)) as loop:
        for item in items:
            yield item
            loop.done += 1


@contextmanager
def _opened(loop: _Loop) -> Iterator[_Loop]:
    _open.append(loop)
    try:
        yield loop
    finally:
        _open.remove(loop)


def _line(loops: list[_Loop], now: float) -> str:
    """What is being done, the share of it that is done, and the time that the rest will take."""
    timed = next((place for place, loop in enumerate(loops) if loop.alike), len(loops))
    name, share = ": ".join(loop.name for loop in loops[:timed] if loop.name) or "Working", 0.0
    for loop in reversed(loops[timed:]):
        share = (loop.done + share) / loop.total
    if not share or now - loops[timed].started < _LEAST_TIMED_SECONDS:
        return f"{name}, {duration(now - loops[0].started)} so far"
    left = (now - loops[timed].started) * (1 - share) / share
    return f"{name}, {int(100 * share)}%, about {duration(max(1, left))} left"


def _tick(finished: threading.Event) -> None:
    width, wait = 0, _QUIET_SECONDS
    while not finished.wait(wait):
        wait = _TICK_SECONDS
        if _in_front():
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = _line(list(_open), time.monotonic())
            width = min(max(width, len(line)), columns - 1)
            print(f"\r{line[:width]:<{width}}", end="", file=sys.stderr, flush=True)
    if width:
        print(f"\r{'':<{width + len('^C')}}\r", end="", file=sys.stderr, flush=True)


def _in_front() -> bool:
    """Whether standard error is a terminal, and not one on which this job is in the background."""
    if not (sys.stderr and sys.stderr.isatty()):
        return False
    try:
        return os.tcgetpgrp(sys.stderr.fileno()) == os.getpgrp()
    except (AttributeError, OSError):  # the terminal has no jobs
        return True
