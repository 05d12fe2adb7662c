"""Variances from simulated paths of the tail chain."""
