"""The choice of the threshold and K."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pmlei
from pmlei._estimators.thresholds.choose_threshold import _account, _fit_at
from pmlei.base import ArgumentError, notes_only
from tests.support.shared import needs_shared, shared_series

X = pmlei.models.MovingMaxima([1, 0, 0, 1]).simulate(5_000, rng=1)


def literal_choice(x, quantiles, ks, bound, fewest):
    """The pair, by a loop that tests and fits one at a time, and whether it passes."""
    pairs = []
    for quantile in quantiles:
        for k in ks:
            statistic = pmlei.information_matrix_test(x, [quantile], k=k).statistic.item()
            count = np.sum(x > np.quantile(x, quantile))
            clusters = count * pmlei.kgaps(x, quantile=quantile, k=k).theta
            if count >= fewest:
                pairs.append((statistic, clusters, k <= x.size / count, (quantile, k)))
    if passing := [pair for pair in pairs if pair[0] < bound]:
        return max(passing, key=lambda pair: pair[1])[3], True
    return min(pair for pair in pairs if pair[2])[3], False


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from([0.002, 0.05, 1]), st.sampled_from([20, 81]))
def test_it_equals_a_loop_over_the_pairs(seed, bound, fewest):
    x = pmlei.models.ARCH(0.7).simulate(1_500, rng=seed)
    quantiles, ks = [0.8, 0.85, 0.9, 0.95, 0.98], [1, 2, 4, 8]
    with notes_only():
        choice = pmlei.choose_threshold(
            x, quantiles, k=ks, max_statistic=bound, min_exceedances=fewest
        )
        expected = literal_choice(x, quantiles, ks, bound, fewest)
    assert ((choice.quantile, choice.k), choice.passed) == expected
    assert choice.rule == ("passed" if choice.passed else "smallest statistic")
    assert choice.threshold == pytest.approx(np.quantile(x, choice.quantile))


@needs_shared
def test_newlyn_passes_and_the_losses_on_the_sp500_fall_back():
    choice = pmlei.choose_threshold(shared_series("newlyn"))
    assert (choice.quantile, choice.k, round(choice.fit.theta, 3)) == (0.87, 4, 0.219)
    with pytest.warns(pmlei.PmleiWarning, match="No pair .* the smallest"):
        choice = pmlei.choose_threshold(shared_series("sp500"), tail="lower")
    assert not choice.passed
    assert choice.threshold < 0
    assert choice.plot().lines[0].get_label().startswith("fallback")
    assert choice.statistic == choice.test.statistic[choice.eligible].min()


def test_the_grid_widens_for_a_late_echo():
    x = pmlei.models.MovingMaxima([1, *[0] * 14, 1, *[0] * 14, 1]).simulate(40_000, rng=1)
    quantiles = np.linspace(0.98, 0.995, 16)
    choice = pmlei.choose_threshold(x, quantiles)
    assert (choice.rule, choice.passed, choice.k >= 15) == ("wider grid", True, True)
    assert "No pair" in " ".join(choice.notes)
    with pytest.warns(pmlei.PmleiWarning, match="rejects even that"):
        assert pmlei.choose_threshold(x, quantiles, k=[1, 2]).test.run_parameters == (1, 2)


def test_the_interval_spans_the_chosen_fit_and_the_high_one():
    choice = pmlei.choose_threshold(X)
    own = pmlei.kgaps(X, quantile=choice.quantile, k=choice.k, information="profile")
    high = pmlei.dgaps(X, quantile=1 - 5_000**-0.5, d=12, information="profile")
    limits = [*own.confidence_interval(0.9), *high.confidence_interval(0.9)]
    assert choice.fit.confidence_interval(0.9) == (min(limits), max(limits))
    assert (choice.fit.theta, choice.fit.se) == (own.theta, own.se)


def test_the_interval_covers_where_the_unstretched_one_does_not():
    model, rng, covers = pmlei.models.ARMAX(0.25), np.random.default_rng(1), []
    for _ in range(60):
        with notes_only():
            x = pmlei.Sample(model.simulate(4_000, rng=rng))
            choice = pmlei.choose_threshold(x, np.arange(80, 98, 2) / 100, k=[1, 2, 3, 4])
        plain = pmlei.kgaps(x, quantile=choice.quantile, k=choice.k, information="profile")
        intervals = choice.fit.confidence_interval(), plain.confidence_interval()
        covers.append([low <= 0.75 <= high for low, high in intervals])
    stretched, unstretched = np.mean(covers, axis=0)
    # At 0.95, a coverage over 60 replicates has an error of 0.03.
    assert stretched > 0.86 > 0.5 > unstretched


def test_k_alone_is_chosen_for_one_threshold_and_for_events():
    with notes_only():
        fixed = pmlei.choose_threshold(X, thresholds=[30])
        events = pmlei.choose_threshold(X > 30)
    assert (fixed.threshold, fixed.quantile) == (30, pytest.approx(np.mean(X <= 30)))
    assert (events.k, events.fit.theta) == (fixed.k, fixed.fit.theta)
    assert fixed.k >= 3


def test_ties_at_the_top_leave_an_interval():
    with notes_only():
        choice = pmlei.choose_threshold(np.minimum(X, np.quantile(X, 0.97)))
    low, high = choice.fit.confidence_interval()
    assert 0 < low < choice.fit.theta < high < 1


def test_among_zeros_the_quantile_is_the_one_that_the_exceedances_bear_out():
    rain = np.maximum(X - np.quantile(X, 0.962), 0)
    with notes_only():
        choice = pmlei.choose_threshold(rain, [0.8, 0.96, 0.9], max_statistic=4)
    assert (choice.quantile, choice.threshold) == (0.96, 0)
    assert not [note for note in choice.notes if note.warning]


def test_bad_input_is_named():
    with pytest.raises(pmlei.InputError, match="the most on the grid is 60, and the rule needs 81"):
        pmlei.choose_threshold(X[:300])
    with notes_only():
        assert pmlei.choose_threshold(X[:300], min_exceedances=30).fit.n_exceedances >= 30
    with pytest.raises(pmlei.InputError, match="single cluster"):
        pmlei.choose_threshold(np.arange(1000), censored=False)
    for options in ({"max_statistic": 0}, {"min_exceedances": 3}, {"k": [-1]}, {"quantiles": [2]}):
        with pytest.raises(ArgumentError, match=next(iter(options))):
            pmlei.choose_threshold(X, **options)


def test_its_forms_agree():
    choice = pickle.loads(
        pickle.dumps(pmlei.choose_threshold(X, [0.95, 0.9, 0.99], k=[5, 3, 1], max_statistic=2))
    )
    frame, record = choice.to_frame(), json.loads(json.dumps(choice.to_dict()))
    (row,) = frame[frame["chosen"]].to_dict("records")
    assert (row["quantile"], row["k"], row["passes"]) == (record["quantile"], record["k"], True)
    assert f"{frame['passes'].sum()} of 6" in str(choice)
    assert f"{choice.fit.theta:.4f}" in choice._repr_html_()
    assert f"{record['fit']['low']:.4g}" in repr(choice)
    ax = choice.plot()
    column, line = (int(each[0]) for each in ax.lines[0].get_data())
    assert ([0.9, 0.95, 0.99][column], [1, 3, 5][line]) == (choice.quantile, choice.k)
    cells = ax.collections[0].get_array()
    # The chosen pair passes, K = 1 is rejected, and the top quantile has too few exceedances.
    assert (cells[line, column], cells[0, 1], cells[0, 2]) == (0, 2, 3)


@pytest.mark.parametrize(("statistic", "verdict"), [(3.8, "does not reject"), (3.9, "rejects")])
def test_the_fallback_is_judged_at_five_percent(statistic, verdict):
    note = _account(pmlei.kgaps(X, quantile=0.9), "smallest statistic", statistic, 0.05)
    assert f"At 5% the test {verdict}" in note


@pytest.mark.parametrize(("quantile", "guard"), [(0.9, 1 - 5_000**-0.5), (0.988, 0.988)])
def test_the_guard_has_at_most_the_root_of_n_exceedances(quantile, guard):
    with notes_only():
        assert _fit_at(pmlei.Sample(X), {"quantile": quantile}, 3, {})[1].quantile == guard
