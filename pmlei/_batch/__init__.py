"""Loops over any declared method: paths, tables of series and the comparison of methods."""
