"""A series seen from one threshold: what all threshold estimators start from."""

from typing import Any

import numpy as np

from pmlei._arrays import Floats
from pmlei._errors import FewExceedancesWarning, InputError, Note, PmleiWarning, TiesWarning
from pmlei._estimators.thresholds.threshold import aligned_threshold, sample_quantile
from pmlei._series.arguments import check_flag, check_probability
from pmlei._series.series import Series

FEW_EXCEEDANCES = 10
_MOST_OF_THE_DATA = 0.85


class NoExceedancesError(InputError):
    """Nothing lies beyond the threshold. Grids of thresholds skip these."""


class Exceedances:
    """The values strictly above `level`, which is on the scale of `series.values`."""

    def __init__(self, series: Series, level: float | Floats, quantile: float | None) -> None:
        self.level, self.quantile = level, quantile
        self.threshold = series.sign * level if isinstance(level, float) else None
        self.positions = (series.values > level).nonzero()[0]
        self.count = self.positions.size
        if self.count == 0:
            raise NoExceedancesError(self._none_beyond(series))
        self.n = series.n
        self.rate = self.count / series.n
        self.notes = (*series.notes, *self._troubles())
        self.memo: dict[int, Any] = {}
        """The times between the exceedances, by the longest gap that they may span."""

    @staticmethod
    def of(series: Series, threshold: Any, quantile: Any) -> "Exceedances":
        """Those that a user's arguments ask for. The latest are kept, for the next estimator."""
        if (threshold is None) == (quantile is None):
            raise InputError(
                "give either threshold= or quantile=, such as quantile=0.95; got "
                + ("neither" if threshold is None else "both")
            )
        latest: Exceedances | None = series.memo.get("exceedances")
        if quantile is None:
            level = aligned_threshold(series, "threshold", threshold)
        else:
            quantile = check_probability("quantile", quantile)
            if latest is not None and latest.quantile == quantile:
                return latest
            level = sample_quantile(series, quantile)
        if latest is None or quantile != latest.quantile or not _same(level, latest.level):
            latest = series.memo["exceedances"] = Exceedances(series, level, quantile)
        return latest

    def result_fields(self, clip: Any, *notes: Note) -> dict[str, Any]:
        """What every `ThresholdEstimate` holds."""
        return {
            "n": self.n,
            "clip": check_flag("clip", clip),
            "threshold": self.threshold,
            "quantile": self.quantile,
            "n_exceedances": self.count,
            "_notes": (*self.notes, *notes),
        }

    def _troubles(self) -> list[Note]:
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

    def _none_beyond(self, series: Series) -> str:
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


def _same(level: float | Floats, other: float | Floats) -> bool:
    return isinstance(level, float) and isinstance(other, float) and level == other
