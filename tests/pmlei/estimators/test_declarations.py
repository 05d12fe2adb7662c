"""What follows from declaring an estimator: checks, defaults, flags, paths and tables."""

import ast
import inspect
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pmlei
from pmlei import studies
from pmlei._estimators.registry import METHODS
from pmlei.base import ArgumentError, notes_only
from tests.support.command import run
from tests.support.shared import ROOT

X = pmlei.models.ARMAX(0.5).simulate(3000, rng=1)
OPTIONS = [(name, option) for name, method in METHODS.items() for option in method.options]
BY_BLOCKS = [name for name, method in METHODS.items() if method.tuning.name == "block_size"]


def bad_values(option):
    values = ["nonsense", np.nan, -1, [[1], "a"]]
    return values[:2] + values[3:] if "threshold" in option else values


@pytest.mark.parametrize(("name", "option"), OPTIONS)
def test_a_bad_option_is_an_error_before_any_fit(name, option):
    method, constant = METHODS[name], np.ones((100, 2))
    path = pmlei.block_path if name in BY_BLOCKS else pmlei.threshold_path
    for value in bad_values(option):
        bad = {option: value}
        calls = [
            # No fit of constant data could succeed, so only an early check names the option.
            lambda bad=bad: method.function(constant[:, 0], **bad),
            lambda bad=bad: pmlei.estimate_many(constant, method=name, **bad),
            lambda bad=bad: pmlei.compare_methods(constant[:, 0], **bad),
            lambda bad=bad: studies.Study(
                [pmlei.models.IID()],
                [studies.Estimator(name, **bad)],
                n=99,
                replicates=2,
                tuning=[9],
            ),
        ]
        if name != "estimate":
            calls.append(lambda bad=bad: path(constant[:, 0], method=name, **bad))
        for call in calls:
            with pytest.raises(ArgumentError, match=option) as caught:
                call()
            assert caught.value.argument == option


@pytest.mark.parametrize(("name", "option"), OPTIONS)
def test_the_command_names_the_flag_of_a_bad_option(name, option):
    flag = "--" + {"rng": "seed"}.get(option, option).replace("_", "-")
    kind = METHODS[name].options[option].kind
    if kind is bool:
        assert flag in run("estimate", "--help").out
        return
    typed = {float: ["nan"], tuple[float, float]: ["2", "1"]}.get(kind, ["-1"])
    outcome = run("estimate", "no such file", "--method", name, flag, *typed)
    assert (outcome.status, outcome.err.split()[:2]) == (2, ["Error:", flag])


@pytest.mark.parametrize("name", METHODS)
def test_every_method_works_everywhere_without_tuning(name):
    method = METHODS[name]
    with notes_only():
        fit = method.function(X)
        assert pmlei.estimate_many(X[:, None], method=name)["theta"][0] == fit.theta
        assert all(
            fit.confidence_interval(method=kind)[0] < fit.theta
            for kind in set(fit._uncertainty.methods) & set(method.intervals)
        )
        assert set(fit._uncertainty.methods) <= set(method.intervals)
        if name != "estimate":
            assert "default" in fit.notes[-1]
            path = (
                pmlei.block_path(X, [fit.block_size], method=name)
                if name in BY_BLOCKS
                else pmlei.threshold_path(X, [0.95], method=name)
            )
            assert path.theta.tolist() == [fit.theta]
    assert type(fit) is getattr(pmlei.results, type(fit).__name__)
    low, high = fit.confidence_interval()
    assert f"{low:.4g} to {high:.4g}" in repr(fit)
    assert f"{low:.4f} to {high:.4f}" in fit._repr_html_()


def test_a_call_that_does_not_fit_the_signature_is_a_type_error():
    for arguments, keywords in [
        ((), {}),
        ((X, 20, "bb"), {}),
        ((X, 20), {"block_size": 20}),
        ((X,), {"k": 1}),
    ]:
        with pytest.raises(TypeError, match=r"pml\(\)"):
            pmlei.pml(*arguments, **keywords)
    assert pmlei.pml(x=X, block_size=20) == pmlei.pml(X, 20)
    assert "variant" in inspect.signature(pmlei.pml).parameters


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.integers(8, 120), st.integers(0, 400), st.integers(1, 40)),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from([0, 0.02, 0.2]),
    st.sampled_from([None, 150, 1000]),
)
def test_a_size_that_pmlei_chooses_always_fits(patterns, scattered, group_length):
    observed = np.concatenate(
        [np.tile(np.arange(on + off) < on, times) for on, off, times in patterns] * 2
    )
    rng = np.random.default_rng(1)
    x = np.where(
        observed & (rng.random(observed.size) >= scattered), rng.random(observed.size), np.nan
    )
    sample = pmlei.Sample(
        x, groups=None if group_length is None else np.arange(x.size) // group_length
    )
    with notes_only():
        for name in BY_BLOCKS:
            try:
                METHODS[name].function(sample)
            except pmlei.InputError as error:
                assert "too little data" in str(error), name  # noqa: PT017
                assert sample.n < 400 or scattered == 0.2
        assert pmlei.block_path(sample).theta.size
        assert pmlei.estimate(sample, 2).theta >= 0


@pytest.mark.parametrize("years", [20, 35, 60, 150])
def test_summers_without_groups_are_as_good_as_with_them(years):
    days = pd.date_range("1850", periods=365 * years)
    x = pd.Series(pmlei.models.ARMAX(0.5).simulate(days.size, rng=years), days)
    summers = x[days.month.isin([6, 7, 8])]
    with notes_only():
        for call in (pmlei.estimate, pmlei.pml, lambda x: pmlei.estimate(x, 20)):
            assert call(summers).theta == pytest.approx(
                call(pmlei.Sample(x, months="6-8")).theta, abs=0.01
            )


def test_no_library_message_names_a_flag():
    for path in [
        path
        for package in ("pmlei", "theory", "crosscheck")
        for path in (ROOT / package).rglob("*.py")
    ]:
        if "_cli" in str(path.relative_to(ROOT)):
            continue
        tree = ast.parse(path.read_text(encoding="utf-8"))
        docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        texts = [
            node.value
            for node in ast.walk(tree)
            if isinstance(node, ast.Constant)
            and isinstance(node.value, str)
            and id(node) not in docstrings
        ]
        # Arguments of other programs stand alone, and a command to type starts with its name.
        named = [
            text
            for text in texts
            if re.search(r"\s--[a-z]", text) and not re.search(r"(pmlei|pip|R CMD) \w", text)
        ]
        assert named == [], path
