"""Variances to any precision, by summation and quadrature with error bounds."""
