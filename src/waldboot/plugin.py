"""The names that a plugin may import to define a family. See docs/plugins.md."""

from waldboot.simulation.cell import Cell
from waldboot.simulation.measures import Mean, Rate
from waldboot.simulation.resampler import Resampler

__all__ = ["Cell", "Mean", "Rate", "Resampler"]
