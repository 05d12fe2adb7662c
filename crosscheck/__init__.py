"""The same data through pmlei and through R; and regression tests for anyone's estimator.

R starts at the first comparison that needs it, never on import.
"""

import lazy_loader

# The names are listed in __init__.pyi, and each is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
