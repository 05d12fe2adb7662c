"""The result of `asymptotic_variance`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy
from mpmath import mp

from pmlei.base import InputError, Note, format_notes
from theory._symbolic.steps import QUANTITIES, Step, aligned


@dataclass(frozen=True, kw_only=True, repr=False)
class AsymptoticVariance:
    """θ and the variances of Theorem 3.2.

    Values are sympy expressions where the parameters were exact or symbolic and the route is
    symbolic. Otherwise they are floats, or sympy Floats if more than 15 digits were asked for.

    Attributes
    ----------
    theta : The extremal index.
    sigma2_disjoint, sigma2_sliding : σ²_dj and σ²_sl.
    disjoint, sliding : θ⁴σ², the variances of √k (θ̂ - θ).
    error : float
        A bound on the absolute error of all five. It is 0 for exact values. For Monte Carlo it is
        four standard errors plus the truncation error.
    errors : dict
        The bound for each of the five, by name.
    standard_errors : dict or None
        Likewise the standard errors, where paths were simulated.
    route : {"symbolic", "quadrature", "Monte Carlo", "covariance"}
    law : str
    notes : tuple of str
    """

    law: str
    route: str
    theta: Any
    sigma2_disjoint: Any
    sigma2_sliding: Any
    disjoint: Any
    sliding: Any
    errors: Mapping[str, Any]
    standard_errors: Mapping[str, float] | None = None
    notes: tuple[Note, ...] = ()
    _square: Any
    """E[ζ₁²]."""
    _steps: tuple[Step, ...] = ()
    _digits: int = 10
    """How many to print beside an exact value."""

    @property
    def error(self) -> Any:
        return max(self.errors.values())

    def steps(self, *, latex: bool = False) -> str:
        """The derivation of a symbolic result, as text or as LaTeX."""
        if not self._steps:
            raise InputError(f"only the symbolic route has steps, and this one is {self.route}")
        if latex:
            return aligned([step.latex() for step in self._steps])
        return "\n".join(f"{n}. {step.text()}" for n, step in enumerate(self._steps, 1))

    def latex(self) -> str:
        """The five values as an `aligned` environment."""
        rows = []
        for key, name in QUANTITIES.items():
            value, error = getattr(self, key), self.errors[key]
            if self.route == "symbolic":
                rows.append(f"{name.latex} &= {sympy.latex(value)}")
            else:
                bound = sympy.latex(sympy.Float(_rounded_up(error), 2))
                rows.append(rf"{name.latex} &= {_trusted(value, error)} \pm {bound}")
        return aligned(rows)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for JSON. A formula has None for its number.

        "text" holds each value in full: its exact form, or all of its digits.
        """
        values = {key: getattr(self, key) for key in QUANTITIES}
        return {
            "law": self.law,
            "route": self.route,
            **{key: None if _is_formula(value) else float(value) for key, value in values.items()},
            "error": float(self.error),
            "errors": {key: float(error) for key, error in self.errors.items()},
            "standard_errors": self.standard_errors and dict(self.standard_errors),
            "text": {key: str(value) for key, value in values.items()},
            "notes": [str(note) for note in self.notes],
        }

    def __repr__(self) -> str:
        shown = ", ".join(f"{key}={getattr(self, key)}" for key in ("theta", "disjoint", "sliding"))
        return f"<AsymptoticVariance {self.law}, {self.route}: {shown}>"

    def __str__(self) -> str:
        lines = [f"Asymptotic variance: {self.law} ({self.route})"]
        lines += [
            f"  {key:<16} {name.text:<8} {self._shown(key)}" for key, name in QUANTITIES.items()
        ]
        return "\n".join([*lines, *format_notes(self.notes)])

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def _shown(self, key: str) -> str:
        value, error = getattr(self, key), self.errors[key]
        if self.route == "symbolic":
            plain = error or isinstance(value, float) or _is_formula(value) or value.is_Integer
            return str(value) if plain else f"{value} = {str(value.n(self._digits)).rstrip('0')}"
        text = f"{_trusted(value, error)} ± {_rounded_up(error)}"
        if self.standard_errors:
            text += f" (standard error {self.standard_errors[key]:.2g})"
        return text


def _is_formula(value: Any) -> bool:
    return bool(getattr(value, "free_symbols", None))


def _magnitude(value: Any) -> int:
    return int(mp.floor(mp.log10(abs(mp.mpf(value)))))


def _trusted(value: Any, error: Any) -> str:
    """`value` to the second digit of its error."""
    digits = max(_magnitude(value) - _magnitude(error) + 2, 1)
    return f"{value:#.{min(digits, 16)}g}" if isinstance(value, float) else str(value.n(digits))


def _rounded_up(error: Any) -> str:
    unit = sympy.Integer(10) ** (_magnitude(error) - 1)
    bound = sympy.ceiling(error / unit) * unit
    return f"{float(bound):.2g}" if isinstance(error, float) else str(bound.n(2))
