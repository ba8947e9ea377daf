"""What a check found, and the time that it may take."""

import time
from dataclasses import dataclass, field

from waldboot.presentation.wording import duration

MORE_TIME = "Allow more --minutes to check the rest."

_GRACE_SECONDS = 3.0  # so that the shortest check still computes something


@dataclass
class Verdict:
    """`lines` say what was covered. The check has passed if there are no `faults`."""

    lines: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


@dataclass
class Clock:
    """Work is begun only if it is expected to end in time."""

    seconds: float
    started: float = field(default_factory=time.monotonic)

    @property
    def left(self) -> float:
        return self.started + self.seconds - time.monotonic()

    def allows(self, seconds: float, *, is_first: bool = False) -> bool:
        return seconds <= (max(self.left, _GRACE_SECONDS) if is_first else self.left)

    def too_short(self, seconds: float) -> str:
        return (
            f"Nothing was computed, since the shortest batch takes about {duration(seconds)}. "
            "Allow more --minutes."
        )


def agreement(compared: int, rounded: int, different: int) -> str:
    same = compared - rounded - different
    return f"The same: {same:,}. Apart by rounding alone: {rounded:,}. Different: {different:,}."


def share(part: int, whole: int, things: str) -> str:
    """Rounded down, so that 100% means all."""
    percent = 1000 * part // max(whole, 1) / 10
    shown = "under 0.1" if part and not percent else f"{percent:g}"
    return f"{part:,} of {whole:,} {things} ({shown}%)"
