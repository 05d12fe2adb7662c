"""evd's `marma` beside our ARMAX and moving maxima: the same law, though not the same draws."""

import math
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crosscheck._r.bridge import RCall, Reply, run
from crosscheck._references.base import Arguments, Case, Reference
from crosscheck._report.rows import Ours, Tolerance
from crosscheck._sample import Sample
from pmlei import models
from pmlei.base import Floats

_LENGTH = 200_000
_BATCHES = 100
_SEED = 1
_STANDARD_ERRORS = 4.5
_MONTE_CARLO = (
    f"{_STANDARD_ERRORS} standard errors of the difference between two independent simulations "
    f"of {_LENGTH:,} values"
)
# Bounds on three consecutive values. Unequal ones tell a series from its reverse.
_EVENTS = [
    *((level, math.inf, math.inf) for level in (0.5, 1.0, 10.0)),
    *product((1.0, 3.0), repeat=3),
    (1.0, math.inf, 1.0),
    (10.0, 10.0, 10.0),
]
_NAMES = [f"P(X1..3 <= {', '.join(f'{bound:g}' for bound in event)})" for event in _EVENTS]
_NO_DATA = Sample(name="simulated", values=np.empty(0), block_size=0, threshold=0.0)


def _batch_frequencies(x: Floats) -> Floats:
    """How often each event occurs in each batch. Batches are long, so nearly independent."""
    triples = sliding_window_view(x.reshape(_BATCHES, -1), 3, axis=1)
    return np.array([(triples <= event).all(axis=2).mean(axis=1) for event in _EVENTS])


def _marma_in_r(_: Sample, arguments: Arguments) -> Reply:
    reply = run(RCall("evd::marma", _LENGTH, arguments), seed=_SEED)
    frequencies = _batch_frequencies(reply.values).mean(axis=1)
    return Reply.of(dict(zip(_NAMES, frequencies, strict=True)), reply.warnings)


def _simulate(_: Sample, arguments: Arguments) -> dict[str, Ours]:
    model = (
        models.ARMAX(arguments["psi"])
        if "psi" in arguments
        else models.MovingMaxima([1.0, *arguments["theta"]])
    )
    batches = _batch_frequencies(model.simulate(_LENGTH, rng=_SEED))
    allowed = _STANDARD_ERRORS * batches.std(axis=1, ddof=1) * math.sqrt(2 / _BATCHES)
    return {
        name: Ours(float(frequency), Tolerance(float(size), _MONTE_CARLO))
        for name, frequency, size in zip(_NAMES, batches.mean(axis=1), allowed, strict=True)
    }


MARMA = Reference(name="evd::marma", theirs=_marma_in_r, ours=_simulate)


def simulator_cases() -> list[Case]:
    """`scale` gives R's series our standard Fréchet margins."""
    armax = [{"p": 1, "psi": alpha, "scale": 1 - alpha, "n.start": 500} for alpha in (0.25, 0.75)]
    moving = [{"q": len(w), "theta": w, "scale": 1 / (1 + sum(w))} for w in ([0.5], [3.0, 1.0])]
    return [MARMA.on(_NO_DATA, **arguments) for arguments in armax + moving]
