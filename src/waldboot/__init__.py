"""Wald type tests with bootstrap cutoffs, after Rajapaksha and Olive, for data of your own.

The names are loaded on first use, so that a simulation job does not pay for importing pandas.
"""

# ruff: noqa: F403, F405

import importlib
from typing import TYPE_CHECKING

__version__ = "0.3.0"
__all__ = [
    "BootstrapResult",
    "CorrelationResult",
    "DesignResult",
    "GroupResult",
    "HypothesisTest",
    "InputError",
    "MlmResult",
    "PowerResult",
    "Reading",
    "RegressionResult",
    "Replay",
    "Result",
    "SelectionResult",
    "Table",
    "WaldbootWarning",
    "WildResult",
    "anova",
    "bootstrap",
    "correlation",
    "factorial",
    "manova",
    "mlm",
    "one_sample",
    "power",
    "read",
    "regress",
    "repeated",
    "replay",
    "runs",
    "select",
    "two_sample",
    "wild_test",
]

if TYPE_CHECKING:
    from waldboot._public import *
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'waldboot' has no attribute '{name}'")
        module = "audit.inspection" if name in ("Replay", "replay", "runs") else "_public"
        return getattr(importlib.import_module(f"waldboot.{module}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
