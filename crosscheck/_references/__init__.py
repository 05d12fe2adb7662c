"""The R functions that we compare with, each beside its counterpart in pmlei."""
