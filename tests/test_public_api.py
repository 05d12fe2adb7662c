"""What programs may rely on. A line of `public_api.txt` may be added, but never lost or changed.

After adding to the API, write the file again with `python -m tests.test_public_api`.
"""

import inspect
import re
from importlib.metadata import entry_points
from pathlib import Path

import typer

import crosscheck
import pmlei
import theory
from pmlei import models, studies
from tests.support.shared import ROOT

PINNED = Path(__file__).with_name("public_api.txt")
MODULES = (pmlei, models, studies, theory, crosscheck)


def parameters(function):
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    text = str(inspect.Signature([p for p in bare if p.name != "self" and p.name[0] != "_"]))
    return re.sub(r"<function (\w+) at \w+>", r"\1", text)


def members(name, kind):
    own = [base for base in kind.__mro__ if base.__module__.split(".")[0] != "builtins"]
    found = {m for base in own for m in (*vars(base), *vars(base).get("__annotations__", ()))}
    for member in sorted(m for m in found if not m.startswith("_")):
        value = getattr(kind, member, None)
        yield f"{name}.{member}{parameters(value) if inspect.isroutine(value) else ''}"


def subclasses(kind):
    return [below for direct in kind.__subclasses__() for below in (direct, *subclasses(direct))]


def python_names():
    for module in MODULES:
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            if inspect.isfunction(value):
                yield name + parameters(value)
            elif inspect.isclass(value) and issubclass(value, BaseException):
                yield f"{name}: {value.__base__.__name__}"
            elif inspect.isclass(value):
                # Results are made by the package, so only their attributes are promised.
                made_by_users = module is models or short in ("Study", "Estimator", "RFunction")
                yield name + (parameters(value) if made_by_users else "")
                yield from members(name, value)
    inherited = {line.partition(".")[2] for line in members("", pmlei.Estimate)}
    for kind in subclasses(pmlei.Estimate):
        lines = members(kind.__name__, kind)
        yield from (line for line in lines if line.partition(".")[2] not in inherited)


def flags(name, command):
    for parameter in command.params:
        yield f"{name} {' '.join([*parameter.opts, *parameter.secondary_opts])}"
    for word, below in getattr(command, "commands", {}).items():
        yield from flags(f"{name} {word}", below)


def public_api():
    lines = list(python_names())
    for point in entry_points(group="pmlei.commands"):
        lines += flags(f"$ pmlei {point.name}", typer.main.get_command(point.load()))
    return sorted(line for line in lines if not line.startswith("_"))


def test_the_api_is_the_pinned_one():
    assert public_api() == PINNED.read_text(encoding="utf-8").splitlines()


def test_every_name_is_in_the_reference():
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    names = [name for module in MODULES for name in module.__all__]
    assert [name for name in names if f"`{name}" not in reference] == []


if __name__ == "__main__":
    PINNED.write_text("\n".join(public_api()) + "\n", encoding="utf-8")
