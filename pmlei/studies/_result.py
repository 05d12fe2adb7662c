"""What a study returns."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

import pmlei
from pmlei.base import (
    InputError,
    Note,
    PmleiWarning,
    format_notes,
    html_summary,
    json_ready,
    warn_of,
)
from pmlei.base._display import count_of_warnings
from pmlei.io._csv import write_csv, write_text
from pmlei.studies._checkpoint import Checkpoint
from pmlei.studies._design import Outline
from pmlei.studies._statistics import summarise
from pmlei.studies._sums import Sums

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KEYS = ["model", "theta", "estimator", "tuning"]
_PRINTED = ["bias", "variance", "mse", "coverage", "width", "variance_bias"]


@dataclass(frozen=True, eq=False, repr=False)
class StudyResult:
    """The outcome of `Study.run`: `print` it, or use `to_frame`, `failures`, `plot` and `save`.

    Attributes
    ----------
    notes : tuple of str
        What went amiss or deserves care, including the text of every warning.
    """

    _outline: Outline
    _sums: tuple[Sums, ...]
    _notes_on_source: tuple[Note, ...] = ()

    _TEXT_FILE: ClassVar[str] = "summary.txt"

    @classmethod
    def from_checkpoint(cls, path: str | os.PathLike[str]) -> "StudyResult":
        """What a checkpoint holds, finished or not, whichever version of pmlei wrote it.

        It needs none of the study's code, and computes no fit.

        Warns
        -----
        PmleiWarning
            If the study is unfinished, or any fit failed.
        """
        outline, fingerprint, state = Checkpoint.read(path)
        text = (
            f"These results were read from {path}. They are those of pmlei {fingerprint.version}, "
            "and of the study's code as it was then."
        )
        notes = [Note(text)]
        done = sum(sums.replicates for sums in state.sums)
        if done < (total := outline.replicates * len(outline.models)):
            text = f"The study is unfinished: the statistics rest on {done:,} of {total:,} series."
            notes.append(Note(text, PmleiWarning))
        result = StudyResult(outline, state.sums, tuple(notes))
        warn_of(result.notes)
        return result

    @property
    def notes(self) -> tuple[Note, ...]:
        return (*self._notes_on_source, *self._notes_on_failures(), *self._notes_on_repeats())

    def to_frame(self) -> Any:
        """A DataFrame with a row for each model, estimator and tuning value.

        Each of `bias`, `variance`, `mse`, `unclipped_mse`, `coverage`, `width`, `variance_bias`
        and `variance_mse` has its Monte Carlo standard error beside it, in `bias_se` and so on.
        They rest on `fits` replicates, and `failed` counts the rest. A fit with `no_interval`
        does not cover. `warned` counts the fits that carried a warning.
        """
        import pandas as pd

        models, calls = range(len(self._outline.models)), range(len(self._outline.calls))
        labels = [self._labels(model, call) for model in models for call in calls]
        products = np.concatenate([sums.products for sums in self._sums])
        replicates = np.repeat([sums.replicates for sums in self._sums], len(calls))
        return pd.DataFrame(labels, columns=_KEYS).assign(**summarise(products, replicates))

    def failures(self) -> Any:
        """A DataFrame of the failed fits: how many of each `error`, and the first of them.

        `Study.series(model, replicate)` gives the series on which it arose.
        """
        import pandas as pd

        rows = [
            (*self._labels(model, call), fits, kind, replicate, message)
            for model, sums in enumerate(self._sums)
            for (call, kind), (fits, replicate, message) in sorted(sums.failures.items())
        ]
        return pd.DataFrame(rows, columns=[*_KEYS, "failed", "error", "replicate", "message"])

    def to_dict(self) -> dict[str, Any]:
        """The tables as lists of rows, ready for JSON: None stands for NaN and infinity."""
        tables = {name: frame.to_dict("records") for name, frame in self._tables().items()}
        return dict(json_ready({"study": str(self._outline), **tables, "notes": self.notes}))

    def plot(self, statistic: str = "mse") -> "Figure":
        """Draw a column of `to_frame` against the tuning value, with a panel for each model.

        `statistic` may also be "squared_bias". Bands reach two Monte Carlo errors each way.
        Estimators with no tuning value are level lines, and a cross marks failed fits.
        """
        import matplotlib.pyplot as plt

        from pmlei._plots.study import check_drawable, draw_study

        check_drawable(frame := self.to_frame(), statistic)
        return draw_study(plt.figure(), frame, statistic, level=self._outline.level)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the tables as CSV, the printed text, and each figure as PNG, into a folder."""
        folder = Path(folder)
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot use {folder} as a folder: {error.strerror}") from error
        for name, frame in self._tables().items():
            write_csv(frame, folder / f"{name}.csv")
        write_text(f"{self}\n", folder / self._TEXT_FILE)
        for name, figure in self._figures():
            pmlei.io.write_figure(figure, folder / f"{name}.png")

    def _labels(self, model: int, call: int) -> tuple[str, float, str, float]:
        name, tuning = self._outline.calls[call]
        return *self._outline.models[model], name, math.nan if tuning is None else float(tuning)

    def _tables(self) -> dict[str, Any]:
        return {"results": self.to_frame(), "failures": self.failures()}

    def _figures(self) -> Iterator[tuple[str, "Figure"]]:
        from pmlei._plots.study import draw_each

        return draw_each(self.to_frame(), level=self._outline.level)

    def __str__(self) -> str:
        table = self._printed_table().to_string(index=False)
        lines = [f"Study of {self._outline}", "Monte Carlo errors are in brackets.", table]
        return "\n".join([*lines, *format_notes(self.notes)])

    def _repr_html_(self) -> str:
        title = f"Study of {self._outline}. Monte Carlo errors are in brackets."
        return html_summary(title, {}, self.notes, self._printed_table())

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
        return f"<{type(self).__name__} of {self._outline}{count_of_warnings(self.notes)}>"

    def _notes_on_repeats(self) -> list[Note]:
        frame = self.to_frame()
        # A model is suspect if nothing varies but an estimator gave an interval of some width.
        models = frame.groupby("model", sort=False)[["variance", "width"]].max()
        text = "Every series of {} gave the same estimates: does the model draw from its rng?"
        stuck = models.query("variance < 1e-14 and width > 0").index
        return [Note(text.format(name), PmleiWarning) for name in stuck]

    def _notes_on_failures(self) -> list[Note]:
        if (failures := self.failures()).empty:
            return []
        first = failures.iloc[0]
        tried = sum(sums.replicates for sums in self._sums) * len(self._outline.calls)
        text = (
            f"{failures['failed'].sum():,} of {tried:,} fits failed, and the statistics rest on "
            f"the others. For {first.estimator} on {first.model}: {first.error}: {first.message}"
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
