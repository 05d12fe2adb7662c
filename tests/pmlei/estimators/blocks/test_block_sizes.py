"""Which block sizes a layout of gaps and groups allows, at the very edges."""

import numpy as np
import pytest

import pmlei
from pmlei._estimators.blocks.blocking import (
    Blocking,
    gives_enough_blocks,
    largest_block_size,
    longest_gap,
)

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")


def in_groups(*lengths):
    groups = np.repeat(np.arange(len(lengths)), lengths)
    return pmlei.Sample(np.random.default_rng(1).random(groups.size), groups=groups)


def test_a_block_bridges_a_quarter_of_its_length_and_always_one_value():
    assert [longest_gap(size) for size in (2, 7, 8, 100)] == [1, 1, 2, 25]


def test_a_fifth_of_the_series_may_be_too_short_for_a_block():
    assert gives_enough_blocks(in_groups(36, 9), 10, 2)
    assert not gives_enough_blocks(in_groups(35, 9), 10, 2)


@pytest.mark.parametrize("season", [12, 30, 50, 92, 150])
@pytest.mark.parametrize("years", [3, 10, 40])
def test_the_largest_size_fits_and_is_near_the_end_of_its_range(season, years):
    days = np.arange(365 * years)
    sample = pmlei.Sample(np.where(days % 365 < season, np.sin(days), np.nan))
    size = largest_block_size(sample, 10)
    assert gives_enough_blocks(sample, size, 10)
    assert not gives_enough_blocks(sample, size + 2 + size // 8, 10)


def between_gaps(*lengths):
    values = [[*np.random.default_rng(i).random(n), *[np.nan] * 9] for i, n in enumerate(lengths)]
    return pmlei.Sample(np.concatenate(values))


@pytest.mark.parametrize("lengths", [(2, 1, 1, 1, 2), (4, 1, 1, 1), (2, 2)])
def test_two_blocks_of_two_values_are_enough_for_a_default(lengths):
    assert pmlei.pml(between_gaps(*lengths)).block_size == 2


def test_one_block_of_two_values_is_not():
    with pytest.raises(pmlei.InputError, match="no room for two blocks"):
        pmlei.pml(between_gaps(3, 1, 1, 1))


@pytest.mark.parametrize(("lengths", "why"), [((400,), "about √n"), ((10,) * 40, "as near to √n")])
def test_a_default_says_how_it_was_chosen(lengths, why):
    assert why in " ".join(pmlei.pml(in_groups(*lengths)).notes)


@pytest.mark.parametrize(("short", "warning"), [(8, None), (9, pmlei.SuspectDataWarning)])
def test_leaving_out_over_half_of_the_values_warns(short, warning):
    assert Blocking(in_groups(40, *[5] * short), 10).notes[0].warning is warning
