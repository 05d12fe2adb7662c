"""Return levels that allow for clustering."""

from pmlei._levels.fit import return_levels

__all__ = ["return_levels"]
