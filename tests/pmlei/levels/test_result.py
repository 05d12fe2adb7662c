"""What `return_levels` refuses, warns of, prints and draws."""

import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import pmlei

X = np.log(pmlei.models.ARMAX(0.5).simulate(18_250, rng=3))
FIT = pmlei.return_levels(X, per_year=365)


@pytest.fixture(autouse=True)
def _no_windows():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def with_peaks(peaks, periods=10, **options):
    x = np.full(5000, -1.0)
    x[np.linspace(0, 4999, len(peaks)).astype(int)] = peaks
    return pmlei.return_levels(x, periods, per_year=100, threshold=0, run_length=1, **options)


def typical(shape, size):
    return np.random.default_rng(1).permutation(
        stats.genpareto.ppf(np.arange(1, size + 1) / (size + 1), shape)
    )


@pytest.mark.parametrize(("n", "quantile"), [(5000, 0.98), (4000, 0.95), (1500, 0.9)])
def test_the_default_threshold_is_stated(n, quantile):
    fit = pmlei.return_levels(X[:n], 10, per_year=100)
    assert fit.threshold == pytest.approx(np.quantile(X[:n], quantile))
    assert any(f"{quantile} quantile by default" in note for note in fit.notes)
    assert fit.run_length == pmlei.decluster(X[:n], quantile=quantile).run_length


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"periods": [1, 10]}, "above 1 year"),
        ({"periods": []}, "non-empty"),
        ({"periods": [np.nan]}, "finite"),
        ({"per_year": 0}, "positive"),
        ({"method": "maxima"}, "'peaks', 'exceedances'"),
        ({"threshold": 3, "quantile": 0.9}, "not both"),
        ({"threshold": X}, "one number"),
        ({"theta": 0.5, "run_length": 2}, "not both"),
        ({"theta": 0}, "above 0"),
        ({"level": 95}, "between 0 and 1"),
        ({"interval": "exact"}, "'profile'"),
        ({"sandwich": "years"}, "'groups'"),
        ({"sandwich": 10, "interval": "integrated"}, "does not go with"),
        ({"sandwich": "groups"}, "at least 3 blocks"),
        ({"run_length": "2d"}, "needs dated data"),
        ({"quantile": 0.9998}, "too few clusters"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(pmlei.InputError, match=message):
        pmlei.return_levels(X, **{"per_year": 365} | options)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (X > 3, "true/false"),
        (np.append(X, np.inf), "infinite.*position 18250"),
        (np.append(-np.inf, X), "infinite.*position 0"),
        (np.minimum(X, 4.2), "cut off at a limit"),
    ],
)
def test_data_without_levels(x, message):
    with pytest.raises(pmlei.InputError, match=message):
        pmlei.return_levels(x, per_year=365)


def test_few_clusters():
    with pytest.warns(pmlei.FewExceedancesWarning, match=r"too few clusters \(25\)"):
        with_peaks(typical(0.1, 25))


def test_a_period_that_the_threshold_itself_exceeds():
    with pytest.warns(pmlei.ExtrapolationWarning) as caught:
        fit = with_peaks(typical(0.1, 40), [1.5, 2, 10])
    assert "period of 1.82 years, so there is no level for 1.5 years" in str(caught[0].message)
    assert "lower limit for 2 years is short of the threshold" in str(caught[1].message)
    assert fit.to_frame().isna().sum(axis=1).tolist() == [4, 1, 0]
    assert fit.to_dict()["levels"][0]["return_level"] is None
    with pytest.raises(pmlei.InputError, match="threshold itself"):
        with_peaks(typical(0.1, 40), 1.5)


def test_a_short_tail():
    with pytest.warns(pmlei.ShapeWarning, match="-0.5 and below"):
        fit = with_peaks(typical(-0.65, 200))
    assert fit.low < fit.return_levels < fit.high
    with pytest.warns(pmlei.ExtrapolationWarning, match="tail ends at"):
        assert fit.period_of(2) == np.inf


@pytest.mark.parametrize("interval", ["integrated", "profile"])
def test_an_unbounded_limit(interval):
    with pytest.warns(pmlei.PmleiWarning) as caught:
        fit = with_peaks(typical(2.5, 6), 1000, interval=interval)
    assert pmlei.UnboundedIntervalWarning in [each.category for each in caught]
    assert fit.high[0] == np.inf
    assert np.isfinite(fit.plot().get_ylim()).all()


def test_a_period_far_beyond_the_record():
    pmlei.return_levels(X, 250, per_year=365)
    with pytest.warns(pmlei.ExtrapolationWarning, match="50 years of values.*1,000 years"):
        pmlei.return_levels(X, [100, 1000], per_year=365)
    with pytest.warns(pmlei.ExtrapolationWarning, match="far beyond"):
        FIT.chance_of(FIT.return_levels[-1] + 2)


def test_coarse_rounding():
    with pytest.warns(pmlei.TiesWarning, match="coarsely rounded"):
        pmlei.return_levels(X.round(), per_year=365, threshold=3)


@pytest.mark.parametrize(("sign", "tail"), [(1, "upper"), (-1, "lower")])
def test_a_quantile_on_rounded_values_gives_the_fit_of_the_exact_ones(sign, tail):
    x = np.random.default_rng(1).exponential(size=400_000)
    fit = pmlei.return_levels(sign * (4 * x).round() / 4, 1000, per_year=365, tail=tail)
    assert fit.threshold == sign * 4.125
    exact = pmlei.return_levels(x, 1000, per_year=365, threshold=4.125)
    with pytest.warns(pmlei.TiesWarning, match="halfway"):
        on_the_tie = pmlei.return_levels((4 * x).round() / 4, 1000, per_year=365, threshold=4)
    errors = abs(
        np.append(sign * fit.return_levels, on_the_tie.return_levels) - exact.return_levels
    )
    assert errors[0] < exact.se[0] < errors[1] / 2


def test_a_record_of_large_values_among_zeros():
    floods = np.where(X > 5, X, 0)
    expected = pmlei.return_levels(X, per_year=365, threshold=5).return_levels
    with pytest.warns(pmlei.TiesWarning, match="falls among tied values"):
        fit = pmlei.return_levels(floods, per_year=365)
    assert fit.return_levels == pytest.approx(expected, rel=0.01)
    with pytest.warns(pmlei.SuspectDataWarning, match="No value is within 0.5"):
        pmlei.return_levels(floods, per_year=365, threshold=4.5)


def test_a_sensor_that_saturates():
    with pytest.warns(pmlei.TiesWarning, match="same most extreme value"):
        fit = pmlei.return_levels(np.minimum(X, 7.5), per_year=365)
    assert fit.return_levels[-1] < FIT.low[-1]


def test_clusters_that_reach_into_another_year():
    x = np.log(pmlei.models.ARMAX(0.85).simulate(12 * 1000, rng=1))
    with pytest.warns(pmlei.PmleiWarning, match="reach into another year"):
        pmlei.return_levels(x, 100, per_year=12)
    pmlei.return_levels(x, 100, per_year=12, groups=np.arange(x.size) // 12)


def test_the_default_threshold_falls_until_there_are_enough_clusters():
    x = np.log(pmlei.models.ARMAX(0.95).simulate(18_250, rng=1))
    assert max(pmlei.decluster(x, quantile=q).n_clusters for q in (0.98, 0.95)) < 30
    fit = pmlei.return_levels(x, per_year=365)
    assert (fit.quantile, fit.n_clusters >= 30) == (0.9, True)


def test_one_wide_interval_does_not_flatten_a_plot():
    with pmlei.base.notes_only():
        table = pmlei.return_levels_many(
            [X, np.append(X[:700], X[700:] * np.nan)], axis=1, per_year=365
        )
    assert table["high"].max() > 100 > pmlei.plot_many(table).get_xlim()[1]
    fit = with_peaks(typical(0.3, 60), 100)
    top = fit.plot_thresholds(quantiles=[0.989, 0.992, 0.995])[0].get_ylim()[1]
    assert fit.return_levels[0] < top < fit.high[0]


def test_a_level_short_of_the_threshold_has_no_period():
    for value in (0, np.nan):
        with pytest.raises(pmlei.InputError, match="at or above the threshold"):
            FIT.period_of(value)


def test_small_and_odd_samples_never_give_a_silent_number():
    rng = np.random.default_rng(5)
    fitted = 0
    for _ in range(150):
        peaks = stats.genpareto.rvs(rng.uniform(-1, 2), size=rng.integers(5, 40), random_state=rng)
        options = {
            "method": rng.choice(["peaks", "exceedances"]),
            "interval": rng.choice(["integrated", "profile"]),
        }
        try:
            with pmlei.base.notes_only():
                fit = with_peaks(np.ceil(peaks * 20), [20, 200], **options)
        except pmlei.InputError:
            continue
        fitted += 1
        kinds = {note.warning for note in fit.notes}
        assert not (fit.low > fit.return_levels).any()
        assert (fit.return_levels <= fit.high).all()
        assert (fit.se > 0).all()
        assert np.isfinite(fit.low).all() or pmlei.ExtrapolationWarning in kinds
        assert np.isfinite(fit.high).all() or pmlei.UnboundedIntervalWarning in kinds
    assert fitted > 90


def test_forms():
    frame, record = FIT.to_frame(), json.loads(json.dumps(FIT.to_dict(), allow_nan=False))
    assert list(frame) == ["period", "return_level", "se", "low", "high"]
    assert record["levels"][2] == dict(frame.iloc[2], ignoring_clusters=FIT.ignoring_clusters[2])
    assert f"{FIT.low[2]:.4g} to {FIT.high[2]:.4g}" in repr(FIT)
    assert "ignoring clusters" in str(FIT).splitlines()[1]
    assert "ignoring clusters" in FIT._repr_html_()
    assert (FIT.to_frame(0.8)["high"] < frame["high"]).all()
    assert pickle.loads(pickle.dumps(FIT)).to_frame(0.9).equals(FIT.to_frame(0.9))


def test_the_threshold_path_refits_its_own_copy_of_the_data():
    x = X.copy()
    fit = pmlei.return_levels(x, per_year=365)
    x[:] = 0
    path = fit.threshold_path([0.95, 0.9999], period=50)
    direct = pmlei.return_levels(X, 50, per_year=365, quantile=0.95)
    assert path.loc[0, ["return_level", "high"]].tolist() == [*direct.return_levels, *direct.high]
    assert "too few clusters" in path["reason"][1]


@pytest.mark.parametrize("sign", [1, -1])
def test_plots_show_the_fit(sign):
    fit = pmlei.return_levels(sign * X, per_year=365, tail="upper" if sign > 0 else "lower")
    levels, by_threshold, quantiles, shapes = fit.plot_diagnostics().axes
    curve, peaks, _ = (line.get_xydata() for line in levels.lines)
    assert fit.period_of(curve[:, 1]) == pytest.approx(curve[:, 0])
    assert peaks[0] == pytest.approx([50.8, sign * X.max()], rel=0.01)
    points = quantiles.lines[1].get_xydata()
    assert len(points) == fit.n_clusters
    assert np.median(np.abs(points[:, 0] - points[:, 1])) < 0.1
    path = fit.threshold_path().sort_values("threshold")
    assert by_threshold.lines[0].get_ydata() == pytest.approx(path["return_level"].to_numpy())
    assert shapes.lines[0].get_ydata() == pytest.approx(path["shape"].to_numpy())
