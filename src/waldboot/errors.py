"""The errors that users can act on, and the warning that they should read."""

import inspect
import warnings
from collections.abc import Iterable
from pathlib import Path


class UserError(Exception):
    """A problem with the config or the results folder. It is shown without a traceback."""


class InputError(UserError, ValueError):
    """A problem with a user's data, or with the analysis asked of them."""


class WaldbootWarning(UserWarning):
    """A guess about a user's data, or a reason to doubt a result."""


def warn(messages: Iterable[str]) -> None:
    """Raise each as a warning, from the first frame that is not this package's."""
    frame, level = inspect.currentframe(), 1
    while frame and Path(frame.f_code.co_filename).is_relative_to(Path(__file__).parent):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, WaldbootWarning, stacklevel=level)
