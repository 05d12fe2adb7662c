"""Compiled loops over plain arrays. They trust their input, which `Sample` has checked.

numba's cache notices changes to a kernel's own file only, so no kernel calls one in another file.
"""
