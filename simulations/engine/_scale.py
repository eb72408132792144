"""Bandwidths as integers, so that 0.1 + 0.2 fits in 0.3 and a release leaves exactly zero."""

from dataclasses import dataclass
from math import ceil, log10

import numpy as np
from numpy.typing import NDArray

# Every reservation then has at most 15 digits, and survives being written as a JSON number.
_DIGITS_OF_TOTAL = 14
_MAX_DECIMALS = 22
_MAX_CAPACITY = float(1 << 59)


@dataclass(frozen=True)
class Scale:
    decimals: int

    @classmethod
    def fitting(
        cls,
        capacities: NDArray[np.float64],
        bandwidths: NDArray[np.float64],
        *,
        of_plan: bool = False,
    ) -> "Scale":
        """The coarsest scale that is exact, or else the finest that the total demand allows.

        A plan gets a digit more, so that it is never read more coarsely than it was made: rounding
        up, or listing the ways back, can take its total past a power of ten.
        """
        total = float(bandwidths.sum()) or 1.0
        finest = min(_DIGITS_OF_TOTAL + of_plan - ceil(log10(total)), _MAX_DECIMALS)
        values = np.unique(np.concatenate([capacities, bandwidths]))
        for decimals in range(finest):
            if np.array_equal(np.round(values * 10.0**decimals) / 10.0**decimals, values):
                return cls(decimals)
        return cls(finest)

    def capacities(self, values: NDArray[np.float64]) -> NDArray[np.int64]:
        """Rounded down where the scale is not exact, so that a plan never counts on too much."""
        nearest = np.round(values * 10.0**self.decimals)
        scaled = nearest - (self.to_units(nearest) > values)
        return np.minimum(scaled, _MAX_CAPACITY).astype(np.int64)

    def bandwidths(self, values: NDArray[np.float64]) -> NDArray[np.int64]:
        """Rounded up, except for binary noise such as that of 0.30000000000000004."""
        scaled = values * 10.0**self.decimals
        return np.maximum(np.ceil(scaled * (1 - 1e-15)), 1).astype(np.int64)

    def to_units(self, amounts: NDArray[np.int64] | NDArray[np.float64]) -> NDArray[np.float64]:
        reals = np.asarray(amounts, np.float64)
        return reals * 10.0**-self.decimals if self.decimals < 0 else reals / 10.0**self.decimals
