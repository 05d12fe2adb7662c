"""The result of `verify`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from pmlei.base import Note, format_notes, html_summary, json_ready
from theory._results.variance import AsymptoticVariance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Verdict = Literal["passed", "failed", "inconclusive"]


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
    verdict : {"passed", "failed", "inconclusive"}
        "inconclusive" means that the simulation is too far from its limit, or too small, to tell.
    passed : bool
        Whether the verdict is "passed".
    variance : AsymptoticVariance
        The theory.
    model : str
    block_size, n_blocks, replicates : int
    notes : tuple of str
        Why nothing was decided, or what the simulation could not see.
    """

    verdict: Verdict
    variance: AsymptoticVariance
    model: str
    block_size: int
    n_blocks: int
    replicates: int
    notes: tuple[Note, ...]
    _checks: tuple[Check, ...]

    @property
    def passed(self) -> bool:
        return self.verdict == "passed"

    def __bool__(self) -> bool:
        return self.passed

    def to_frame(self) -> Any:
        """A row for each quantity: `theory`, `simulated` and its `standard_error`, the value at
        `shorter_blocks`, the range `low` to `high` for the limit, and whether it `passed`."""
        import pandas as pd

        return pd.DataFrame(self.to_dict()["checks"]).set_index("quantity")

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, ready for JSON."""
        plain = {
            "verdict": self.verdict,
            "estimator": self.variance.estimator,
            "passed": self.passed,
            "law": self.variance.law,
            "model": self.model,
            "block_size": self.block_size,
            "n_blocks": self.n_blocks,
            "replicates": self.replicates,
            "checks": [check._asdict() | {"passed": check.passed} for check in self._checks],
            "notes": [str(note) for note in self.notes],
        }
        ready: dict[str, Any] = json_ready(plain)
        return ready

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each simulated value, with its error and range, as a multiple of the theory's."""
        from theory._plots.verification import draw_verification

        return draw_verification(
            ax,
            self.to_frame(),
            title=self._title(),
            block_size=self.block_size,
            failed=self.verdict == "failed",
        )

    def __repr__(self) -> str:
        return f"<Verification {self._title()}>"

    def _repr_html_(self) -> str:
        return html_summary(
            self._title(), {"simulated": self._design()}, self.notes, self.to_frame()
        )

    def __str__(self) -> str:
        mark = "  FAILS" if self.verdict == "failed" else "  outside"
        lines = [
            self._title(),
            f"  {self._design()}",
            f"  {'':<28}{'theory':>10}{'simulated':>11}{'std error':>11}   range of the limit",
        ]
        lines += [
            f"  {c.quantity:<28}{c.theory:>#10.4g}{c.simulated:>#11.4g}{c.standard_error:>#11.2g}"
            f"   {c.low:#.3g} to {c.high:#.3g}{'' if c.passed else mark}"
            for c in self._checks
        ]
        return "\n".join([*lines, *format_notes(self.notes)])

    def _design(self) -> str:
        sizes = f"{self.replicates:,} series of {self.n_blocks:,} blocks of {self.block_size:,}"
        return f"{self.variance.estimator} on {sizes}"

    def _title(self) -> str:
        data = "its own data" if self.variance.law == self.model else f"data from {self.model}"
        return f"{self.verdict.capitalize()}: the law of {self.variance.law} against {data}"
