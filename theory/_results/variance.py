"""The result of `asymptotic_variance`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy
from mpmath import mp

from pmlei.base import InputError, Note, html_summary, json_ready, text_summary
from theory._symbolic.steps import QUANTITIES, Step, aligned

_MEANINGS = (
    "θ⁴σ² is the variance of √k (θ̂ − θ) from k blocks, disjoint (dj) or sliding (sl), so θ̂ has "
    "the standard error √(θ⁴σ² / k). σ²_dj and σ²_sl are the variances of √k (1/θ̂ − 1/θ)."
)


@dataclass(frozen=True, kw_only=True, repr=False)
class AsymptoticVariance:
    """θ, and the asymptotic variances of one estimator of it.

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
        Likewise the standard errors, where paths or series were simulated.
    route : {"symbolic", "quadrature", "Monte Carlo", "simulation", "covariance"}
    law, estimator : str
    conditions : tuple of sympy relations
        What the symbols of a formula must satisfy.
    notes : tuple of str
    """

    law: str
    estimator: str
    route: str
    theta: Any
    sigma2_disjoint: Any
    sigma2_sliding: Any
    disjoint: Any
    sliding: Any
    errors: Mapping[str, Any]
    standard_errors: Mapping[str, float] | None = None
    conditions: tuple[Any, ...] = ()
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
        rows = [f"{name.latex} &= {self._latex_value(key)}" for key, name in QUANTITIES.items()]
        rows += [rf"&\text{{where }} {sympy.latex(holds)}" for holds in self.conditions]
        return aligned(rows)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for JSON. A formula has None for its number.

        "text" holds each value in full: its exact form, or all of its digits.
        """
        values = {key: getattr(self, key) for key in QUANTITIES}
        plain = {
            "law": self.law,
            "estimator": self.estimator,
            "route": self.route,
            **{key: None if _is_formula(value) else float(value) for key, value in values.items()},
            "error": float(self.error),
            "errors": {key: float(error) for key, error in self.errors.items()},
            "standard_errors": self.standard_errors and dict(self.standard_errors),
            "text": {key: str(value) for key, value in values.items()},
            "notes": [str(note) for note in self.notes],
        }
        ready: dict[str, Any] = json_ready(plain)
        return ready

    def __repr__(self) -> str:
        shown = ", ".join(f"{key}={getattr(self, key)}" for key in ("theta", "disjoint", "sliding"))
        return f"<{type(self).__name__} {self.law}, {self.route}: {shown}>"

    def __str__(self) -> str:
        title, rows = self._summary()
        indent = "\n" + " " * (max(map(len, rows)) + 4)
        cases = {label: text.replace("\n", indent) for label, text in rows.items()}
        return text_summary(title, cases, (*self.notes, Note(_MEANINGS)))

    def _repr_html_(self) -> str | None:
        """Formulas are left to `_repr_latex_`."""
        if any(_is_formula(getattr(self, key)) for key in QUANTITIES):
            return None
        return html_summary(*self._summary(), (*self.notes, Note(_MEANINGS)))

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def _latex_value(self, key: str) -> str:
        value, error = getattr(self, key), self.errors[key]
        if self.route == "symbolic":
            return str(sympy.latex(value))
        return rf"{_trusted(value, error)} \pm {sympy.latex(sympy.Float(_rounded_up(error), 2))}"

    def _summary(self) -> tuple[str, dict[str, str]]:
        rows = {f"{key:<16} {name.text}": self._shown(key) for key, name in QUANTITIES.items()}
        return f"Asymptotic variance of {self.estimator}: {self.law} ({self.route})", rows

    def _shown(self, key: str) -> str:
        value, error = getattr(self, key), self.errors[key]
        if isinstance(value, sympy.Piecewise):
            return "\n".join(f"{formula}   {_case(holds)}" for formula, holds in value.args)
        if self.route == "symbolic":
            if isinstance(value, float):
                return f"{value:.{min(_magnitude(value) - _magnitude(error), 16)}g}"
            plain = error or _is_formula(value) or value.is_Integer
            return str(value) if plain else f"{value} = {str(value.n(self._digits)).rstrip('0')}"
        text = f"{_trusted(value, error)} ± {_rounded_up(error)}"
        if self.standard_errors:
            text += f" (standard error {self.standard_errors[key]:.2g})"
        return text


def _is_formula(value: Any) -> bool:
    return bool(getattr(value, "free_symbols", None))


def _case(holds: Any) -> str:
    if holds is sympy.true:
        return "otherwise"
    parts = [
        str(part.canonical if part.is_Relational else part) for part in sympy.And.make_args(holds)
    ]
    # Lower bounds come first.
    return "if " + " and ".join(sorted(parts, key=lambda text: (">" not in text, text)))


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
