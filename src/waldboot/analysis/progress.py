"""Tells a user who is kept waiting how far an analysis has come."""

import logging
import time

_QUIET_SECONDS = 5

_log = logging.getLogger("waldboot")


class Progress:
    def __init__(self) -> None:
        self._said = time.monotonic()

    def report(self, text: str, *, always: bool = False) -> None:
        """Log the text, if some seconds have passed since the last."""
        if always or time.monotonic() - self._said > _QUIET_SECONDS:
            _log.info(text)
            self._said = time.monotonic()
