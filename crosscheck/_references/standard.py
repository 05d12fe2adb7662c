"""The calls that are made on every series."""

from crosscheck._references.base import Case
from crosscheck._references.blocks import CHOOSE_B, CONFINT_SPM, SPM
from crosscheck._references.clusters import CLUSTERS, EXI
from crosscheck._references.gaps import (
    CONFINT_DGAPS,
    CONFINT_KGAPS,
    DGAPS,
    DGAPS_IMT,
    IWLS,
    KGAPS,
    KGAPS_IMT,
)
from crosscheck._sample import Sample, threshold_at

REFERENCES = {
    reference.name: reference
    for reference in (
        *(SPM, CONFINT_SPM, CHOOSE_B),
        *(KGAPS, CONFINT_KGAPS, KGAPS_IMT),
        *(DGAPS, CONFINT_DGAPS, DGAPS_IMT),
        *(IWLS, EXI, CLUSTERS),
    )
}
"""Those that take a series."""


def block_cases(sample: Sample) -> list[Case]:
    b = sample.block_size
    return [
        SPM.on(sample),
        SPM.on(sample, bias_adjust="BB1", constrain=False, which_dj="first"),
        SPM.on(sample, bias_adjust="N", constrain=False, varN=False),
        SPM.on(sample, bias_adjust="none", constrain=False),
        CONFINT_SPM.on(sample),
        CONFINT_SPM.on(sample, interval_type="lik"),
        CONFINT_SPM.on(sample, maxima="disjoint", conf_scale="log", level=0.9, constrain=False),
        CHOOSE_B.on(sample, b=sorted({max(2, 2 * b // 3), b})),
    ]


def gap_cases(sample: Sample) -> list[Case]:
    return [
        KGAPS.on(sample),
        KGAPS.on(sample, k=2, inc_cens=False),
        CONFINT_KGAPS.on(sample),
        CONFINT_KGAPS.on(sample, interval_type="lik"),
        KGAPS_IMT.on(sample, k=[1, 2]),
        DGAPS.on(sample),
        DGAPS.on(sample, D=2, inc_cens=False),
        CONFINT_DGAPS.on(sample, conf_scale="log", se_type="expected", level=0.9, constrain=False),
        CONFINT_DGAPS.on(sample, interval_type="lik"),
        DGAPS_IMT.on(sample, D=[1, 2]),
    ]


def iwls_cases(sample: Sample) -> list[Case]:
    return [IWLS.on(sample)]


def cluster_cases(sample: Sample) -> list[Case]:
    lower = min(threshold_at(sample.values, 0.5, "lower"), sample.threshold)
    return [
        EXI.on(sample, r=0),
        EXI.on(sample),
        EXI.on(sample, r=4, ulow=lower, rlow=2),
        CLUSTERS.on(sample, r=2),
    ]


FAMILIES = (block_cases, gap_cases, iwls_cases, cluster_cases)
"""The references within a family take the same kinds of series."""
