"""`pmlei estimate`: options, then loading, running and reporting."""

from pmlei._cli.estimate.command import app

__all__ = ["app"]
