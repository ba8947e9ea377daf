"""The names that a plugin may import to define a family or a test. See docs/plugins.md."""

from waldboot.methods.resampler import Resampler
from waldboot.simulation.designs.groups.plugin_tests import one_at_a_time
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.measures import Mean, Rate

__all__ = ["Cell", "Mean", "Rate", "Resampler", "one_at_a_time"]
