"""Exact variances, derived step by step with sympy."""
