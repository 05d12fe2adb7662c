"""A series seen from one threshold: what all threshold estimators start from."""

from typing import Any

import numpy as np

from pmlei._estimators.method import Tuning
from pmlei._estimators.options import QUANTILE, THRESHOLD
from pmlei._estimators.thresholds.threshold import aligned_threshold, sample_quantile
from pmlei.base import (
    FewExceedancesWarning,
    Floats,
    InputError,
    Note,
    PmleiWarning,
    Sample,
    TiesWarning,
    spell,
)

FEW_EXCEEDANCES = 10
_MOST_OF_THE_DATA = 0.85
_DEFAULT_QUANTILE = 0.95


def _default_threshold(series: Sample) -> tuple[dict[str, Any], Note]:
    if series._events:
        return {"threshold": 0.5}, Note("Each event, or true value, is an exceedance.")
    text = f"The threshold is the {_DEFAULT_QUANTILE} quantile by default; see {spell('quantile')}."
    return {"quantile": _DEFAULT_QUANTILE}, Note(text)


BY_THRESHOLD = Tuning("threshold", (THRESHOLD, QUANTILE), _default_threshold)


class NoExceedancesError(InputError):
    """Nothing lies beyond the threshold. Grids of thresholds skip these."""


class Exceedances:
    """The values strictly above `cutoff`, which is on the scale of `series.values`."""

    def __init__(self, series: Sample, cutoff: float | Floats, quantile: float | None) -> None:
        self.cutoff, self.quantile = cutoff, quantile
        self.threshold = series.sign * cutoff if isinstance(cutoff, float) else None
        if self.threshold is not None and quantile is None and series._stored not in (float, bool):
            # The shortest number that rounds to it, which is the one that was typed.
            self.threshold = float(str(series._stored(self.threshold)))
        self.positions = (series.values > cutoff).nonzero()[0]
        self.count = self.positions.size
        if self.count == 0:
            raise NoExceedancesError(self._none_beyond(series))
        self.n = series.n
        self.rate = self.count / series.n
        self.notes = (*series.notes, *self._warnings())
        self.memo: dict[int, Any] = {}
        """The times between the exceedances, by the longest gap that they may span."""

    @staticmethod
    def of(series: Sample, threshold: Any, quantile: Any) -> "Exceedances":
        """Those that one checked argument asks for. The latest are kept, for the next estimator."""
        if series._events and not (isinstance(threshold, float) and 0 <= threshold < 1):
            name = "threshold" if quantile is None else "quantile"
            raise InputError.of(name, "does not apply to events or true/false values: leave it out")
        latest: Exceedances | None = series._memo.get("exceedances")
        if quantile is None:
            cutoff = aligned_threshold(series, "threshold", threshold)
        else:
            if latest is not None and latest.quantile == quantile:
                return latest
            cutoff = sample_quantile(series, quantile)
        if latest is None or quantile != latest.quantile or not _same(cutoff, latest.cutoff):
            latest = series._memo["exceedances"] = Exceedances(series, cutoff, quantile)
        return latest

    def result_fields(self, clip: bool, *notes: Note) -> dict[str, Any]:
        """What every `ThresholdEstimate` holds."""
        return {
            "n": self.n,
            "clip": clip,
            "threshold": self.threshold,
            "quantile": self.quantile,
            "n_exceedances": self.count,
            "_notes": (*self.notes, *notes),
        }

    def _warnings(self) -> list[Note]:
        notes = []
        if self.count < FEW_EXCEEDANCES:
            text = (
                f"There are too few exceedances ({self.count}) to trust the estimate or its "
                f"interval; {FEW_EXCEEDANCES} is a bare minimum."
            )
            notes.append(Note(text, FewExceedancesWarning))
        elif self.rate > _MOST_OF_THE_DATA:
            text = (
                f"{self.rate:.0%} of the values are exceedances, so they are no extremes. A "
                "threshold keeps its sign, and for either tail quantile 0.95 selects the most "
                "extreme 5%."
            )
            notes.append(Note(text, PmleiWarning))
        asked = 0 if self.quantile is None else int((self.n - 1) * (1 - self.quantile))
        if self.count < 0.9 * asked:
            text = (
                f"The quantile falls among tied values, which do not exceed it: there are "
                f"{self.count:,} exceedances, not about {asked:,}."
            )
            notes.append(Note(text, TiesWarning if self.count < asked / 2 else None))
        return notes

    def _none_beyond(self, series: Sample) -> str:
        side, end = ("above", "maximum") if series.sign > 0 else ("below", "minimum")
        if self.threshold is None:
            return f"there are no exceedances: no value is strictly {side} its threshold"
        extreme = series.sign * np.nanmax(series.values)
        if self.quantile is None:
            return (
                f"there are no exceedances: no value is strictly {side} the threshold "
                f"{self.threshold:g} (the {end} is {extreme:g})"
            )
        return (
            f"there are no exceedances: the threshold for quantile {self.quantile:g} falls on the "
            f"{end}, {extreme:g}, and exceedance is strict; use a lower quantile"
        )


def exceedances_for(
    series: Sample, threshold: Any, quantile: Any
) -> tuple[Exceedances, list[Note]]:
    """For functions that are not declared estimators: from unchecked arguments, or by default."""
    given, notes = BY_THRESHOLD.check({"threshold": threshold, "quantile": quantile}), []
    if not given:
        given, note = _default_threshold(series)
        notes.append(note)
    return Exceedances.of(series, given.get("threshold"), given.get("quantile")), notes


def _same(cutoff: float | Floats, other: float | Floats) -> bool:
    return isinstance(cutoff, float) and isinstance(other, float) and cutoff == other
