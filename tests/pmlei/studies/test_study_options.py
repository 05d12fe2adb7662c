"""Every option of every declared method: a bad one is refused when the study is made."""

import json

import pandas as pd
import pytest

import pmlei
from pmlei._estimators.registry import METHODS
from pmlei.studies import Estimator, Study
from tests.support.command import run

FILE = """
n = 256
replicates = 2
tuning = [8]
models = [{{model = "iid"}}]
estimators = [{{name = "it", estimator = "{}", {} = {}}}]
"""


def bad_values(method, name):
    """Nonsense for any option, and what lies out of the range of its own kind."""
    kind = method.options[name].kind if name in method.options else str
    if name.endswith("threshold") or name == "groups":
        return ["nonsense", [1, 2]]
    return ["nonsense", [-1, -2, -3], 2 if kind is bool else -1]


def make(estimator, models=None):
    return Study(models or [pmlei.models.IID()], {"it": estimator}, n=256, replicates=2, tuning=[8])


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_bad_option_is_refused_in_python_and_in_a_file(method, tmp_path):
    file = tmp_path / "study.toml"
    for name in (*method.options, "tail", "groups", "missing", "interval", "no_such_option"):
        values = bad_values(method, name)
        for value in values:
            with pytest.raises(pmlei.InputError, match=name):
                make(Estimator(method.name, **{name: value}))
        file.write_text(FILE.format(method.name, name, json.dumps(values[-1])))
        outcome = run("study", file)
        assert (outcome.status, outcome.out) == (2, "")
        problem = outcome.err.removeprefix(f"Error: {file}: ")
        assert name in problem
        assert "--" not in problem


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_bad_tuning_value_is_refused(method):
    with pytest.raises(pmlei.InputError, match=r"block_size|quantile"):
        make(Estimator(method.name, tuning=[8, 0.5]))


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_study_gets_the_fit_of_a_direct_call(method):
    way = method.tuning.options[-1].name
    tuning = {way: 0.875 if way == "quantile" else 8}
    direct = make(Estimator(lambda x: method.function(x, **tuning)), [pmlei.models.ARMAX(0.5)])
    shared = make(Estimator(method.name, **tuning), [pmlei.models.ARMAX(0.5)])
    frames = [study.run(workers=1).to_frame().drop(columns="warned") for study in (shared, direct)]
    pd.testing.assert_frame_equal(*frames, check_exact=True)


def test_a_duration_needs_a_model_with_dates():
    with pytest.raises(pmlei.InputError, match=r"it: block_size is 8d, .* no dates"):
        make(Estimator("pml", block_size="8d"))
    noise = [(lambda n, rng: rng.normal(size=n), 1)]
    undated = make(Estimator("pml", block_size="8d", tail="lower"), noise)
    with pytest.raises(pmlei.InputError, match="needs dated data"):
        undated.run(workers=1)


def test_an_unknown_interval_is_refused_for_a_users_function():
    with pytest.raises(pmlei.InputError, match="it: interval must be one of"):
        make(Estimator(lambda x: (0.5, 0.1), interval="lgo"))
