"""The choices that exdex makes with several stretches, and how the test's plot shows its scale."""

import numpy as np
import pytest

import pmlei
from tests.support.shared import needs_shared, shared_table

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")

X = pmlei.models.ARMAX(0.5).simulate(1200, rng=1)
SEASONS = np.repeat(np.arange(6), 200)


def statistic(x, **options):
    return pmlei.information_matrix_test(x, thresholds=[8], **options).statistic


@needs_shared
def test_a_rate_for_each_stretch_gives_exdex_on_the_gusts():
    table = shared_table("cheeseboro")
    x, years = table["gust"].to_numpy(), table["year"].to_numpy()
    test = pmlei.information_matrix_test(
        x, thresholds=[45], k=[1, 2, 3, 4], groups=years, rates="stretch"
    )
    assert test.statistic[0] == pytest.approx([5.1662, 4.6076, 3.4067, 2.5827], abs=5e-5)
    assert test.rates == "stretch"


@pytest.mark.parametrize("model", [{"k": [1, 3]}, {"d": [1, 3]}])
def test_the_rates_differ_only_where_the_stretches_do(model):
    copies = np.tile(X[:200], 6)
    for x, groups, are_equal in ((X, None, True), (copies, SEASONS, True), (X, SEASONS, False)):
        own = statistic(x, groups=groups, rates="stretch", **model)
        assert (own == pytest.approx(statistic(x, groups=groups, **model))) == are_equal


def test_a_stretchs_rate_counts_its_observed_values():
    x = X.copy()
    x[[30, 31, 700]] = np.nan
    assert statistic(x, longest_gap=5, rates="stretch") == pytest.approx(
        statistic(x, longest_gap=5)
    )


def test_other_rates_are_refused():
    with pytest.raises(pmlei.base.ArgumentError, match="rates must be one of 'pooled', 'stretch'"):
        statistic(X, rates="season")


@pytest.mark.parametrize(("censored", "ends"), [(True, 2), (False, 0)])
def test_exdex_counts_two_censored_times_in_all(censored, ends):
    fit = pmlei.kgaps(X, threshold=8, groups=SEASONS, censored=censored, information="exdex")
    whole, theta = fit.n_exceedances - 6, fit.theta
    assert fit.se**-2 == pytest.approx(whole / (1 - theta) + (2 * whole + ends) / theta)
    assert fit.se_expected**-2 == pytest.approx(fit.se**-2 + 5 * ends / theta)


@pytest.mark.parametrize(("weights", "scale"), [([1, 1], "linear"), ([1, 0, 1], "symlog")])
def test_the_plot_says_where_its_axis_is_logarithmic(weights, scale):
    x = pmlei.models.MovingMaxima(weights).simulate(20_000, rng=1)
    ax = pmlei.information_matrix_test(x, [0.98, 0.99], k=[1, 2]).plot()
    assert ax.get_yscale() == scale
    assert ("logarithmic above 10" in ax.get_ylabel()) == (scale == "symlog")


@pytest.mark.parametrize(("length", "is_short"), [(90, True), (900, False), (18_000, False)])
def test_a_warning_comes_where_short_seasons_spoil_the_level(length, is_short):
    rejected, warned = [], []
    for seed in range(40):
        x = pmlei.models.ARMAX(0.5).simulate(18_000, rng=seed)
        test = pmlei.information_matrix_test(x, [0.95], k=1, groups=np.arange(x.size) // length)
        rejected.append(test.p_value.item() < 0.05)
        warned.append(any(note.startswith("At 1 of the 1") and note.warning for note in test.notes))
    assert set(warned) == {is_short}
    # Were the rate 0.1, more than 12 of 40 would come once in 10,000 runs.
    assert (sum(rejected) > 12) == is_short


@pytest.mark.parametrize(("gaps", "is_scattered"), [(10, False), (11, True)])
def test_more_than_ten_gaps_count_as_scattered(gaps, is_scattered):
    x = X.copy()
    x[50::100][:gaps] = np.nan
    notes = " ".join(pmlei.kgaps(x, threshold=8).notes)
    assert ("scattered" in notes) == is_scattered
