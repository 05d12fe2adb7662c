"""`pmlei variance` and `pmlei verify`."""
