"""Model parameters as they are typed."""

from fractions import Fraction

from pmlei._errors import InputError


def parse_fraction(name: str, text: str) -> Fraction:
    """The exact value of `0.5` or `1/2`."""
    try:
        # An absurd exponent would keep Fraction busy for ever.
        if abs(int(text.lower().partition("e")[2] or 0)) < 300:
            return Fraction(text)
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f"{name} must be a number such as 0.5 or 1/2, got {text!r}")


def parse_fractions(name: str, text: str) -> list[Fraction]:
    return [parse_fraction(f"each of {name}", part) for part in text.split(",")]
