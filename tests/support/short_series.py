"""Short series with ties, gaps and groups, for holding a formula against its literal form."""

import numpy as np
from hypothesis import strategies as st


@st.composite
def short_series(draw, shortest=24, longest=70):
    """The values and the label of each one's group."""
    n = draw(st.integers(shortest, longest))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    x = np.maximum(*(lambda z: (z[1:], 0.8 * z[:-1]))(rng.exponential(size=n + 1)))
    if draw(st.booleans()):
        x = np.round(3 * x)
    x[rng.random(n) < draw(st.sampled_from([0, 0, 0.05, 0.2]))] = np.nan
    # Two values that differ, so that the series is never constant.
    x[rng.choice(n, 2, replace=False)] = 0, 4
    return x, np.cumsum(rng.random(n) < draw(st.sampled_from([0, 0.04])))
