"""Time series whose extremal index `theory` knows. Every series starts in its stationary law.

Examples
--------
>>> import pmlei
>>> pmlei.models.ARMAX(0.25).theta
0.75
>>> pmlei.models.ARCH(0.7).simulate(1000, rng=1).shape
(1000,)
"""

import lazy_loader

# A line in __init__.pyi exports a model, and registers it for the commands and for study files.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
