"""The result of declustering."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pmlei.base import Floats, Ints, Note, format_notes, html_summary, json_ready
from pmlei.results._thresholds import describe_threshold


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Clusters:
    """The exceedances of a threshold, in time order, grouped into clusters.

    Attributes
    ----------
    labels : ndarray of int
        The cluster of each exceedance, counted from 0.
    positions : ndarray of int
        The row of each exceedance in the data as given, counted from 0.
    values : ndarray of float
        The value of each exceedance.
    sizes : ndarray of int
        The number of exceedances in each cluster.
    n_clusters : int
    run_length : int or str
        In time steps, as given or as derived from θ. A duration stays one where the steps do not
        tell the time.
    threshold, quantile, notes
        As for the estimators.
    """

    labels: Ints
    positions: Ints
    values: Floats
    sizes: Ints
    run_length: int | str
    threshold: float | None
    quantile: float | None
    notes: tuple[Note, ...]
    _sign: int
    _times: Any
    """The caller's index at each exceedance, or else its row."""
    _groups: Any
    _durations: Ints
    _excess_sums: Floats | None
    """None for a true/false series."""

    @property
    def n_clusters(self) -> int:
        return self.sizes.size

    def to_frame(self) -> Any:
        """A DataFrame with a row for each cluster.

        `start` and `end` are its first and last exceedance, and `size` their number. `peak` is the
        most extreme value, and `peak_time` the first time that it is reached. Times are labels of
        the data's pandas index, or else rows.

        `group` is the label that was given, or else the number of the season or stretch, from 0.
        `duration` counts the time steps from start to end, both included. `excess_sum` adds up how
        far the exceedances pass the threshold, and is left out for a true/false series.
        """
        import pandas as pd

        first = np.cumsum(self.sizes) - self.sizes
        peak = np.lexsort((-self._sign * self.values, self.labels))[first]
        times = pd.Index(self._times).to_flat_index()
        columns = {
            "start": times[first],
            "end": times[first + self.sizes - 1],
            "size": self.sizes,
            "peak": self.values[peak],
            "peak_time": times[peak],
            "group": self._groups,
            "duration": self._durations,
        }
        if self._excess_sums is not None:
            columns["excess_sum"] = self._excess_sums
        return pd.DataFrame(columns).rename_axis("cluster")

    def exceedances(self) -> Any:
        """A DataFrame of each exceedance's `value` and `cluster`, under the data's index."""
        import pandas as pd

        return pd.DataFrame({"value": self.values, "cluster": self.labels}, index=self._times)

    def size_distribution(self) -> Any:
        """A pandas Series of the share of clusters with each size, from 1 to the largest."""
        import pandas as pd

        shares = np.bincount(self.sizes)[1:] / self.n_clusters
        return pd.Series(shares, pd.RangeIndex(1, shares.size + 1, name="size"), name="share")

    def to_dict(self) -> dict[str, Any]:
        """The settings, the notes and the rows of `to_frame` as plain values, ready for JSON."""
        record = {
            "threshold": self.threshold,
            "quantile": self.quantile,
            "run_length": self.run_length,
            "n_exceedances": self.labels.size,
            "n_clusters": self.n_clusters,
            "clusters": self.to_frame().reset_index().to_dict("records"),
            "notes": self.notes,
        }
        return dict(json_ready(record))

    def __repr__(self) -> str:
        return f"<Clusters: {self.n_clusters} of {self.labels.size} exceedances>"

    def __str__(self) -> str:
        table = self.to_frame().to_string(max_rows=10)
        return "\n".join([self._title(), table, *format_notes(self.notes)])

    def _repr_html_(self) -> str:
        return html_summary(self._title(), {}, self.notes, self.to_frame())

    def _title(self) -> str:
        return (
            f"Clusters: {self.n_clusters:,} of {self.labels.size:,} exceedances, run length "
            f"{self.run_length:,}, threshold {describe_threshold(self.threshold, self.quantile)}"
        )
