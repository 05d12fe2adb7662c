"""One estimator over many series."""
