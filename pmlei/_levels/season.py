"""The part of the year that a record covers."""

import numpy as np

from pmlei.base import Floats, Note, SuspectDataWarning, spell

_BINS = 4 * 365
# Shorter gaps are weekends, holidays or missing values, and never a closed season.
_SHORTEST_BREAK = 14 / 365
# The share of a record that may stray outside its season, and of the year that may be thin.
_STRAYS, _THIN = 0.05, 0.25


def season_of(times: Floats, step: float, was_chosen: bool) -> tuple[float, list[Note]]:
    """The season's share of the year, from the `times` of the observed values, in years.

    `was_chosen` says that the user named the months, so that one year of them is evidence enough.
    """
    years = _years_seen(np.unique(times), step)
    usual = years >= years.max() / 2
    if years.all():
        return 1.0, [_uneven("the whole year")] if 1 - usual.mean() > _THIN else []
    if np.median(years[years > 0]) < 2 and not was_chosen:
        text = (
            "The record is too short to tell a season from a gap. The rest of the year was taken "
            f"to be like the part observed; if that is a season, give its {spell('per_year')}."
        )
        return 1.0, [Note(text, SuspectDataWarning)]
    if years[~usual].sum() > _STRAYS * years.sum():
        return float(np.mean(years > 0)), [_uneven("every day that is ever observed")]
    return float(usual.mean()), []


def _years_seen(times: Floats, step: float) -> Floats:
    """For each time of year, the number of years in which the record was running."""
    breaks = np.flatnonzero(np.diff(times) > max(_SHORTEST_BREAK, 1.5 * step))
    starts, stops = times[np.append(0, breaks + 1)], times[np.append(breaks, -1)] + step
    phases = (np.arange(_BINS) + 0.5) / _BINS
    return np.asarray(_times_passed(stops, phases) - _times_passed(starts, phases))


def _times_passed(times: Floats, phases: Floats) -> Floats:
    """How often each phase has come by each of the `times`, summed over those."""
    whole, part = np.divmod(times, 1)
    return np.asarray(whole.sum() + times.size - np.searchsorted(np.sort(part), phases, "right"))


def _uneven(season: str) -> Note:
    text = (
        "Some times of year are observed in far fewer years than others. The levels are for "
        f"{season}, and are biased if the extremes are seasonal: choose {spell('months')} that "
        "are evenly observed."
    )
    return Note(text, SuspectDataWarning)
