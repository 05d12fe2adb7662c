"""Whether a study may take up what a checkpoint holds."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from pmlei.base import Floats, InputError, Note, PmleiWarning
from pmlei.studies._checkpoint import Checkpoint, State
from pmlei.studies._design import Design
from pmlei.studies._fingerprint import Fingerprint
from pmlei.studies._sums import Features

_OTHER_VALUES = "a model or estimator now gives other values, or is random without a seed"


def resume(path: str | os.PathLike[str], design: Design) -> tuple[Checkpoint, list[Note]]:
    """The study's checkpoint. A new file is written at once, to learn early if it cannot be."""
    stored = Checkpoint.read(path) if Path(path).exists() else None
    current = Checkpoint(design.outline, Fingerprint.of(design), State.start(design.outline))
    if stored is None:
        current.write(path)
        return current, []
    before, now = stored.fingerprint, current.fingerprint
    remedy = (
        "name another file, or delete it to start afresh. To read what it holds, give it to "
        "`pmlei study` or to StudyResult.from_checkpoint"
    )
    if difference := _difference(design, before, now):
        raise InputError(f"{path} belongs to a different study ({difference}): {remedy}")
    current = current._replace(state=stored.state)
    if not (names := _tuned_otherwise(design, before, now)):
        return current, []
    if stored.state.done < design.n_batches:
        raise InputError(
            f"{path} is unfinished, and another version of pmlei computed its fits of {names} "
            f"with that version's tuning. They cannot be mixed with new fits: {remedy}"
        )
    text = (
        f"The results for {names} in {path} were computed by another version of pmlei, with that "
        "version's tuning. To get this version's, name another checkpoint."
    )
    if before.series is None and all(call.tunes_itself for call in design.calls):
        text += " The file cannot show whether a model of your own still draws the same series."
    return current, [Note(text, PmleiWarning)]


def _difference(design: Design, before: Fingerprint, now: Fingerprint) -> str | None:
    """What the user has changed."""
    for key, value in now.settings.items():
        if (stored := before.settings.get(key)) != value:
            is_number = isinstance(value, int | float)
            return f"{key} was {stored}, not {value}" if is_number else f"the {key} differ"
    if before.series is not None and _differ(before.series, now.series).any():
        return _OTHER_VALUES
    for call, changed in zip(design.calls, _changes(before, now), strict=True):
        # Where the estimates stand, it is the user's function that gives other intervals.
        own_interval = callable(call.interval) and not (changed.error or changed.unclipped_error)
        if any(changed) and (own_interval or not call.tunes_itself):
            return _OTHER_VALUES
    return None


def _tuned_otherwise(design: Design, before: Fingerprint, now: Fingerprint) -> str:
    """The names of the estimators that tune themselves, if another pmlei did so in the file.

    A new tuning may agree with the old on the first replicates, so the version counts too. Only
    an earlier one wrote files without a fingerprint of the series.
    """
    other_version = before.version != now.version or before.series is None
    return ", ".join(
        call.name
        for call, changed in zip(design.calls, _changes(before, now), strict=True)
        if call.tunes_itself and (other_version or any(changed))
    )


def _changes(before: Fingerprint, now: Fingerprint) -> list[Features]:
    """For each call, which sums differ on any model. A new warning changes no statistic."""
    changed = _differ(before.fits, now.fits).any(axis=0)
    return [Features(*row)._replace(warned=False) for row in changed]


def _differ(before: Floats, now: Floats | None) -> Any:
    """Another processor may round logarithms differently."""
    return ~np.isclose(before, np.asarray(now), rtol=1e-9, atol=1e-12, equal_nan=True)
