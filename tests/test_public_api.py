"""What programs may rely on. A line of `public_api.txt` may be added, but never lost or changed.

After adding to the API, add its lines with `python -m tests.test_public_api`. A function that
gains an optional argument then has two lines, and calls written for either must work.
"""

import ast
from pathlib import Path

import pytest

from tests.support.public_api import public_api

PINNED = Path(__file__).with_name("public_api.txt")


def pinned():
    return PINNED.read_text(encoding="utf-8").splitlines()


def signature(line):
    """The positional names, the default (or None) of every name, and whether it takes `**`."""
    given = ast.parse(f"def f{line[line.index('(') :]}: ...").body[0].args
    positional = [each.arg for each in (*given.posonlyargs, *given.args)]
    values = [None] * (len(positional) - len(given.defaults)) + given.defaults + given.kw_defaults
    names = [*positional, *(each.arg for each in given.kwonlyargs)]
    defaults = {
        name: value and ast.unparse(value) for name, value in zip(names, values, strict=True)
    }
    return positional, defaults, given.kwarg is not None


def still_serves(old, new):
    """Whether every call written for the line `old` means the same under `new`."""
    if old.startswith("$"):
        return old.split()[:3] == new.split()[:3] and set(old.split()) <= set(new.split())
    if "(" not in old or "(" not in new or old.partition("(")[0] != new.partition("(")[0]:
        return old == new
    (order, defaults, takes_any), (new_order, new_defaults, still_any) = map(signature, (old, new))
    return (
        new_order[: len(order)] == order
        and all(
            name in new_defaults and value in (None, new_defaults[name])
            for name, value in defaults.items()
        )
        and all(value is not None for name, value in new_defaults.items() if name not in defaults)
        and still_any >= takes_any
    )


def test_all_that_was_pinned_still_works():
    today = public_api()
    changed = sorted(set(pinned()) - set(today))
    assert [old for old in changed if not any(still_serves(old, new) for new in today)] == []


def test_all_that_is_public_is_pinned():
    assert sorted(set(public_api()) - set(pinned())) == []


@pytest.mark.parametrize(
    ("new", "serves"),
    [
        ("f(x, b=None, *, k=1, more=2)", True),
        ("f(x, b, *, k=2)", False),
        ("f(b, x, *, k=1)", False),
        ("f(x, b)", False),
        ("f(x, b, *, k=1, more)", False),
        ("f(x, *, b, k=1)", False),
        ("g(x, b, *, k=1)", False),
    ],
)
def test_a_break_is_told_from_an_addition(new, serves):
    assert still_serves("f(x, b, *, k=1)", new) == serves


if __name__ == "__main__":
    PINNED.write_text("\n".join(sorted({*pinned(), *public_api()})) + "\n", encoding="utf-8")
