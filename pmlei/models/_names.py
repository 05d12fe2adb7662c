"""The models by the names that commands and study files use."""

from dataclasses import MISSING, fields
from typing import Any

from pmlei.base import InputError, check_choice
from pmlei.models._base import Model
from pmlei.models._linear import AR1, ARCH, ClaytonMarkov, SquaredARCH
from pmlei.models._max_stable import ARMAX, IID, MovingMaxima

MODELS: dict[str, Any] = {
    "iid": IID,
    "armax": ARMAX,
    "moving-maxima": MovingMaxima,
    "squared-arch": SquaredARCH,
    "arch": ARCH,
    "clayton-markov": ClaytonMarkov,
    "ar1": AR1,
}


def model_named(name: str, parameters: dict[str, Any]) -> Model:
    key = name.lower().replace("_", "-") if isinstance(name, str) else name
    check_choice("the model", key, MODELS)
    taken = {field.name: field.default is MISSING for field in fields(MODELS[key])}
    if foreign := [given for given in parameters if given not in taken]:
        raise InputError(f"{key} takes {', '.join(taken) or 'no parameter'}, not {foreign[0]}")
    if absent := [own for own, required in taken.items() if required and own not in parameters]:
        raise InputError(f"{key} needs a value for {absent[0]}")
    model: Model = MODELS[key](**parameters)
    return model
