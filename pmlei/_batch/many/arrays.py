"""Work through the series of an array or a DataFrame, a batch at a time."""

from collections.abc import Iterator
from typing import Any

import numpy as np

# A batch of this many values stays in the processor's cache.
_BATCH_VALUES = 2**18


def series_of_array(array: Any) -> Iterator[Any]:
    """The rows of a 2-D array."""
    step = max(1, _BATCH_VALUES // array.shape[1])
    for start in range(0, len(array), step):
        batch = array[start : start + step]
        # Where a series is strided, gathering its neighbours with it reads memory only once.
        yield from batch if batch.flags.c_contiguous else batch.copy(order="K")


def series_of_frame(frame: Any) -> Iterator[Any]:
    if set(frame.dtypes) in ({np.dtype(np.float64)}, {np.dtype(np.float32)}):
        return series_of_array(frame.to_numpy().T)
    return (column for _, column in frame.items())
