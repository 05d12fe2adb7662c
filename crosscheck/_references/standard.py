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
from crosscheck._references.levels import fpot_case
from crosscheck._series import TunedSeries, threshold_at

REFERENCES = {
    reference.name: reference
    for reference in (
        *(SPM, CONFINT_SPM, CHOOSE_B),
        *(KGAPS, CONFINT_KGAPS, KGAPS_IMT),
        *(DGAPS, CONFINT_DGAPS, DGAPS_IMT),
        *(IWLS, EXI, CLUSTERS),
    )
}
"""Those that a user's estimator can be held to, with recorded results."""


def block_cases(series: TunedSeries) -> list[Case]:
    b = series.block_size
    return [
        SPM.on(series),
        SPM.on(series, bias_adjust="BB1", constrain=False, which_dj="first"),
        SPM.on(series, bias_adjust="N", constrain=False, varN=False),
        SPM.on(series, bias_adjust="none", constrain=False),
        CONFINT_SPM.on(series),
        CONFINT_SPM.on(series, interval_type="lik"),
        CONFINT_SPM.on(series, maxima="disjoint", conf_scale="log", level=0.9, constrain=False),
        CHOOSE_B.on(series, b=sorted({max(2, 2 * b // 3), b})),
    ]


def gap_cases(series: TunedSeries) -> list[Case]:
    return [
        KGAPS.on(series),
        KGAPS.on(series, k=2, inc_cens=False),
        CONFINT_KGAPS.on(series),
        CONFINT_KGAPS.on(series, interval_type="lik"),
        KGAPS_IMT.on(series, k=[1, 2]),
        DGAPS.on(series),
        DGAPS.on(series, D=2, inc_cens=False),
        CONFINT_DGAPS.on(series, conf_scale="log", se_type="expected", level=0.9, constrain=False),
        CONFINT_DGAPS.on(series, interval_type="lik"),
        DGAPS_IMT.on(series, D=[1, 2]),
    ]


def iwls_cases(series: TunedSeries) -> list[Case]:
    return [IWLS.on(series)]


def cluster_cases(series: TunedSeries) -> list[Case]:
    lower = min(threshold_at(series.values, 0.5, "lower"), series.threshold)
    return [
        EXI.on(series, r=0),
        EXI.on(series),
        EXI.on(series, r=4, ulow=lower, rlow=2),
        CLUSTERS.on(series, r=2),
    ]


def level_cases(series: TunedSeries) -> list[Case]:
    return [
        fpot_case(series, r=2),
        fpot_case(series, r=2, mper=100),
        fpot_case(series, cmax=False),
    ]


FAMILIES = (block_cases, gap_cases, iwls_cases, level_cases, cluster_cases)
"""The references within a family take the same kinds of series."""
