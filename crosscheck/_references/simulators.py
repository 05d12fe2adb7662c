"""evd's `marma` beside our ARMAX and moving maxima: the same law, though not the same draws."""

import math
from collections.abc import Mapping
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crosscheck._r.bridge import RCall, Reply, run
from crosscheck._references.base import Arguments, Case, Reference
from crosscheck._report.rows import Expected, Tolerance
from crosscheck._series import TunedSeries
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
_NO_DATA = TunedSeries(name="simulated", values=np.empty(0), block_size=0, threshold=0.0)


def _batch_frequencies(x: Floats) -> Floats:
    """How often each event occurs in each batch. Batches are long, so nearly independent."""
    triples = sliding_window_view(x.reshape(_BATCHES, -1), 3, axis=1)
    return np.array([(triples <= event).all(axis=2).mean(axis=1) for event in _EVENTS])


def _simulate_in_r(arguments: Arguments) -> Reply:
    return run(RCall("evd::marma", _LENGTH, arguments), seed=_SEED)


def _marma_in_r(_: TunedSeries, arguments: Arguments) -> Reply:
    reply = _simulate_in_r(arguments)
    frequencies = _batch_frequencies(reply.values).mean(axis=1)
    return Reply.of(dict(zip(_NAMES, frequencies, strict=True)), reply.warnings)


def _standard_errors(_: TunedSeries, arguments: Arguments) -> dict[str, float]:
    """From R's simulation, so that an erratic one of ours earns no wider tolerance."""
    spread = _batch_frequencies(_simulate_in_r(arguments).values).std(axis=1, ddof=1)
    return dict(zip(_NAMES, (spread * math.sqrt(2 / _BATCHES)).tolist(), strict=True))


def _expect(_: TunedSeries, __: Arguments, errors: Mapping[str, float]) -> dict[str, Expected]:
    return {
        name: Expected(Tolerance(_STANDARD_ERRORS * errors[name], _MONTE_CARLO)) for name in _NAMES
    }


def _simulate(_: TunedSeries, arguments: Arguments) -> dict[str, float]:
    model = (
        models.ARMAX(arguments["psi"])
        if "psi" in arguments
        else models.MovingMaxima([1.0, *arguments["theta"]])
    )
    batches = _batch_frequencies(model.simulate(_LENGTH, rng=_SEED))
    return dict(zip(_NAMES, batches.mean(axis=1).tolist(), strict=True))


MARMA = Reference(
    name="evd::marma", theirs=_marma_in_r, formulas=_standard_errors, ours=_simulate, expect=_expect
)


def simulator_cases() -> list[Case]:
    """`scale` gives R's series our standard Fréchet margins."""
    armax = [{"p": 1, "psi": alpha, "scale": 1 - alpha, "n.start": 500} for alpha in (0.25, 0.75)]
    moving = [{"q": len(w), "theta": w, "scale": 1 / (1 + sum(w))} for w in ([0.5], [3.0, 1.0])]
    return [MARMA.on(_NO_DATA, **arguments) for arguments in armax + moving]
