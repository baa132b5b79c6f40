"""A region's uncertain inputs as the rows of a matrix whose columns are draws."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from goalspy.inputs.parameters import Entry, Quantity, bracket

Array = NDArray[np.float64]


class Space:
    """Maps the unit cube, one axis for each uncertain row of the Parameters sheet, to those rows' ranges."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        self.uncertain = [entry for entry in entries if entry.uncertain]
        self._low = np.array([entry.low for entry in self.uncertain])[:, None]
        self._high = np.array([entry.high for entry in self.uncertain])[:, None]
        #: Where the typed values lie in the cube.
        self.typed = np.array([(entry.value - entry.low) / (entry.high - entry.low) for entry in self.uncertain])

    def __len__(self) -> int:
        return len(self.uncertain)

    def scale(self, points: Array) -> Array:
        """Parameter values (parameter, draw) at points of the cube."""
        values: Array = np.multiply(points, self._high - self._low, order="C")
        values += self._low
        np.minimum(values, self._high, out=values)
        return values

    def values(self, points: Array) -> "Values":
        return Values(self, self.scale(points))


class Values:
    """Every parameter's value in a batch of draws."""

    def __init__(self, space: Space, matrix: Array) -> None:
        self.draws: int = matrix.shape[1]
        drawn = iter(np.ascontiguousarray(matrix))
        self._uncertain = {entry.name for entry in space.uncertain}
        self._rows: dict[str, list[Array | float]] = {}
        self._years: dict[str, list[int]] = {}
        for entry in space.entries:
            self._rows.setdefault(entry.name, []).append(next(drawn) if entry.uncertain else entry.value)
            if entry.year:
                self._years.setdefault(entry.name, []).append(entry.year)

    def get(self, quantity: Quantity, year: int) -> Array | float:
        """A quantity in one year: one value a draw, or a plain number if it is certain."""
        value: Array | float = quantity.number
        for name in quantity.names:
            rows = self._rows[name]
            factor = rows[0]
            if len(rows) > 1:
                before, after, weight = bracket(self._years[name], year)
                factor = rows[before] + weight * (rows[after] - rows[before])
            value = factor if isinstance(value, float) and value == 1 else value * factor
        return value

    def stack(self, quantities: Sequence[Quantity], year: int) -> Array:
        """Several quantities in one year, as (quantity, draw)."""
        result = np.empty((len(quantities), self.draws))
        for row, quantity in zip(result, quantities, strict=True):
            row[...] = self.get(quantity, year)
        return result

    def certain(self, quantities: Iterable[Quantity]) -> bool:
        """Whether these quantities are the same in every draw."""
        return not any(self._uncertain.intersection(quantity.names) for quantity in quantities)

    def change_in(self, year: int) -> bool:
        """Whether any parameter may differ from the year before."""
        return any(years[0] < year <= years[-1] for years in self._years.values())
