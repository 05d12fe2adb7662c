"""Checks on users' own estimators."""
