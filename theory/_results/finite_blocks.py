"""The result of `finite_blocks`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pmlei.base import Floats, Note, format_notes, html_summary, json_ready, text_summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PRINTED = {
    "theta_b": ("θ_b", ".4f"),
    "theta_b_se": ("std error", ".4f"),
    "bias": ("bias", "+.4f"),
    "variance": ("variance", "#.3g"),
    "mse": ("MSE", "#.3g"),
}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class FiniteBlocks:
    """What blocks of each size see of a model, and how well `pmlei.pml` does with them.

    Attributes
    ----------
    theta : float or None
        The limit, where it is known.
    block_sizes : tuple of int
    theta_b : ndarray
        The value that each size aims at.
    bias, mse : ndarray or None
        Of `pmlei.pml` at each size, where `n` was given and θ is known.
    best_block_size : int or None
        The size with the least MSE.
    n : int or None
    replicates : int
        The number of series of length `n`.
    model, blocks : str
    notes : tuple of str
    """

    model: str
    theta: float | None
    n: int | None
    blocks: str
    replicates: int
    block_sizes: tuple[int, ...]
    notes: tuple[Note, ...]
    _columns: Mapping[str, Floats]

    def __post_init__(self) -> None:
        for column in self._columns.values():
            column.flags.writeable = False

    @property
    def theta_b(self) -> Floats:
        return self._columns["theta_b"]

    @property
    def bias(self) -> Floats | None:
        return self._columns.get("bias")

    @property
    def mse(self) -> Floats | None:
        return self._columns.get("mse")

    @property
    def best_block_size(self) -> int | None:
        return None if self.mse is None else self.block_sizes[int(self.mse.argmin())]

    def to_frame(self) -> Any:
        """For each block size `theta_b` and, at `n`, the `mean`, `variance`, `bias` and `mse`.

        A column that ends in `_se` holds a Monte Carlo standard error.
        """
        import pandas as pd

        return pd.DataFrame(self._columns, pd.Index(self.block_sizes, name="block_size"))

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, ready for JSON."""
        names = ("model", "theta", "n", "blocks", "replicates", "best_block_size", "block_sizes")
        plain = {name: getattr(self, name) for name in (*names, "notes")}
        ready: dict[str, Any] = json_ready(plain | dict(self._columns))
        return ready

    def plot(self, ax: "Axes | Sequence[Axes] | None" = None) -> "Axes":
        """Draw θ_b against b, and beside it the MSE with its two parts. Returns the first axes.

        Give a pair of axes for both panels, or one for θ_b alone.
        """
        from theory._plots.blocks import draw_finite_blocks

        return draw_finite_blocks(ax, self.to_frame(), self.theta, self.n, self.model)

    def __repr__(self) -> str:
        shown = "".join(f", {label} {text}" for label, text in self._summary()[1].items())
        return f"<FiniteBlocks {self.model}{shown}>"

    def __str__(self) -> str:
        shown = {name: look for name, look in _PRINTED.items() if name in self._columns}
        lines = [f"  {'b':>7}" + "".join(f"{label:>11}" for label, _ in shown.values())]
        for row, b in enumerate(self.block_sizes):
            cells = (
                format(self._columns[name][row], form).rjust(11)
                for name, (_, form) in shown.items()
            )
            lines.append(f"  {b:>7,}" + "".join(cells))
        return "\n".join([text_summary(*self._summary()), *lines, *format_notes(self.notes)])

    def _repr_html_(self) -> str:
        return html_summary(*self._summary(), self.notes, self.to_frame())

    def _summary(self) -> tuple[str, dict[str, str]]:
        rows = {"θ": "not known" if self.theta is None else f"{self.theta:.4f}"}
        if self.mse is not None:
            rows["best block size"] = (
                f"{self.best_block_size:,} for n = {self.n:,} and {self.blocks} blocks"
            )
            rows["root MSE there"] = f"{self.mse.min() ** 0.5:.3g}"
        return f"Finite blocks: {self.model}", rows
