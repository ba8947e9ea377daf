"""The formulas of a sheet, and whether their saved values were ever calculated.

A program that writes a workbook cannot calculate. It saves no value, or else 0 or an empty text.
"""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from waldboot.data.declared import Declared
from waldboot.methods.arrays import Integers

_CURE = "Open the workbook in a spreadsheet program, recalculate it in full, and save it"


@dataclass
class Formulas:
    """`stale` says that the workbook asks to be calculated when it is opened.

    By column, `unsaved` has the lines of the formulas with no value, and `idle` those whose value
    is 0 or empty. `worked` has the columns in which some formula has another value.
    """

    stale: bool = False
    unsaved: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    idle: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    worked: set[int] = field(default_factory=set)

    def add(self, line: int, column: int, value: object) -> None:
        if value is None:
            self.unsaved[column].append(line)
        elif value in (0, "0", "0.0", ""):
            self.idle[column].append(line)
        else:
            self.worked.add(column)

    def declared(self, column: int, lines: Integers, empty: bool) -> Declared:
        """Of a column whose cases are in these `lines`, and which may be `empty` of values."""
        unsaved = np.intersect1d(self.unsaved.get(column, []), lines)
        idle = np.intersect1d(self.idle.get(column, []), lines)
        if column in self.worked or (self.worked and not self.stale):
            idle = idle[:0]  # other formulas were calculated, so these zeros are true
        if len(unsaved) or (len(idle) and (self.stale or empty)):
            line = int(min([*unsaved, *idle]))
            held = f"formulas that no spreadsheet has calculated, the first in line {line}"
            return Declared(unreadable=held, cure=_CURE)
        if len(idle):
            return Declared(
                warning=f"has formulas, the first in line {idle[0]}, whose saved values are all 0 "
                f"or empty, as they are if no spreadsheet has calculated them. {_CURE}"
            )
        return Declared()
