"""Asymptotic variances of the extremal index estimators, from cluster laws.

Examples
--------
>>> import theory
>>> theory.asymptotic_variance(theory.moving_maxima([1, 1])).disjoint
1/8
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from theory._comparison import compare_estimators, plot_variances
    from theory._errors import PrecisionWarning
    from theory._laws.chains import (
        arch,
        clayton_markov,
        from_recursion,
        from_tail_chain,
        squared_arch,
    )
    from theory._laws.closed_form import ar1, armax, from_cluster_shape, iid, moving_maxima
    from theory._laws.described import from_moments, from_pmf
    from theory._laws.law import Law
    from theory._results.variance import AsymptoticVariance
    from theory._results.verification import Verification
    from theory._variance import asymptotic_variance, limit_covariance
    from theory._verify import verify

__all__ = [
    "AsymptoticVariance",
    "Law",
    "PrecisionWarning",
    "Verification",
    "ar1",
    "arch",
    "armax",
    "asymptotic_variance",
    "clayton_markov",
    "compare_estimators",
    "from_cluster_shape",
    "from_moments",
    "from_pmf",
    "from_recursion",
    "from_tail_chain",
    "iid",
    "limit_covariance",
    "moving_maxima",
    "plot_variances",
    "squared_arch",
    "verify",
]

# Loaded on first use, because `pmlei --help` imports this package and sympy is slow to start.
_MODULES = (
    "_errors",
    "_variance",
    "_laws.closed_form",
    "_laws.chains",
    "_laws.described",
    "_verify",
    "_comparison",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for module in _MODULES:
            if found := getattr(import_module(f"theory.{module}"), name, None):
                globals()[name] = found
                return found
    raise AttributeError(f"module 'theory' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
