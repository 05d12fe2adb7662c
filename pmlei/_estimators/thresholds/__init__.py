"""Estimators that rest on the exceedances of a threshold, and declustering."""
