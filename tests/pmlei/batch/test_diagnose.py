"""`diagnose`, its figure and its command."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import pmlei
from pmlei.base import ArgumentError, notes_only
from tests.support.command import run
from tests.support.shared import SHARED, needs_shared

X = pmlei.models.ARMAX(0.5).simulate(3_000, rng=1)


def diagnose(x, **options):
    with notes_only():
        return pmlei.diagnose(x, **options)


def marked_points(ax):
    return [line.get_data() for line in ax.lines if line.get_marker() == "."]


def test_each_part_is_what_its_own_function_gives():
    found = diagnose(X, quantile=0.9, run_length=3, block_size=40, max_lag=7)
    with notes_only():
        assert found.estimate.theta == pmlei.estimate(X).theta
    clusters = pmlei.decluster(X, quantile=0.9, run_length=3)
    assert found.clusters.labels.tolist() == clusters.labels.tolist()
    assert found.extremogram.to_dict() == pmlei.extremogram(X, quantile=0.9, max_lag=7).to_dict()
    assert found.cluster_sizes.to_dict() == pmlei.cluster_sizes(X, 40).to_dict()
    assert found.choice.to_dict() == pmlei.choose_threshold(X).to_dict()
    assert found.threshold_path.fits[0].theta == pmlei.intervals(X, quantile=0.8).theta
    assert found.block_path.fits[0] == pmlei.pml(X, 4, variant="northrop", variance="stable")
    for text in (str(found), found._repr_html_()):
        assert f"{found.estimate.theta:.4f}" in text
        assert f"{clusters.n_clusters} in 300 exceedances" in text
    assert "95% interval" in repr(found)


def test_the_clusters_are_marked_at_their_dates_on_the_scale_of_the_data():
    dated = pd.Series(-X, pd.date_range("2000-01-01", periods=X.size), name="$x_ ^")
    awkward = dated.drop(dated.index[100:140]).sample(frac=1, random_state=1)
    found = diagnose(awkward, tail="lower")
    figure = found.plot(Figure(layout="constrained"))
    figure.draw_without_rendering()
    whole, close = figure.axes[:2]
    exceedances = found.clusters.exceedances()
    for parity, (dates, values) in enumerate(marked_points(whole)):
        own = exceedances[exceedances["cluster"] % 2 == parity]
        assert np.array_equal(dates, own.index)
        assert values.tolist() == dated[own.index].tolist()
    largest = exceedances[exceedances["cluster"] == found.clusters.sizes.argmax()]
    assert set(largest["value"]) <= {each for _, values in marked_points(close) for each in values}
    assert all(ax.has_data() for ax in figure.axes)
    assert len(figure.axes) == 6


def test_a_heavy_tail_gets_a_log_scale_with_no_room_for_values_that_it_lacks():
    for ax in diagnose(X).plot().axes[:2]:
        assert (ax.get_yscale(), ax.get_ylim()[0] > -10) == ("symlog", True)


def test_a_part_that_fails_is_left_out_with_its_reason():
    with pytest.warns(pmlei.PmleiWarning) as caught:
        found = pmlei.diagnose(np.minimum(X[:350], np.quantile(X[:350], 0.88)))
    assert list(found.reasons) == ["clusters", "choice", "extremogram"]
    assert (found.clusters, found.choice, found.to_dict()["extremogram"]) == (None, None, None)
    assert any("Extremogram: left out, because" in str(each.message) for each in caught)
    figure = found.plot()
    assert sum("no exceedances" in text.get_text() for ax in figure.axes for text in ax.texts) == 2
    assert "left out" in figure.get_supxlabel()


def test_what_was_asked_for_must_work():
    for options in ({"threshold": 1e99}, {"max_lag": 5000}, {"block_size": 2000}):
        with pytest.raises(pmlei.InputError):
            diagnose(X, **options)
    for options in ({"quantile": 2}, {"max_lag": 0}, {"block_size": 1}, {"run_length": -1}):
        with pytest.raises(ArgumentError, match=next(iter(options))):
            diagnose(X, **options)


def test_the_command_prints_draws_and_gives_json(tmp_path):
    file = tmp_path / "x.csv"
    pd.DataFrame({"x": X}, pd.date_range("2000-01-01", periods=X.size, name="date")).to_csv(file)
    assert "Add --plot FILE" in run("diagnose", file).out
    assert list(tmp_path.iterdir()) == [file]
    typed = ("--quantile", 0.9, "--max-lag", "2w", "--level", 0.9, "--plot", tmp_path / "x.svg")
    record = run("diagnose", file, *typed, "--json").json()
    expected = pmlei.extremogram(X, quantile=0.9, max_lag=14)
    assert record["extremogram"]["low"] == pytest.approx(expected.confidence_interval(0.9)[0])
    assert sum(record["clusters"]["size"]) == 300
    assert f"{record['estimate']['theta']:.3f}, 90% interval" in (tmp_path / "x.svg").read_text()
    failed = run("diagnose", file, "--max-lag", 9999)
    assert (failed.status, "--max-lag 9,999 reaches beyond" in failed.err) == (2, True)


@needs_shared
@pytest.mark.parametrize(
    "typed", ["cheeseboro.csv --group-by year", "wti.csv --transform neg-log-returns"]
)
def test_real_files_give_every_part(typed):
    name, *options = typed.split()
    assert run("diagnose", SHARED / "data" / name, *options, "--json").json()["reasons"] == {}
