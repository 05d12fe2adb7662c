"""`pmlei estimate`."""

from pmlei._cli.estimate.command import app

__all__ = ["app"]
