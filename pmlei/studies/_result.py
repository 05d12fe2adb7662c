"""What a study returns."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pmlei.base import Note, PmleiWarning, format_notes, html_summary
from pmlei.studies._design import Design
from pmlei.studies._statistics import summarise
from pmlei.studies._tally import Tally

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KEYS = ["model", "theta", "estimator", "tuning"]
_PRINTED = ["bias", "variance", "mse", "coverage", "width", "variance_bias"]


class StudyResult:
    """The outcome of `Study.run`: `print` it, or use `to_frame`, `failures` and `plot`."""

    def __init__(self, design: Design, tallies: tuple[Tally, ...]) -> None:
        self._title, self._replicates, self._level = str(design), design.replicates, design.level
        self._products = np.concatenate([tally.products for tally in tallies])
        self._rows, self._failures = [], []
        for scenario, tally in zip(design.scenarios, tallies, strict=True):
            rows = [
                (
                    scenario.name,
                    scenario.theta,
                    call.name,
                    float(np.nan if call.tuning is None else call.tuning),
                )
                for call in design.calls
            ]
            self._rows += rows
            for (call, kind), (fits, replicate, message) in sorted(tally.failures.items()):
                self._failures.append((*rows[call], fits, kind, replicate, message))

    def to_frame(self) -> Any:
        """A DataFrame with a row for each model, estimator and tuning value.

        Each of `bias`, `variance`, `mse`, `unclipped_mse`, `coverage`, `width`, `variance_bias`
        and `variance_mse` has its Monte Carlo standard error beside it, in `bias_se` and so on.
        They rest on `fits` replicates, and `failed` counts the rest. A fit with `no_interval`
        does not cover. `warned` counts the fits that carried a warning.
        """
        import pandas as pd

        labels = pd.DataFrame(self._rows, columns=_KEYS)
        return labels.assign(**summarise(self._products, self._replicates))

    def failures(self) -> Any:
        """A DataFrame of the failed fits: how many of each `error`, and the first of them.

        `Study.series(model, replicate)` gives the series on which it arose.
        """
        import pandas as pd

        columns = [*_KEYS, "failed", "error", "replicate", "message"]
        return pd.DataFrame(self._failures, columns=columns)

    def plot(self, statistic: str = "mse") -> "Figure":
        """Draw a column of `to_frame` against the tuning value, with a panel for each model.

        `statistic` may also be "squared_bias". Bands reach two Monte Carlo errors each way.
        Estimators with no tuning value are level lines, and a cross marks failed fits.
        """
        import matplotlib.pyplot as plt

        from pmlei._plots.study import check_drawable, draw_study

        check_drawable(frame := self.to_frame(), statistic)
        return draw_study(plt.figure(), frame, statistic, level=self._level)

    def __str__(self) -> str:
        table = self._printed_table().to_string(index=False)
        lines = [f"Study of {self._title}", "Monte Carlo errors are in brackets.", table]
        return "\n".join([*lines, *format_notes(self._notes())])

    def _repr_html_(self) -> str:
        title = f"Study of {self._title}. Monte Carlo errors are in brackets."
        return html_summary(title, {}, self._notes(), self._printed_table())

    def _printed_table(self) -> Any:
        frame = self.to_frame()
        shown = frame[_KEYS].assign(
            theta=frame["theta"].map("{:g}".format),
            tuning=frame["tuning"].map("{:g}".format).replace("nan", "-"),
        )
        for name in _PRINTED:
            if frame[name].notna().any():
                shown[name] = list(map(with_error, frame[name], frame[f"{name}_se"]))
        counts = [name for name in ("no_interval", "warned") if frame[name].any()]
        return shown.join(frame[["failed", *counts]])

    def __repr__(self) -> str:
        return f"<StudyResult of {self._title}>"

    def _notes(self) -> list[Note]:
        return [*self._notes_on_failures(), *self._notes_on_repeats()]

    def _notes_on_repeats(self) -> list[Note]:
        frame = self.to_frame()
        # A model is suspect if nothing varies but an estimator gave an interval of some width.
        models = frame.groupby("model", sort=False)[["variance", "width"]].max()
        text = "Every series of {} gave the same estimates: does the model draw from its rng?"
        stuck = models.query("variance < 1e-14 and width > 0").index
        return [Note(text.format(name), PmleiWarning) for name in stuck]

    def _notes_on_failures(self) -> list[Note]:
        if not self._failures:
            return []
        model, _, estimator, _, _, kind, _, message = self._failures[0]
        failed = sum(failure[4] for failure in self._failures)
        text = (
            f"{failed:,} of {len(self._rows) * self._replicates:,} fits failed, and the statistics "
            f"rest on the others. For {estimator} on {model}: {kind}: {message}"
        )
        return [Note(text, PmleiWarning)]


def with_error(value: float, error: float) -> str:
    """`value (error)`, to the second digit of the error."""
    if math.isnan(value):
        return "-"
    # An error this small is what rounding leaves of 0.
    if not error > 1e-7 * abs(value):
        return f"{value:.4g}"
    digits = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{digits}f} ({error:.{digits}f})"
