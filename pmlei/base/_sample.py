"""The checked series that every estimator works from."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pmlei._kernels.arrays import Floats, Ints
from pmlei.base._containers import dated_events, flags_at, stacked_columns
from pmlei.base._display import html_summary, text_summary
from pmlei.base._durations import Duration, describe
from pmlei.base._errors import ArgumentError, InputError
from pmlei.base._labels import labels_of
from pmlei.base._layout import Layout
from pmlei.base._notes import Note
from pmlei.base._numbers import as_values
from pmlei.base._origin import Origin
from pmlei.base._preparation import GAP, Missing, Preparation, Prepared, Tail


class Sample:
    """A series, checked and laid out in time once. It goes wherever `x` does.

    Fits of one sample share its ranking. It holds its own copy of the data, so later changes to
    `x` do not reach it.

    Parameters
    ----------
    x : array_like
        The series. An index of dates gives its order and its gaps. For the threshold estimators
        it may also be true/false, or the dates of the events alone.
    tail : {"upper", "lower"}
        Which extremes to study, after any transform.
    groups : array_like, optional
        A label for each value. A new independent stretch starts wherever the label changes.
    missing : {"gap", "drop", "raise", "below"}
        A missing value keeps its place in time, is dropped to close the series up, is refused, or
        counts as less extreme than any threshold, as in a record of wet days alone.
        If this is left out and returns are taken of prices on business days, a few short runs
        of missing prices are taken for holidays, with a note.
    months : int, iterable of int or str, optional
        Keep one season of dated data, as a group each year: `[6, 7, 8]`, `"11-3"` or `"Jun-Aug"`.
    transform : {"negate", "log-returns", "neg-log-returns", "abs", "abs-log-returns"}, optional
        Applied once the values are in time order. No return spans a gap or joins two groups.

    Attributes
    ----------
    values : ndarray
        Read-only and evenly spaced, NaN where missing, and negated for the lower tail, so that
        the extremes are always the large ones.
    n : int
        The number of observed values.
    bounds : ndarray of int
        Group g holds `values[bounds[g]:bounds[g + 1]]`.
    sign : {1, -1}
        Times `values`, gives the data's own scale.
    name : str or None
    notes : tuple of str
        What was assumed or looks amiss. Every fit repeats them, and gives their warnings.

    Examples
    --------
    >>> import pmlei
    >>> sample = pmlei.Sample(pmlei.models.ARMAX(0.5).simulate(50_000, rng=1))
    >>> [round(method(sample, 100).theta, 1) for method in (pmlei.pml, pmlei.rsf)]
    [0.5, 0.5]
    """

    values: Floats
    n: int
    bounds: Ints
    sign: int
    name: str | None
    notes: tuple[Note, ...]
    _rows: Ints | None
    """The caller's row for each value, or -1 for an absent one. None if they are in step."""
    _preparation: Preparation
    _layout: Layout
    _stored: type
    """`bool` for events, or the kind of float that the values came in."""
    _memo: dict[str, Any]
    """Work that several fits of this series can share."""

    def __init__(
        self,
        x: ArrayLike,
        tail: Tail = "upper",
        groups: ArrayLike | None = None,
        missing: Missing = GAP,
        months: int | str | Iterable[int | str] | None = None,
        transform: str | None = None,
    ) -> None:
        if isinstance(x, Sample):
            raise ArgumentError.of("x", "is a Sample already: use it, or start from its data")
        self._hold(*_prepare(x, True, tail, groups, missing, months, transform))

    @classmethod
    def from_columns(cls, matrix: ArrayLike, **options: Any) -> "Sample":
        """One sample from columns that are independent stretches, such as years or model runs.

        This is how exdex takes seasons. Pad the shorter columns with NaN.

        Parameters
        ----------
        matrix : 2-D array or DataFrame
            Time runs down the rows.
        **options
            `tail`, `missing`, `months` and `transform`, as for `Sample`.

        Examples
        --------
        >>> import pmlei
        >>> pmlei.Sample.from_columns([[1, 4], [3, 2], [5, None]]).bounds.tolist()
        [0, 3, 6]
        """
        x, groups = stacked_columns(matrix)
        return cls(x, groups=groups, **options)

    @classmethod
    def from_events(cls, steps: ArrayLike, n: int | None = None) -> "Sample":
        """The true/false series with events at the given time steps, counted from 0.

        `n` is its length; by default it ends with the last event. Dates of events need no
        conversion: they go wherever `x` does.

        Examples
        --------
        >>> import pmlei
        >>> pmlei.Sample.from_events([1, 2, 4], n=6).values.tolist()
        [0.0, 1.0, 1.0, 0.0, 1.0, 0.0]
        """
        return cls(flags_at(steps, n))

    @classmethod
    def _of(cls, preparation: Preparation, prepared: Prepared) -> Self:
        sample = cls.__new__(cls)
        sample._hold(preparation, prepared)
        return sample

    def _hold(self, preparation: Preparation, prepared: Prepared) -> None:
        prepared.bounds.flags.writeable = False
        values, n, bounds, rows, name, notes, layout, stored = prepared
        vars(self).update(values=values, n=n, bounds=bounds, name=name, notes=notes, _rows=rows)
        vars(self).update(
            sign=preparation.sign,
            _preparation=preparation,
            _memo={},
            _layout=layout,
            _stored=stored,
        )

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Sample cannot be changed: make another")

    @property
    def tail(self) -> Tail:
        """Which extremes are studied."""
        return "upper" if self.sign > 0 else "lower"

    @property
    def complete(self) -> bool:
        """Whether no value is missing."""
        return self.n == self.values.size

    def stretches(self, longest_gap: int) -> Ints:
        """Rows (start, stop) of the groups, cut at each run of more than `longest_gap` missing.

        Every stretch starts and ends with an observed value.
        """
        if self.complete:
            return self.bounds.repeat(2)[1:-1].reshape(-1, 2)
        starts, stops, gaps = self._unbroken_runs()
        cuts = np.flatnonzero(gaps > min(longest_gap, self.values.size))
        return np.column_stack((starts[cuts[:-1]], stops[cuts[1:] - 1]))

    def _unbroken_runs(self) -> tuple[Ints, Ints, Ints]:
        """The runs of observed values, and the gaps around them: endless where a group ends."""
        if "runs" not in self._memo:
            observed = np.flatnonzero(~np.isnan(self.values))
            gaps = np.concatenate(([0], np.diff(observed) - 1, [0]))
            gaps[np.searchsorted(observed, self.bounds)] = np.iinfo(np.int64).max
            cuts = np.flatnonzero(gaps)
            self._memo["runs"] = observed[cuts[:-1]], observed[cuts[1:] - 1] + 1, gaps[cuts]
        runs: tuple[Ints, Ints, Ints] = self._memo["runs"]
        return runs

    @property
    def _index(self) -> Any:
        """The caller's pandas index, if there was one."""
        return self._preparation.index

    @property
    def _input_size(self) -> int:
        return self._preparation.size

    def _caller_rows(self) -> Ints:
        """`_rows`, spelled out even where they are in step."""
        return np.arange(self.values.size) if self._rows is None else self._rows

    @property
    def _events(self) -> bool:
        return self._stored is bool

    def _steps(self, name: str, length: Any, minimum: int = 0, *, whole: bool = True) -> float:
        """A checked length as a number of time steps."""
        if not isinstance(length, Duration):
            return length  # type: ignore[no-any-return]
        clock = self._layout.clock
        if self._layout.stamps is None:
            raise ArgumentError.of(name, f"is the duration {length}, which needs dated data")
        if clock is None:
            raise InputError.of(name, f"is the duration {length}, which needs evenly spaced dates")
        if (steps := clock.steps(length, whole=whole)) < minimum:
            raise InputError.of(
                name, f"must be at least {describe(minimum * clock.step)} here, got {length}"
            )
        return steps

    def __repr__(self) -> str:
        return f"<Sample of {self.name or 'an unnamed series'}: n={self.n}, {self.tail} tail>"

    def __str__(self) -> str:
        return text_summary(*self._description())

    def _repr_html_(self) -> str:
        return html_summary(*self._description())

    def _description(self) -> tuple[str, dict[str, str], tuple[Note, ...]]:
        counts = {"n": self.n, "missing": self.values.size - self.n, "groups": self.bounds.size - 1}
        rows = {"tail": self.tail} | {label: f"{count:,}" for label, count in counts.items()}
        return f"Sample of {self.name or 'an unnamed series'}", rows, self.notes


def as_sample(
    x: Any, *, tail: Tail = "upper", groups: Any = None, missing: Missing = "gap"
) -> Sample:
    """The `Sample` for a function's `x`, `tail`, `groups` and `missing`, without copying the data.

    A `Sample` passes through as it is, and arguments that contradict it are refused.
    """
    if not isinstance(x, Sample):
        return Sample._of(*_prepare(x, False, tail, groups, missing))
    if tail != "upper" and tail != x.tail:
        conflict = "tail"
    elif missing != "gap" and missing != x._preparation.missing:
        conflict = "missing"
    elif groups is not None:
        conflict = "groups"
    else:
        return x
    raise ArgumentError.of(conflict, "cannot change a Sample: give it to Sample(...) instead")


def _prepare(
    x: Any, copy: bool, tail: Any, groups: Any, missing: Any, *options: Any
) -> tuple[Preparation, Prepared]:
    if (events := dated_events(x)) is not None:
        if missing not in ("gap", "below"):
            raise ArgumentError.of("missing", "does not apply to the dates of events")
        x, missing = events, "below"
    values, stored = as_values(x)
    index, name = (None, None) if isinstance(x, np.ndarray) else labels_of(x)
    preparation = Preparation(values.size, index, Origin.of(x), tail, groups, missing, *options)
    return preparation, preparation.prepare(values.copy() if copy else values, name, stored)
