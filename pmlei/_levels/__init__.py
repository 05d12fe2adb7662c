"""Return levels that allow for clustering."""

from pmlei._levels.one_series import return_levels

__all__ = ["return_levels"]
