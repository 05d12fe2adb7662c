"""The extremal index θ of a time series: how strongly its extremes cluster."""

from pmlei import models
from pmlei._errors import (
    FewBlocksWarning,
    FewExceedancesWarning,
    InputError,
    NonStationarityWarning,
    NoPlateauWarning,
    PmleiWarning,
    SuspectDataWarning,
    TiesWarning,
    VarianceWarning,
)
from pmlei._estimators.auto.estimate import estimate
from pmlei._estimators.blocks.path import block_path
from pmlei._estimators.blocks.pml import pml
from pmlei._estimators.blocks.robert import robert
from pmlei._estimators.blocks.rsf import rsf
from pmlei._estimators.many.table import estimate_many, plot_many
from pmlei._estimators.thresholds.decluster import decluster
from pmlei._estimators.thresholds.gaps import dgaps, kgaps, suveges
from pmlei._estimators.thresholds.imt import information_matrix_test
from pmlei._estimators.thresholds.intervals import intervals
from pmlei._estimators.thresholds.iwls import iwls
from pmlei._estimators.thresholds.path import threshold_path
from pmlei._estimators.thresholds.runs import runs
from pmlei._results.clusters import Clusters
from pmlei._results.estimate import Estimate
from pmlei._results.imt import InformationMatrixTest
from pmlei._results.path import EstimatePath

__version__ = "0.1.0"

__all__ = [
    "Clusters",
    "Estimate",
    "EstimatePath",
    "FewBlocksWarning",
    "FewExceedancesWarning",
    "InformationMatrixTest",
    "InputError",
    "NoPlateauWarning",
    "NonStationarityWarning",
    "PmleiWarning",
    "SuspectDataWarning",
    "TiesWarning",
    "VarianceWarning",
    "block_path",
    "decluster",
    "dgaps",
    "estimate",
    "estimate_many",
    "information_matrix_test",
    "intervals",
    "iwls",
    "kgaps",
    "models",
    "plot_many",
    "pml",
    "robert",
    "rsf",
    "runs",
    "suveges",
    "threshold_path",
]
