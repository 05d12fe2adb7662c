"""Find where one independent stretch ends and the next begins."""

from typing import Any

import numpy as np

from pmlei._kernels.arrays import Ints
from pmlei.base._errors import InputError
from pmlei.base._notes import Note
from pmlei.base._numbers import R_MISSING_INTEGER, is_missing_marker


def check_labels(groups: Any, size: int) -> Any:
    labels = np.asarray(groups)
    if labels.shape != (size,):
        raise InputError(
            f"groups must hold one label for each of the {size} values, got shape {labels.shape}"
        )
    if labels.dtype == object:
        absent = np.array([is_missing_marker(label) or label != label for label in labels])
    else:
        absent = (labels != labels) | np.ma.getmask(groups)
        if labels.dtype.kind == "i":
            absent |= labels == R_MISSING_INTEGER
    if absent.any():
        raise InputError(f"groups has a missing label at position {absent.argmax()}")
    return labels


def number_groups(groups: Any, size: int) -> tuple[Ints, list[Note]]:
    """Number the rows' groups from 0. A new group starts wherever the label changes."""
    labels = check_labels(groups, size)
    is_start = np.concatenate(([True], labels[1:] != labels[:-1]))
    runs = int(is_start.sum())
    if runs > max(size / 2, 1):
        raise InputError(
            f"the label in groups changes {runs - 1} times in {size} rows, so no group holds a "
            "series: put each group's rows together, in time order"
        )
    notes = []
    if (distinct := len(set(labels[is_start].tolist()))) < runs:
        notes.append(
            Note(f"Group labels come back: {distinct} labels make {runs} independent stretches.")
        )
    return np.cumsum(is_start) - 1, notes


def bounds_of(group_numbers: Ints | None, size: int) -> Ints:
    if group_numbers is None:
        return np.array([0, size])
    return np.concatenate(([0], np.flatnonzero(np.diff(group_numbers)) + 1, [size]))
