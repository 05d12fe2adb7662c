"""The `pmlei` command."""
