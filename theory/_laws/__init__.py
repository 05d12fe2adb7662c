"""Cluster laws: the built-in ones, and the ways to describe a new one."""
