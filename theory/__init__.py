"""θ and the asymptotic variances of its estimators, for a model or a cluster law.

Examples
--------
>>> import pmlei, theory
>>> theory.asymptotic_variance(pmlei.models.ARMAX(0.5)).disjoint
0.1875
>>> theory.asymptotic_variance(theory.moving_maxima([1, 1])).disjoint
1/8
"""

import lazy_loader

# `pmlei --help` imports this package, and sympy is slow to start. The names are in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
