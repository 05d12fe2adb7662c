"""A derivation: its steps, in text and LaTeX, and where it ends."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy

SIGMA = sympy.Symbol("sigma", positive=True)


class Name(NamedTuple):
    text: str
    latex: str


THETA = Name("θ", r"\theta")
MEAN = Name("E[ζ₁]", r"\mathrm{E}[\zeta_1]")
PRODUCT = Name("E[ζ₁ζ₂]", r"\mathrm{E}[\zeta_1 \zeta_2]")
LONE = Name("E[ζ₁ 1(ζ₂ = 0)]", r"\mathrm{E}[\zeta_1 \mathbf{1}(\zeta_2 = 0)]")
JOINT = Name("E[ζ₁ 1(ζ₂ > 0)]", r"\mathrm{E}[\zeta_1 \mathbf{1}(\zeta_2 > 0)]")
CLUSTERING = Name("D(σ)", r"D(\sigma)")
WEIGHT = Name("w(σ)", r"w(\sigma)")
INTEGRAL = Name("I", "I")
QUANTITIES = {
    "theta": THETA,
    "sigma2_disjoint": Name("σ²_dj", r"\sigma^2_{\mathrm{dj}}"),
    "sigma2_sliding": Name("σ²_sl", r"\sigma^2_{\mathrm{sl}}"),
    "disjoint": Name("θ⁴σ²_dj", r"\theta^4 \sigma^2_{\mathrm{dj}}"),
    "sliding": Name("θ⁴σ²_sl", r"\theta^4 \sigma^2_{\mathrm{sl}}"),
}


class Step(NamedTuple):
    """One quantity, as a chain of equal expressions."""

    reason: str
    name: Name
    forms: tuple[Any, ...]

    def text(self) -> str:
        indent = "\n   " + " " * len(self.name.text) + " = "
        return f"{self.reason}\n   {self.name.text} = " + indent.join(map(str, self.forms))

    def latex(self) -> str:
        return f"{self.name.latex} &= " + " \\\\\n  &= ".join(map(sympy.latex, self.forms))


@dataclass(frozen=True)
class Derivation:
    values: Mapping[str, Any]
    """The `QUANTITIES`, and E[ζ₁²] as "square"."""
    steps: tuple[Step, ...]
    where: Mapping[Any, Any] = field(default_factory=dict)
    """What the symbols of a general formula stand for."""
    relative_error: float = 0.0
    """A bound, where long sums were taken in floats."""


def aligned(rows: list[str]) -> str:
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
