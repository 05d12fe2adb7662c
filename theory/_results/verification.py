"""The result of `verify`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from pmlei.base import Note, format_notes
from theory._results.variance import AsymptoticVariance

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Check(NamedTuple):
    quantity: str
    theory: float
    simulated: float
    standard_error: float
    shorter_blocks: float
    """The simulated value at a quarter of the block size."""
    low: float
    high: float

    @property
    def passed(self) -> bool:
        return self.low <= self.theory <= self.high


@dataclass(frozen=True, kw_only=True, repr=False)
class Verification:
    """A law's theory beside a simulation. It is true if it passed.

    Attributes
    ----------
    passed : bool
        Whether each theoretical value lies where the simulation allows its limit to be.
    variance : AsymptoticVariance
        The theory.
    model : str
    block_size, n_blocks, replicates : int
    notes : tuple of str
        Why the verdict is weak, if it is.
    """

    variance: AsymptoticVariance
    model: str
    block_size: int
    n_blocks: int
    replicates: int
    notes: tuple[Note, ...]
    _checks: tuple[Check, ...]

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self._checks)

    def __bool__(self) -> bool:
        return self.passed

    def to_frame(self) -> Any:
        """A row for each quantity: `theory`, `simulated` and its `standard_error`, the value at
        `shorter_blocks`, the range `low` to `high` for the limit, and whether it `passed`."""
        import pandas as pd

        return pd.DataFrame(self.to_dict()["checks"]).set_index("quantity")

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, ready for JSON."""
        return {
            "passed": self.passed,
            "law": self.variance.law,
            "model": self.model,
            "block_size": self.block_size,
            "n_blocks": self.n_blocks,
            "replicates": self.replicates,
            "checks": [check._asdict() | {"passed": check.passed} for check in self._checks],
            "notes": [str(note) for note in self.notes],
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each simulated value, with its error and range, as a multiple of the theory's."""
        from theory._plots.verification import draw_verification

        return draw_verification(
            ax, self.to_frame(), title=self._title(), block_size=self.block_size
        )

    def __repr__(self) -> str:
        return f"<Verification {self._title()}>"

    def __str__(self) -> str:
        lines = [
            self._title(),
            f"  {self.replicates:,} series of {self.n_blocks:,} blocks of {self.block_size:,}",
            f"  {'':<28}{'theory':>10}{'simulated':>11}{'std error':>11}   range of the limit",
        ]
        lines += [
            f"  {c.quantity:<28}{c.theory:>#10.4g}{c.simulated:>#11.4g}{c.standard_error:>#11.2g}"
            f"   {c.low:#.3g} to {c.high:#.3g}{'' if c.passed else '  FAILS'}"
            for c in self._checks
        ]
        return "\n".join([*lines, *format_notes(self.notes)])

    def _title(self) -> str:
        verdict = ("Passed weakly" if self.notes else "Passed") if self.passed else "Failed"
        return f"{verdict}: the law of {self.variance.law} against data from {self.model}"
