"""The estimator that tunes itself."""
