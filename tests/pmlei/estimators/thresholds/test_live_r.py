"""exdex and evd, run on series that are short, tied, gappy or grouped."""

import itertools
from typing import NamedTuple

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pmlei
from tests.support.features import require
from tests.support.rscript import r_vector, run_r

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")

MODELS = [pmlei.models.ARMAX(0.6), pmlei.models.IID(), pmlei.models.MovingMaxima([2, 0, 0, 1])]


class Case(NamedTuple):
    x: np.ndarray
    u: float
    columns: int

    @property
    def r(self):
        data = r_vector(self.x)
        data = data if self.columns == 1 else f"matrix({data}, ncol = {self.columns})"
        return f"{data}, {r_vector(self.u)}"

    @property
    def groups(self):
        return np.repeat(np.arange(self.columns), self.x.size // self.columns)

    @property
    def one_stretch(self):
        return self.columns == 1 and not np.isnan(self.x).any()


def cases(seed, *, missing=(0, 0.04), columns=(1, 3), sizes=(24, 90, 450)):
    rng = np.random.default_rng(seed)
    for model, n, tied, share, count in itertools.product(
        MODELS, sizes, (False, True), missing, columns
    ):
        x = np.log(model.simulate(n, rng=rng))
        x = np.round(2 * x) if tied else x
        x[rng.random(n) < share] = np.nan
        u = np.nanquantile(x, rng.uniform(0.6, 0.95))
        if u < np.nanmax(x):
            yield Case(x, u, count)


@pytest.mark.parametrize(
    ("name", "option", "tolerance"), [("kgaps", "k", 1e-10), ("dgaps", "d", 1e-6)]
)
def test_gaps_models_and_their_intervals(name, option, tolerance):
    require("exdex")
    settings = itertools.cycle(itertools.product((1, 2, 2.5, 4, 1), (True, False), (0.9, 0.95)))
    grid = list(zip([*cases(1), *cases(2)], settings, strict=False))
    results = run_r(
        "exdex",
        [
            f"f <- {name}({case.r}, {limit}, {str(censored).upper()});"
            f"ci <- function(...) tryCatch(confint(f, level = {level}, ...)$cis, "
            "error = function(e) c(NA, NA));"
            f"c(f$theta, f$se, f$se_exp, f$max_loglik, f$ss$n_{name}, ci(interval_type = 'lik'),"
            "ci(interval_type = 'norm', constrain = FALSE),"
            "ci(interval_type = 'norm', conf_scale = 'log', constrain = FALSE))"
            for case, (limit, censored, level) in grid
        ],
    )
    compared = 0
    for (case, (limit, censored, level)), r in zip(grid, results, strict=True):
        fit = getattr(pmlei, name)(
            case.x,
            threshold=case.u,
            groups=case.groups,
            censored=censored,
            longest_gap=0,
            clip=False,
            **{option: limit},
        )
        assert fit.n_gaps == r[4]
        if fit.n_gaps == 0:
            continue
        if option == "d" and limit * fit.n_exceedances >= fit.n:
            # There may be two peaks, and R's optimiser climbs either.
            assert fit.log_likelihood >= r[3] - 1e-9
            continue
        assert fit.theta == pytest.approx(r[0], abs=tolerance)
        if fit.theta == 0:
            continue
        compared += 1
        assert_allclose([fit.se, fit.log_likelihood], r[[1, 3]], rtol=100 * tolerance)
        # R counts two censored times however many stretches there are, and gives no expected
        # standard error where it has no observed one.
        if (case.one_stretch or not censored) and not np.isnan(r[1]):
            assert_allclose(fit.se_expected, r[2], rtol=100 * tolerance)
        # exdex finds the likelihood interval to uniroot's default tolerance.
        assert_allclose(fit.confidence_interval(level), r[5:7], atol=2e-4)
        for kind, limits in (("normal", r[7:9]), ("log", r[9:11])):
            found = fit.confidence_interval(level, method=kind)
            assert_allclose(found, limits, rtol=100 * tolerance, atol=100 * tolerance)
    assert compared > 100


@pytest.mark.parametrize(("option", "chooser"), [("k", "choose_uk"), ("d", "choose_ud")])
@pytest.mark.parametrize("censored", [True, False])
def test_information_matrix_test(option, chooser, censored):
    require("exdex")
    grid = [
        case._replace(u=np.nanquantile(case.x, [0.7, 0.9]))
        for case in [
            *cases(3, sizes=[450], missing=(0, 0.01)),
            *cases(7, missing=[0], columns=[1], sizes=[200, 900]),
        ]
    ]
    results = run_r(
        "exdex",
        [
            f"z <- {chooser}({case.r}, c(1, 3), {str(censored).upper()})$imt;c(z$imt, z$p, z$theta)"
            for case in grid
        ],
    )
    for case, r in zip(grid, results, strict=True):
        test = pmlei.information_matrix_test(
            case.x, thresholds=case.u, groups=case.groups, censored=censored, **{option: [1, 3]}
        )
        found = np.ravel([test.statistic.T, test.p_value.T, test.theta.T])
        tolerance = 1e-9 if option == "k" else 1e-4
        # With several stretches, R's test uses another exceedance rate than its estimate does.
        same = slice(None) if case.one_stretch else slice(-test.theta.size, None)
        assert_allclose(found[same], r[same], rtol=tolerance, atol=tolerance)


def test_iwls():
    require("exdex")
    chosen = [case for seed in range(8) for case in cases(seed, missing=[0], columns=[1])]
    grid = list(zip(chosen, itertools.cycle([100, 100, 2, 3, 7])))
    results = run_r("exdex", [f"iwls({case.r}, {limit})$theta" for case, limit in grid])
    compared = 0
    for (case, limit), r in zip(grid, results, strict=True):
        theta = pmlei.iwls(case.x, threshold=case.u, max_iterations=limit).theta
        assert 0 <= theta <= 1
        if r is not None and not np.isnan(r[0]):
            assert theta == pytest.approx(r[0], abs=1e-10)
            compared += 1
    assert compared > 100


def varied_thresholds(seed):
    rng = np.random.default_rng(seed)
    for case in cases(seed, columns=[1], missing=(0, 0.1)):
        yield case
        yield case._replace(u=case.u - rng.choice([0, 0.5, 1], case.x.size))


def test_intervals():
    require("evd")
    grid = list(varied_thresholds(4))
    for case, r in zip(grid, run_r("evd", [f"exi({case.r}, 0)" for case in grid]), strict=True):
        fit = pmlei.intervals(case.x, threshold=case.u, longest_gap=case.x.size)
        assert fit.theta == pytest.approx(r[0], abs=1e-12)


def test_runs_and_clusters():
    require("evd")
    settings = itertools.cycle(itertools.product((1, 2, 3, 5, 9), (None, 0, 1), (1, 2, 3)))
    grid = list(zip([*varied_thresholds(5), *varied_thresholds(6)], settings, strict=False))
    expressions = []
    for case, (length, drop, lower_length) in grid:
        lower = "-Inf" if drop is None else r_vector(case.u - drop)
        arguments = f"{case.r}, {length}, {lower}, {lower_length}"
        expressions += [
            f"exi({arguments})",
            f"clusters({arguments}, cmax = TRUE)",
            f"names(clusters({arguments}, cmax = TRUE))",
            f"u <- rep_len({r_vector(case.u)}, {case.x.size}); sapply(clusters({arguments}),"
            "function(z) sum(z > u[as.integer(names(z))], na.rm = TRUE))",
        ]
    results = iter(run_r("evd", expressions))
    for case, (length, drop, lower_length) in grid:
        theta, peaks, peak_times, sizes = itertools.islice(results, 4)
        options = {
            "threshold": case.u,
            "run_length": length,
            "lower_threshold": None if drop is None else case.u - drop,
            "lower_run_length": lower_length,
        }
        assert pmlei.runs(case.x, **options).theta == pytest.approx(theta[0], abs=1e-12)
        table = pmlei.decluster(case.x, **options).to_frame()
        assert table["size"].tolist() == sizes.tolist()
        assert table["peak"].tolist() == peaks.tolist()
        assert (table["peak_time"] + 1).tolist() == peak_times.tolist()


@pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")
def test_iwls_does_not_settle_by_rounding():
    # The gaps 2 and 1 lie on a line through the origin, so θ = 1 takes all three gaps in again.
    assert not pmlei.iwls([5, 0, 0, 5, 0, 5, 5], threshold=1).converged
