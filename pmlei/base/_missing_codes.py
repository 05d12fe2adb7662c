"""Notice a missing-value code, such as -9999, that was not declared."""

import math
import re

import numpy as np

from pmlei._kernels.arrays import Floats
from pmlei.base._errors import SuspectDataWarning
from pmlei.base._notes import Note
from pmlei.base._spelling import spell

_CODE = re.compile(r"-?(?:9{2,}(?:\.9+)?|9\.9+|8{3,}|7{4,}|999[0-8]|3276[78]|65535|214748364[78])")
# NetCDF fills with 9.97e36, and climate models with 1e20.
_ABSURD = 1e19


def missing_code_notes(
    values: Floats, lowest: float, highest: float, from_file: bool
) -> list[Note]:
    """Warn of a lowest or highest value that is spelled like a code and stands apart."""
    notes = []
    if math.isinf(lowest) or math.isinf(highest):
        values = values[np.isfinite(values)]
        lowest, highest = (values.min(), values.max()) if values.size else (0, 0)
    for end in (lowest, highest):
        if abs(end) < 9:
            continue
        spelled = f"{end:.10g}" if float(end).is_integer() else f"{end:.6g}"
        if not (_CODE.fullmatch(spelled) or abs(end) > _ABSURD):
            continue
        count, rest = np.count_nonzero(values == end), values[np.abs(values - end) > 0]
        if not rest.size:
            continue
        apart = np.abs(rest - end).min() / (np.ptp(np.quantile(rest, [0.01, 0.99])) or 1)
        far = 1e6 if abs(end) > _ABSURD else 0.25 if count > 1 else 1
        if apart > far or (end < 0 <= rest.min()):
            code = spelled if abs(end) < _ABSURD else repr(float(end))
            remedy = f"give {spell('na_values', code)}" if from_file else "replace it with NaN"
            text = (
                f"The value {code} lies far from the rest and looks like a code for missing data "
                f"(rows: {count:,}). If it is, {remedy}."
            )
            notes.append(Note(text, SuspectDataWarning))
    return notes
