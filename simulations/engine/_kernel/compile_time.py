"""Two ways to keep compilation short."""

from typing import cast

import numpy as np

from .jit import view

# Each level of calls optimises all the code below it once more. So a large function with a single
# caller is pasted into that caller instead, as a view is.
pasted = view


def variable(value: int) -> int:
    """A constant that numba takes for any integer. For a plain one, it compiles a callee anew."""
    return cast(int, np.int64(value))


ADD, REMOVE = variable(1), variable(-1)
