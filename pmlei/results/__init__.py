"""The frozen objects that pmlei's functions return, with their printed, HTML and JSON forms."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
