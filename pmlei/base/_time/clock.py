"""How time steps and durations convert."""

import math
from typing import NamedTuple

from pmlei.base._durations import DAY, YEAR, Duration

# It lets "365d" be twelve monthly steps, and bears with jitter in the dates.
_SLACK = 0.02


class Clock(NamedTuple):
    step: float
    """In seconds."""
    year: float = YEAR
    """In seconds of the data's calendar."""
    per_day: float | None = None
    """The steps in a working day, if nights or weekends are skipped."""
    per_week: float | None = None
    """Then also their mean number in a week, which allows for holidays."""

    def steps(self, duration: Duration, *, whole: bool) -> float:
        """The steps that fit in `duration`, or the nearest number if it has no fixed length."""
        seconds = duration.seconds * (self.year / YEAR if duration.in_months else 1)
        steps, varies = seconds / self.step, duration.in_months
        if self.per_day is not None and self.per_week is not None:
            days, rest = divmod(seconds, DAY)
            steps = days * self.per_day + min(rest / self.step, self.per_day)
            if days >= 7:
                steps, varies = seconds / (7 * DAY) * self.per_week, True
            else:
                steps = min(steps, self.per_day * round(self.per_week / self.per_day))
        if varies or abs(steps - round(steps)) < _SLACK:
            return round(steps)
        return math.floor(steps) if whole else steps
