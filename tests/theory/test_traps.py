"""Natural attempts at a law that must get the right value, a refusal or a warning."""

import numpy as np
import pytest
import sympy

import theory
from pmlei import InputError, PmleiWarning, TiesWarning, models
from tests.support.cluster_laws import armax_truth, assert_within_bounds, truth_of
from theory import asymptotic_variance, from_recursion, from_tail_chain
from theory._laws.models import law_of


def quick(law):
    return asymptotic_variance(law, standard_error=3e-3)


def whole_paths(path):
    return from_tail_chain(lambda n, rng: np.tile(path, (n, 1)))


@pytest.mark.long
@pytest.mark.parametrize("tail", ["upper", "absolute"])
def test_garch_far_from_its_limit_is_inconclusive_with_either_law(tail):
    model = models.GARCH(0.1, 0.85)
    report = theory.verify(law_of(model, tail), model, replicates=40)
    assert report.verdict == "inconclusive"
    assert "far from its limit" in report.notes[0]


@pytest.mark.parametrize("steps", [40, 41])
def test_paths_cut_while_below_zero_are_refused(steps):
    with pytest.raises(InputError, match="not died out"):
        quick(whole_paths((-0.95) ** np.arange(1, steps + 1)))


@pytest.mark.parametrize("ending", [[], [0]], ids=["open", "closed by a 0"])
@pytest.mark.parametrize("phi", [-0.95, -0.5, 0.5, 0.9])
def test_wherever_paths_are_cut_the_bound_holds_or_they_are_refused(phi, ending):
    truth, accepted = armax_truth(round(phi if phi > 0 else phi**2, 9)), 0
    for steps in (3, 6, 7, 11, 41, 61, 100, 131, 201, 301):
        try:
            found = quick(whole_paths([*phi ** np.arange(1, steps + 1), *ending]))
        except InputError:
            continue
        assert_within_bounds(found, truth)
        accepted += 1
    assert 0 < accepted < 10


@pytest.mark.parametrize(
    "sampler",
    [lambda rng: [0.5, 0], lambda n, steps, rng: np.tile(np.eye(1, steps) / 2, (n, 1))],
    ids=["whole paths", "any length"],
)
def test_a_shape_mistaken_for_a_chain_is_refused(sampler):
    with pytest.raises(InputError, match=r"no stationary series.*from_cluster_shape"):
        quick(from_tail_chain(sampler))


@pytest.mark.parametrize("seed", range(6))
def test_the_true_chain_of_a_random_shape_is_accepted(seed):
    shape = np.random.default_rng(seed).random(2 + 2 * seed) ** 3
    padded = np.append(shape, 0 * shape)

    def sampler(n, rng):
        places = rng.choice(shape.size, (n, 1), p=shape / shape.sum())
        return padded[places + np.arange(1, shape.size + 1)] / padded[places]

    exact = asymptotic_variance(theory.from_cluster_shape(shape), digits=20)
    assert_within_bounds(quick(from_tail_chain(sampler)), truth_of(exact))


@pytest.mark.parametrize("index", [1, None])
def test_a_queue_on_a_lattice_warns(index):
    law = from_recursion(lambda n, rng: np.where(rng.random(n) < 1 / 3, 2, 0.5), index)
    with pytest.warns(PmleiWarning, match="lattice.*no extremal index"):
        quick(law)


def test_two_factors_off_a_lattice_do_not_warn():
    law = from_recursion(lambda n, rng: np.where(rng.random(n) < 2 / 7, 2.25, 0.5), 1)
    assert not any(note.warning for note in quick(law).notes)


def test_a_markov_factor_without_its_index_warns_and_with_it_is_right():
    def factor(n, rng):
        return (rng.random(n) < 0.8) * 0.75 * (rng.random(n) ** -2 - 1) ** -0.5

    with pytest.warns(PmleiWarning, match=r"was solved from.*Markov chain.*give tail_index"):
        quick(from_recursion(factor))
    found = quick(from_recursion(factor, 1))
    assert abs(found.theta - 0.5721) <= found.errors["theta"]


def test_the_recursion_of_a_garch_variance_points_to_the_model():
    found = quick(from_recursion(lambda n, rng: 0.25 * rng.standard_normal(n) ** 2 + 0.7))
    assert "the law of σ², not of X: use pmlei.models.GARCH" in " ".join(str(found).split())


def echoes(lag):
    def sampler(n, steps, rng):
        t = np.arange(1, steps + 1)
        return np.tile(np.where(t % lag == 0, 0.5 ** (t // lag), 0), (n, 1))

    return sampler


def test_echoes_after_a_long_silence_are_found():
    found = asymptotic_variance(from_tail_chain(echoes(720)), standard_error=0.03)
    assert_within_bounds(found, armax_truth(0.5))
    assert found.theta == pytest.approx(0.5)


def test_the_result_says_how_far_it_searched_and_the_horizon_extends_that():
    def sampler(n, steps, rng):
        return 0.5 * np.outer(rng.random(n) < 2 / 3, np.arange(1, steps + 1) == 20_000)

    assert "first 16,384 steps were searched" in quick(from_tail_chain(sampler)).notes[-1]
    found = asymptotic_variance(from_tail_chain(sampler, horizon=25_000), standard_error=0.02)
    assert abs(found.theta - 2 / 3) <= found.errors["theta"] < 0.1
    assert "first 25,000 steps were searched" in found.notes[-1]


def test_a_symbol_in_a_shape_is_stated_to_be_not_negative():
    b = sympy.Symbol("b")
    found = asymptotic_variance(theory.from_cluster_shape([1, b]))
    assert found.conditions == (b >= 0,)
    assert "only where b >= 0" in str(found)
    assert r"b \geq 0" in found.latex()
    assert found.theta.subs(b, sympy.Rational(-1, 2)) is sympy.nan
    assert [found.theta.subs(b, value) for value in (0, 1, 3)] == [
        1,
        sympy.S(1) / 2,
        sympy.S(3) / 4,
    ]


def rounded(step):
    def simulate(n, rng):
        return np.round(np.log(models.ARMAX(0.5).simulate(n, rng=rng)) / step) * step

    return simulate


def test_rounded_values_give_no_limit_and_no_verdict():
    law = theory.from_simulator(rounded(0.1), longest_block=1024, n_blocks=128)
    with pytest.warns(TiesWarning, match="raises θ̂ by about [4-6]%"):
        found = theory.asymptotic_variance(law, progress=False)
    assert not found.settled
    assert abs(found.theta - 0.5) <= found.errors["theta"]
    checked = theory.verify(theory.armax(0.5), rounded(0.5), block_size=64, replicates=30)
    assert checked.verdict == "inconclusive"
    assert "tie" in checked.notes[0]
    with pytest.warns(TiesWarning):
        theory.finite_blocks(rounded(0.5), block_sizes=[16], n_values=2**16)


def test_values_that_tie_within_a_cluster_are_no_rounding():
    model = models.MovingMaxima([1] * 10)
    assert not theory.finite_blocks(model, block_sizes=[64], n_values=2**16).notes


@pytest.mark.parametrize(("share", "lag"), [(0.6, 365), (0.7, 52), (0.7, 168)])
def test_a_chain_of_slowly_fading_echoes_is_no_impossible_one(share, lag):
    def echoes(n_paths, n_steps, rng):
        t = np.arange(1, n_steps + 1)
        return np.tile(np.where(t % lag == 0, share ** (t / lag), 0), (n_paths, 1))

    found = theory.asymptotic_variance(theory.from_tail_chain(echoes), standard_error=0.003)
    assert found.theta == pytest.approx(1 - share)
