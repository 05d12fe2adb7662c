"""The public names, arguments and flags, each as a line of text."""

import inspect
import re
from importlib.metadata import entry_points

import typer

import crosscheck
import pmlei
import theory
from pmlei import base, io, models, results, studies

MODULES = (pmlei, base, io, models, results, studies, theory, crosscheck)
MADE_BY_USERS = ("Study", "Estimator", "RFunction", "Sample")
NOT_OURS = ("builtins", "typing", "numpy", "collections", "types")


def parameters(function):
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    text = str(inspect.Signature([p for p in bare if p.name != "self" and p.name[0] != "_"]))
    return re.sub(r"<(?:function )?([\w.]+)(?: object)? at \w+>", r"\1", text)


def members(name, kind):
    own = [base for base in kind.__mro__ if base.__module__.split(".")[0] not in NOT_OURS]
    found = {m for base in own for m in (*vars(base), *vars(base).get("__annotations__", ()))}
    for member in sorted(m for m in found if not m.startswith("_")):
        value = getattr(kind, member, None)
        yield f"{name}.{member}{parameters(value) if inspect.isroutine(value) else ''}"


def python_names():
    inherited = set(members("", pmlei.Estimate))
    for module in MODULES:
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            if module is not pmlei and getattr(pmlei, short, None) is value:
                # Its details stand under the shorter name.
                yield name
            elif inspect.isfunction(value):
                yield name + parameters(value)
            elif inspect.isclass(value) and issubclass(value, BaseException):
                yield f"{name}: {value.__base__.__name__}"
            elif inspect.isclass(value) and issubclass(value, pmlei.Estimate) and module is results:
                yield name
                yield from (short + line for line in set(members("", value)) - inherited)
            elif inspect.isclass(value):
                # Results are made by the package, so only their attributes are promised.
                yield name + (
                    parameters(value) if module is models or short in MADE_BY_USERS else ""
                )
                yield from members(name, value)
            else:
                yield name


def flags(name, command):
    for parameter in command.params:
        yield f"{name} {' '.join([*parameter.opts, *parameter.secondary_opts])}"
    for word, below in getattr(command, "commands", {}).items():
        yield from flags(f"{name} {word}", below)


def public_api():
    lines = list(python_names())
    for point in entry_points(group="pmlei.commands"):
        lines += flags(f"$ pmlei {point.name}", typer.main.get_command(point.load()))
    return sorted(set(lines))
