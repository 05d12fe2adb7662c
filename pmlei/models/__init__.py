"""Time series whose extremal index `theory` knows. Every series starts in its stationary law.

Examples
--------
>>> import pmlei
>>> pmlei.models.ARMAX(0.25).theta
0.75
>>> pmlei.models.ARCH(0.7).simulate(1000, rng=1).shape
(1000,)
"""

from pmlei.models._arma import ARMA, MaxARMA
from pmlei.models._base import Model
from pmlei.models._garch import GARCH
from pmlei.models._linear import AR1, ARCH, ClaytonMarkov, SquaredARCH
from pmlei.models._markov import HuslerReissMarkov, LogisticMarkov, StudentMarkov
from pmlei.models._max_stable import ARMAX, IID, MovingMaxima
from pmlei.models._parameters import Parameter, parameter

__all__ = [
    "AR1",
    "ARCH",
    "ARMA",
    "ARMAX",
    "GARCH",
    "IID",
    "ClaytonMarkov",
    "HuslerReissMarkov",
    "LogisticMarkov",
    "MaxARMA",
    "Model",
    "MovingMaxima",
    "Parameter",
    "SquaredARCH",
    "StudentMarkov",
    "parameter",
]
