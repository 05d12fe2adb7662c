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
from pmlei._estimators.blocks.path import block_path
from pmlei._estimators.blocks.pml import pml
from pmlei._results.estimate import Estimate
from pmlei._results.path import EstimatePath

__version__ = "0.1.0"

__all__ = [
    "Estimate",
    "EstimatePath",
    "FewBlocksWarning",
    "FewExceedancesWarning",
    "InputError",
    "NoPlateauWarning",
    "NonStationarityWarning",
    "PmleiWarning",
    "SuspectDataWarning",
    "TiesWarning",
    "VarianceWarning",
    "block_path",
    "models",
    "pml",
]
