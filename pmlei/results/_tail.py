"""What `ReturnLevels` asks of a fitted tail. All is in excesses over the threshold."""

from typing import NamedTuple, Protocol

from pmlei.base import ExtrapolationWarning, Floats, Note

RECORDS_AHEAD = 5
"""A period of more than this many records is far beyond the record."""


class Parameters(NamedTuple):
    scale: float
    shape: float
    errors: Floats
    correlation: float
    log_likelihood: float
    excesses: Floats
    """Those that were fitted."""


class TailModel(Protocol):
    @property
    def parameters(self) -> Parameters: ...

    @property
    def design_effect(self) -> float: ...

    def excess(self, period: float) -> float: ...

    def quantile(self, log_r: float) -> float: ...

    def hazard(self, excesses: Floats) -> Floats:
        """The mean number of clusters a year that pass each excess."""

    def se(self, period: float, *, rate_known: bool = False) -> float: ...

    def limits(self, period: float, level: float, kind: str) -> tuple[float, float]: ...


def beyond_the_record(years: float, period: float) -> Note:
    period = float(f"{period:.4g}")
    text = (
        f"The record holds {years:,.3g} years of values. A period of {period:,g} years lies far "
        "beyond it, and rests on the fitted law more than on the data."
    )
    return Note(text, ExtrapolationWarning)
