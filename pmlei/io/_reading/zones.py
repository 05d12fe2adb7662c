"""Time zones: their abbreviations, and local times as instants."""

import re
from datetime import timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd

# A zone, the hours by which its winter time is ahead of UTC, and its winter and summer names.
_ZONES = (
    ("Europe/London", 0, "gmt", "bst"),
    ("Europe/Lisbon", 0, "wet", "west"),
    ("Europe/Paris", 1, "cet", "cest"),
    ("Europe/Berlin", 1, "mez", "mesz"),
    ("Europe/Athens", 2, "eet", "eest"),
    ("Australia/Adelaide", 9.5, "acst", "acdt"),
    ("Australia/Sydney", 10, "aest", "aedt"),
    ("Pacific/Auckland", 12, "nzst", "nzdt"),
    ("America/St_Johns", -3.5, "nst", "ndt"),
    ("America/Halifax", -4, "ast", "adt"),
    ("America/New_York", -5, "est", "edt"),
    ("America/Chicago", -6, "cst", "cdt"),
    ("America/Denver", -7, "mst", "mdt"),
    ("America/Los_Angeles", -8, "pst", "pdt"),
    ("America/Anchorage", -9, "akst", "akdt"),
    ("America/Adak", -10, "hst", "hdt"),
)
_HOURS = {"z": 0, "utc": 0} | {
    name: hours + summer for _, hours, *names in _ZONES for summer, name in enumerate(names)
}
ZONE = "|".join([*_HOURS, r"(?:utc|gmt)?[-+]\d\d(?::?\d\d)?"])
"""A pattern for an abbreviation or an offset, in lower case."""


def utc_offset(zone: str | None) -> float:
    """In seconds, or NaN for no zone."""
    if zone is None:
        return np.nan
    if zone.lower() in _HOURS:
        return 3600 * _HOURS[zone.lower()]
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return (-1 if "-" in zone else 1) * (3600 * int(digits[:2]) + 60 * int(digits[2:]))


def with_offsets(local: Any, seconds: Any) -> Any:
    """The instants of local times, in a zone that shows them as the file did if one is known."""
    instants = pd.DatetimeIndex(local - seconds.astype(np.int64).view("m8[s]"), tz="UTC")
    winter, summer = seconds.min(), seconds.max()
    for name, hours, *_ in _ZONES:
        if 3600 * hours == winter < summer:
            zoned = instants.tz_convert(name)
            if (zoned.tz_localize(None) == local).all():
                return zoned
    # The summer offset keeps each local midnight on its own day.
    return instants.tz_convert(timezone(timedelta(seconds=np.clip(summer, -86_340, 86_340))))
