"""Checked series in, results out."""
