"""An estimate with its diagnostics."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pmlei.base import Note, Sample, html_summary, json_ready, text_summary
from pmlei.base._display import count_of_warnings
from pmlei.results._cluster_sizes import ClusterSizes
from pmlei.results._clusters import Clusters
from pmlei.results._estimate import Estimate
from pmlei.results._extremogram import Extremogram
from pmlei.results._path import EstimatePath
from pmlei.results._threshold_choice import ThresholdChoice
from pmlei.results._thresholds import describe_threshold

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PARTS = {
    "clusters": "Clusters",
    "block_path": "Block path",
    "threshold_path": "Threshold path",
    "choice": "Choice of threshold and K",
    "extremogram": "Extremogram",
    "cluster_sizes": "Cluster sizes",
}
_SIZES_SHOWN = 4


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Diagnosis:
    """The result of `diagnose`. A part is None only where `reasons` says why.

    Attributes
    ----------
    estimate : Estimate
        From `estimate`.
    clusters : Clusters or None
        From `decluster`.
    block_path, threshold_path : EstimatePath or None
        Of `pml` in Northrop's variant with the stable variance, and of `intervals`.
    choice : ThresholdChoice or None
    extremogram : Extremogram or None
    cluster_sizes : ClusterSizes or None
    reasons : dict
        For each part that is absent, the cause.
    notes : tuple of str
        Those of the estimate, and the warnings of the other parts.
    """

    estimate: Estimate
    clusters: Clusters | None
    block_path: EstimatePath | None
    threshold_path: EstimatePath | None
    choice: ThresholdChoice | None
    extremogram: Extremogram | None
    cluster_sizes: ClusterSizes | None
    reasons: dict[str, str]
    notes: tuple[Note, ...]
    _series: Sample

    def plot(self, figure: "Figure | None" = None, *, level: float = 0.95) -> "Figure":
        """Draw every part, with the warnings below, on an empty `figure` or on a new one."""
        from pmlei._plots.diagnosis import draw_diagnosis

        return draw_diagnosis(figure, self, self._series, self._title(), level)

    def summary(self, level: float = 0.95) -> str:
        """What `print` shows: a line for each part."""
        return text_summary(self._title(), self._rows(level), self.notes)

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """Every part as plain values, ready for JSON. Tables are lists by column."""
        record: dict[str, Any] = {"series": self._series.name, "tail": self._series.tail}
        record |= {"n": self._series.n, "level": level, "estimate": self.estimate.to_dict(level)}
        for name in PARTS:
            part = getattr(self, name)
            if isinstance(part, EstimatePath):
                record[name] = {"method": part.fits[0].method} | part.to_frame(level).to_dict(
                    "list"
                )
            elif isinstance(part, Clusters):
                settings = ("threshold", "quantile", "run_length", "n_clusters")
                record[name] = {key: getattr(part, key) for key in settings}
                record[name] |= part.to_frame().to_dict("list")
            else:
                record[name] = None if part is None else part.to_dict(level)
        return dict(json_ready(record | {"reasons": self.reasons, "notes": self.notes}))

    def __repr__(self) -> str:
        low, high = self.estimate._limits(0.95)
        return (
            f"<Diagnosis: theta={self.estimate.theta:.4g}, 95% interval {low:.4g} to {high:.4g}, "
            f"n={self._series.n}{count_of_warnings(self.notes)}>"
        )

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return html_summary(self._title(), self._rows(0.95), self.notes)

    def _title(self) -> str:
        return f"Diagnosis of {self._series.name or 'an unnamed series'}, {self._series.tail} tail"

    def _rows(self, level: float) -> dict[str, str]:
        low, high = self.estimate._limits(level)
        rows = {
            "theta": f"{self.estimate.theta:.4f}",
            f"{100 * level:g}% interval": f"{low:.4f} to {high:.4f}",
            "n": f"{self._series.n:,}",
        }
        if (clusters := self.clusters) is not None:
            rows["threshold"] = describe_threshold(clusters.threshold, clusters.quantile)
            rows["clusters"] = (
                f"{clusters.n_clusters:,} in {clusters.labels.size:,} exceedances at run length "
                f"{clusters.run_length:,}; the largest has {clusters.sizes.max():,}"
            )
        for label, path in (
            ("block path", self.block_path),
            ("threshold path", self.threshold_path),
        ):
            if path is not None:
                rows[label] = _describe_path(path)
        if (choice := self.choice) is not None:
            rows["K-gaps"] = (
                f"{choice.fit.theta:.3f} at the {'chosen' if choice.passed else 'fallback'} "
                f"quantile {choice.quantile:g} and K = {choice.k:g}"
            )
        if self.extremogram is not None:
            rows["extremogram"] = _describe_extremogram(self.extremogram, level)
        if (law := self.cluster_sizes) is not None:
            shown = enumerate(law.probabilities[:_SIZES_SHOWN], 1)
            rows["cluster sizes"] = ", ".join(f"π({m}) = {share:.2f}" for m, share in shown)
        return rows


def _describe_path(path: EstimatePath) -> str:
    places = dict.fromkeys((0, len(path.values) // 2, len(path.values) - 1))
    name = "b =" if path.parameter == "block_size" else path.parameter
    return ", ".join(f"{path.theta[i]:.3f} at {name} {path.values[i]:g}" for i in places)


def _describe_extremogram(extremogram: Extremogram, level: float) -> str:
    above = (extremogram.values > extremogram.independence_band(level)[1])[1:]
    return (
        f"{extremogram.values[1]:.3f} at lag 1; above the band for independence at "
        f"{np.count_nonzero(above):,} of {above.size:,} lags"
    )
