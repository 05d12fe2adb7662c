"""The flags for the parameters of the models, built from their declarations."""

from dataclasses import MISSING, field, make_dataclass
from fractions import Fraction
from typing import Annotated, Any

from pmlei._cli.app import option
from pmlei.base import ArgumentError, spell
from pmlei.base._spelling import spelling
from pmlei.models import Model, Parameter
from pmlei.models._names import MODELS, model_named

MODEL_HELP = f"The model: {', '.join(MODELS)}."


def _takers() -> dict[str, dict[Parameter, list[str]]]:
    takers: dict[str, dict[Parameter, list[str]]] = {}
    for model, kind in MODELS.items():
        for name, declared in kind.parameters().items():
            takers.setdefault(name, {}).setdefault(declared, []).append(model)
    return takers


def _annotation(name: str, takers: dict[Parameter, list[str]]) -> Any:
    sentences = []
    for declared, models in takers.items():
        facts = [declared.help, declared.allowed(name)]
        if declared.default not in (MISSING, None, ()):
            facts.append(f"default {declared.default:g}")
        sentences.append(f"For {' and '.join(models)}: {'; '.join(filter(None, facts))}.")
    metavar = "A,B,..." if name in _SEQUENCES else "NUMBER"
    flag = "--" + name.replace("_", "-")
    heading = "Parameters of the model, as decimals or fractions"
    # A repeated flag would otherwise drop all its numbers but the last.
    kind: Any = list[str] if name in _SEQUENCES else str
    return Annotated[kind | None, option(metavar, " ".join(sentences), flag, group=heading)]


_TAKERS = _takers()
_SEQUENCES = {name for name, takers in _TAKERS.items() if any(p.is_sequence for p in takers)}
ModelFlags: Any = make_dataclass(
    "ModelFlags",
    [(name, _annotation(name, takers), field(default=None)) for name, takers in _TAKERS.items()],
    frozen=True,
    kw_only=True,
)


def exact_parameters(flags: Any) -> dict[str, Any]:
    """The `ModelFlags` that were typed, as fractions."""
    typed = {name: text for name, text in vars(flags).items() if text not in (None, [])}
    return {
        name: _parse(name, ",".join(text) if name in _SEQUENCES else text)
        for name, text in typed.items()
    }


def model_described(argument: str, text: str) -> Model:
    """The model in the one option `argument`, such as "armax alpha=0.3"."""
    name, *settings = text.split() or [""]
    pairs = [setting.partition("=") for setting in settings]
    if not all(sign for _, sign, _ in pairs):
        raise ArgumentError.of(argument, f'must look like "armax alpha=0.3", got {text!r}')
    typed = {key.replace("-", "_"): given for key, _, given in pairs}
    flag = spell(argument)
    try:
        # These parameters are not typed as flags.
        with spelling(None):
            return model_named(name, {key: _parse(key, given) for key, given in typed.items()})
    except ArgumentError as error:
        raise ArgumentError(f"in {flag}, {error}", argument=argument) from error


def _parse(name: str, text: str) -> Fraction | list[Fraction]:
    if name in _SEQUENCES:
        return [_fraction(name, part, "numbers such as 0.5,1/4") for part in text.split(",")]
    return _fraction(name, text, "a number such as 0.5 or 1/2")


def _fraction(name: str, text: str, expected: str) -> Fraction:
    try:
        # An absurd exponent would keep Fraction busy for ever.
        if abs(int(text.lower().partition("e")[2] or 0)) < 300:
            return Fraction(text)
    except (ValueError, ZeroDivisionError):
        pass
    raise ArgumentError.of(name, f"must be {expected}, got {text!r}")
