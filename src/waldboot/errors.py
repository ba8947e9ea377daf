"""The errors that users can act on, and the warning that they should read."""

import inspect
import warnings
from collections.abc import Iterable
from pathlib import Path


class UserError(Exception):
    """A problem with the config or the results folder. It is shown without a traceback."""


class InputError(UserError, ValueError):
    """A problem with your data, or with the analysis asked of them. It is a `ValueError`.

    Examples
    --------
    >>> import waldboot
    >>> try:
    ...     waldboot.correlation({"height": [1, 2, 3]})
    ... except waldboot.InputError as error:
    ...     print(error)
    A correlation needs two numeric columns, and there is only 'height'.
    """


class WaldbootWarning(UserWarning):
    """A guess about your data, or a reason to doubt a result. It is a `UserWarning`.

    Examples
    --------
    A result keeps its warnings, so you can silence them and read them later.

    >>> import warnings, waldboot
    >>> with warnings.catch_warnings(action="ignore", category=waldboot.WaldbootWarning):
    ...     result = waldboot.correlation({"x": [2, 7, 1, 8, 3], "y": [3, 1, 4, 6, 5]}, rng=1)
    >>> result.warnings[0].startswith("The test rejects too often with under 50 rows")
    True
    """


def warn(messages: Iterable[str]) -> None:
    """Raise each as a warning, from the first frame that is not this package's."""
    frame, level = inspect.currentframe(), 1
    while frame and Path(frame.f_code.co_filename).is_relative_to(Path(__file__).parent):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, WaldbootWarning, stacklevel=level)
