"""What a study accepts as models and estimators, and how it calls them."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei._estimators.blocks import blocking
from pmlei._estimators.bootstrap import Bootstrap
from pmlei.models import ARCH, ARMAX, IID
from pmlei.studies import Estimator, Study
from tests.support.studies import assert_identical

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")


def table(estimators, models=None, **changes):
    settings = {"tuning": [16, 32], "n": 1024, "replicates": 4} | changes
    return Study(models or [ARMAX(0.5)], estimators, **settings).run(workers=1).to_frame()


@pytest.mark.parametrize(
    ("given", "literal"),
    [
        ("rsf", lambda x, b: pmlei.rsf(x, b)),
        (pmlei.suveges, lambda x, b: pmlei.suveges(x, quantile=1 - 1 / b)),
        (partial(pmlei.pml, bias="none"), lambda x, b: pmlei.pml(x, b, bias="none")),
        (Estimator("pml", tail="lower"), lambda x, b: pmlei.pml(-x, b)),
        (Estimator("pml", block_size=8), lambda x: pmlei.pml(x, 8)),
        (Estimator("kgaps", quantile=0.9), lambda x: pmlei.kgaps(x, quantile=0.9)),
        (
            Estimator("kgaps", parameter="k", quantile=0.9),
            lambda x, k, /: pmlei.kgaps(x, quantile=0.9, k=k),
        ),
        (
            Estimator("kgaps", parameter="quantile", tuning=[0.9]),
            Estimator(lambda x, *, q: pmlei.kgaps(x, quantile=q), tuning=[0.9]),
        ),
        ("estimate", lambda x: pmlei.estimate(x)),
        (Estimator("estimate", tuning=[16, 32]), lambda x, b: pmlei.estimate(x, b)),
    ],
)
def test_own_estimators_give_what_a_direct_call_gives(given, literal):
    ours, theirs = table({"it": given}), table({"it": literal})
    assert not ours["failed"].any()
    pd.testing.assert_frame_equal(ours, theirs, check_exact=True)


def test_a_users_function_cannot_spoil_the_series():
    def vandal(x, b):
        assert type(x) is np.ndarray
        assert type(b) is int
        x.sort()
        return 0.5

    both = table([vandal, "pml"])
    assert not both["failed"].any()
    assert both["mse"].tolist()[2:] == table(["pml"])["mse"].tolist()


def test_own_estimators_rank_each_series_once_for_each_block_size(monkeypatch):
    sizes, find_peaks = [], blocking.find_peaks
    monkeypatch.setattr(blocking, "find_peaks", lambda *a: sizes.append(a[2]) or find_peaks(*a))
    table(["pml", "intervals", "rsf", "robert"], replicates=2)
    assert sizes == [16, 32, 16, 32]


def test_series_fitted_together_give_what_they_give_one_by_one():
    buffer = np.empty(64)

    def model(n, rng):
        if rng.random() < 0.2:
            raise pmlei.InputError("no series")
        return rng.random(out=buffer) if rng.random() < 0.8 else np.arange(n) > 99

    estimators = ["pml", Estimator("runs", threshold=0.98)]
    # A batch holds 20 series, which are fitted as 16 and 4.
    together = Study([(model, 1)], estimators, tuning=[8], n=64, replicates=320)
    assert (together._design.batch_size, together._design.series_together) == (20, 16)
    result = together.run(workers=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(type(together._design), "series_together", 1)
        assert_identical(result, together.run(workers=1))
    assert 64 < result.to_frame()["fits"][1] < result.to_frame()["fits"][0] < 320


def test_a_users_estimator_follows_its_model_at_once():
    latest = []

    def model(n, rng):
        latest[:] = rng.random(n)
        return latest

    oracle = table([lambda x: float(x[0] == latest[0])], [(model, 1)], n=8, replicates=64)
    assert oracle["mse"].tolist() == [0]


def test_a_bootstrap_runs_only_on_request(monkeypatch):
    asked = table([Estimator("intervals", interval=True, n_resamples=20)])
    assert asked["coverage"].notna().all()
    monkeypatch.delattr(Bootstrap, "replicates")
    unasked = table(["intervals", "robert"])
    assert not unasked["failed"].any()
    assert unasked["coverage"].isna().all()


def test_each_kind_of_interval():
    frame = table(
        {
            "normal": lambda x: (0.4, 0.1),
            "log": Estimator(lambda x: (0.4, 0.1), interval="log"),
            "own limits": lambda x: (0.4, 0.1, 0.1, 0.45),
            "rule": Estimator(lambda x: 0.4, interval=lambda fit, level: (fit, level)),
            "none": Estimator("pml", block_size=32, interval=False),
        }
    )
    z = 1.959964
    widths = [0.2 * z, 0.8 * np.sinh(z / 4), 0.35, 0.55, np.nan]
    assert frame["width"].tolist() == pytest.approx(widths, nan_ok=True)
    assert frame["coverage"].tolist() == pytest.approx([1, 1, 0, 1, np.nan], nan_ok=True)
    by_method = table({m: Estimator("pml", interval=m) for m in ("normal", "log")}, tuning=[32])
    assert by_method["width"].is_unique


def test_a_models_series_depend_on_its_name_and_the_seed_alone():
    def series(models, name="a", replicate=1, **changes):
        settings = {"n": 8, "replicates": 2} | changes
        return Study(models, [len], **settings).series(name, replicate).tolist()

    alone, both = {"a": IID()}, {"b": IID(), "a": IID()}
    assert series(alone) == series(both, replicates=500)
    others = [series(both, "b"), series(alone, replicate=0), series(alone, seed=1)]
    assert series(alone) not in others


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"models": [ARCH(0.5)]}, r"true θ of ARCH\(lam=0.5\) is not known"),
        ({"models": [(ARCH(0.5), 1.5)]}, r"must lie in \[0, 1\]"),
        ({"models": [ARMAX]}, "a model must be"),
        ({"models": ARMAX(0.5)}, "list or a dict"),
        ({"models": [IID(), IID()]}, "2 models are called"),
        ({"estimators": []}, "has none"),
        ({"estimators": ["pnl"]}, "must be one of"),
        ({"estimators": [3]}, "function or a name"),
        ({"estimators": [lambda x: 0, lambda x: 1]}, "2 estimators are called <lambda>"),
        ({"estimators": [Estimator("pml", varient="bb")]}, "varient"),
        ({"estimators": [lambda x, a, b: 0]}, "cannot call"),
        ({"estimators": ["intervals"], "tuning": [0.95]}, 'parameter="quantile"'),
        ({"tuning": None}, "pml needs block_size"),
        ({"tuning": [8, 8]}, "repeats"),
        ({"replicates": 1}, "at least 2"),
        ({"n": 10.5}, "whole"),
        ({"seed": -1}, "at least 0"),
        ({"level": 95}, "between 0 and 1"),
    ],
)
def test_a_bad_design_is_refused_before_it_runs(changes, message):
    settings = {"models": [IID()], "estimators": ["pml"], "tuning": [8], "n": 64, "replicates": 2}
    with pytest.raises(pmlei.InputError, match=message):
        Study(**settings | changes)


def test_the_generator_goes_to_the_argument_named_rng():
    draw = ARMAX(0.5).simulate
    forms = [lambda n, rng: draw(n, rng=rng), lambda rng, n: draw(n, rng=rng), draw]
    first, *others = (table([pmlei.pml], {"one name": (form, 0.5)}) for form in forms)
    assert first["failed"].sum() == 0
    assert all(other.equals(first) for other in others)


def test_a_model_that_ignores_its_generator_is_pointed_out():
    with pytest.warns(pmlei.PmleiWarning, match="does the model draw from its rng"):
        table([pmlei.pml], [(lambda n, rng: ARMAX(0.5).simulate(n, rng=1), 0.5)])
