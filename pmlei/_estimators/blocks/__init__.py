"""Estimators that rest on block maxima."""
