"""Asymptotic variances of the extremal index estimators, from cluster laws."""
