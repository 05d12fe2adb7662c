"""The same data through pmlei and through R."""
