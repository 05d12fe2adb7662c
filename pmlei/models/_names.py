"""The models by the names that commands and study files use."""

from collections.abc import Collection
from dataclasses import MISSING
from typing import Any

from pmlei.base import ArgumentError, check_choice, spell
from pmlei.models._arma import ARMA, MaxARMA
from pmlei.models._base import Model
from pmlei.models._garch import GARCH
from pmlei.models._linear import AR1, ARCH, ClaytonMarkov, SquaredARCH
from pmlei.models._markov import HuslerReissMarkov, LogisticMarkov, StudentMarkov
from pmlei.models._max_stable import ARMAX, IID, MovingMaxima

MODELS: dict[str, type[Model]] = {
    "iid": IID,
    "armax": ARMAX,
    "moving-maxima": MovingMaxima,
    "max-arma": MaxARMA,
    "ar1": AR1,
    "arma": ARMA,
    "squared-arch": SquaredARCH,
    "arch": ARCH,
    "garch": GARCH,
    "clayton-markov": ClaytonMarkov,
    "logistic-markov": LogisticMarkov,
    "husler-reiss-markov": HuslerReissMarkov,
    "student-markov": StudentMarkov,
}


def model_class(name: str, given: Collection[str], optional: Collection[str] = ()) -> type[Model]:
    """The model called `name`, which must take the `given` parameters and need no others."""
    key = name.lower().replace("_", "-").replace("ü", "u") if isinstance(name, str) else name
    kind = MODELS[check_choice("the model", key, MODELS)]
    taken = kind.parameters()
    if foreign := [each for each in given if each not in taken]:
        own = ", ".join(map(spell, taken)) or "no parameter"
        raise ArgumentError(f"{key} takes {own}, not {spell(foreign[0])}", argument=foreign[0])
    for each, declared in taken.items():
        if declared.default is MISSING and each not in given and each not in optional:
            raise ArgumentError(f"{key} needs a value for {spell(each)}", argument=each)
    return kind


def model_named(name: str, parameters: dict[str, Any]) -> Model:
    return model_class(name, parameters)(**parameters)
