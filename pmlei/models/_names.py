"""The models by the names that commands and study files use."""

import re
from collections.abc import Collection
from dataclasses import MISSING
from typing import Any

from pmlei import models
from pmlei.base import ArgumentError, check_choice, spell
from pmlei.models._base import Model

MODELS: dict[str, type[Model]] = {
    re.sub("(?<=[a-z])(?=[A-Z])", "-", name).lower(): kind
    for name in dir(models)
    if isinstance(kind := getattr(models, name), type) and Model in kind.__mro__[1:]
}
"""Every exported model. `MaxARMA` is called max-arma."""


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
