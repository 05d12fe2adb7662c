"""Model parameters as they are typed."""

from fractions import Fraction
from typing import Annotated, Any

from typer import Option

from pmlei.base import InputError


def _option(text: str, metavar: str = "NUMBER") -> Any:
    return Option(help=text, metavar=metavar, show_default=False)


Alpha = Annotated[str | None, _option("For armax.")]
Lam = Annotated[str | None, _option("For arch and squared-arch.")]
V = Annotated[str | None, _option("For clayton-markov.")]
Phi = Annotated[str | None, _option("For ar1.")]
TailIndex = Annotated[str | None, _option("For ar1; 1, for Cauchy, if left out.")]
Weights = Annotated[str | None, _option("For moving-maxima, such as 2,1.", "LIST")]


def exact_parameters(**typed: str | None) -> dict[str, Any]:
    return {
        name: (_parse_fractions if name == "weights" else _parse_fraction)(name, text)
        for name, text in typed.items()
        if text is not None
    }


def _parse_fraction(name: str, text: str) -> Fraction:
    """The exact value of `0.5` or `1/2`."""
    try:
        # An absurd exponent would keep Fraction busy for ever.
        if abs(int(text.lower().partition("e")[2] or 0)) < 300:
            return Fraction(text)
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f"{name} must be a number such as 0.5 or 1/2, got {text!r}")


def _parse_fractions(name: str, text: str) -> list[Fraction]:
    return [_parse_fraction(f"each of {name}", part) for part in text.split(",")]
