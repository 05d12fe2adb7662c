"""The calls that are made on the battery: the standard ones, and a wider grid of arguments."""

from collections.abc import Iterable, Iterator
from itertools import product

from crosscheck._references.base import Case
from crosscheck._references.blocks import BIASES, CHOOSE_B, CONFINT_SPM, SPM
from crosscheck._references.clusters import CLUSTERS, EXI
from crosscheck._references.gaps import CONFINT_KGAPS, DGAPS, DGAPS_IMT, IWLS, KGAPS, KGAPS_IMT
from crosscheck._references.simulators import simulator_cases
from crosscheck._references.standard import FAMILIES
from crosscheck._sample import Sample, threshold_at

# exdex is slow on a longer series, which therefore gets the standard calls alone.
_LONGEST_FOR_GRID = 1000


def battery_cases(samples: Iterable[Sample]) -> list[Case]:
    cases = []
    for sample in samples:
        cases += [case for family in FAMILIES for case in family(sample)]
        if sample.values.size <= _LONGEST_FOR_GRID:
            cases += [*_more_blocks(sample), *_more_thresholds(sample)]
    distinct = {case.key: case for case in cases if case.reference.takes(case.sample)}
    return [*distinct.values(), *simulator_cases()]


def _more_blocks(sample: Sample) -> Iterator[Case]:
    for bias, constrain, which_dj in product(BIASES, (True, False), ("last", "first")):
        yield SPM.on(sample, bias_adjust=bias, constrain=constrain, which_dj=which_dj)
    for bias in BIASES:
        yield SPM.on(sample, bias_adjust=bias, varN=False)
    yield CONFINT_SPM.on(sample, conf_scale="log", varN=False, bias_adjust="BB1", level=0.99)
    yield CONFINT_SPM.on(sample, maxima="disjoint", interval_type="lik", bias_adjust="N")
    sizes = sorted({max(2, sample.block_size - 1), sample.block_size})
    yield CHOOSE_B.on(sample, b=sizes, interval_type="lik", bias_adjust="BB1", constrain=False)
    yield CHOOSE_B.on(sample, conf_scale="log", bias_adjust="none", varN=False, level=0.9)


def _more_thresholds(sample: Sample) -> Iterator[Case]:
    for limit, inc_cens in product((0, 1, 2, 3), (True, False)):
        yield KGAPS.on(sample, k=limit, inc_cens=inc_cens)
        yield DGAPS.on(sample, D=limit, inc_cens=inc_cens)
    yield CONFINT_KGAPS.on(sample, conf_scale="log", se_type="expected", level=0.99)
    lower, lowest = (threshold_at(sample.values, level, "lower") for level in (0.45, 0.2))
    both = [lower, sample.threshold]
    yield KGAPS_IMT.on(sample, u=both, k=[1, 3], inc_cens=False)
    yield DGAPS_IMT.on(sample, u=both, D=[1, 3], inc_cens=False)
    yield IWLS.on(sample, maxit=2)
    for r in range(4):
        yield EXI.on(sample, r=r)
    yield EXI.on(sample, u=both, r=0)
    yield CLUSTERS.on(sample)
    yield CLUSTERS.on(sample, u=both, r=3, ulow=lowest, rlow=1)
