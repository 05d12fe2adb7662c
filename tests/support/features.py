"""Optional things that a test may need."""

import os
from importlib.util import find_spec

import pytest

from crosscheck._r import bridge
from tests.support.rscript import has_package

_MODULES = {"dask": ("distributed", "xarray", "h5netcdf"), "arch": ("arch",)}
_R_PACKAGES = {"r": "base", "evd": "evd", "exdex": "exdex"}
_IN_CI = ("r", "evd", "reticulate")


def has(feature):
    """Whether there is "dask", "arch" or "reticulate", or through rpy2 "r", "evd" or "exdex".

    Under PMLEI_REQUIRE_EVD=1, the lack of R, evd or reticulate fails the test.
    """
    return _lack_of(feature) is None


def require(feature):
    """Skip the test unless `has(feature)`."""
    if lack := _lack_of(feature):
        pytest.skip(lack)


def _lack_of(feature):
    lack = None
    if feature in _MODULES:
        absent = [name for name in _MODULES[feature] if not find_spec(name)]
        lack = f"{absent[0]} is not installed" if absent else None
    elif feature == "reticulate":
        lack = None if has_package(feature) else "Rscript or reticulate is not installed"
    else:
        try:
            bridge.versions(_R_PACKAGES[feature])
        except bridge.UnavailableError as error:
            lack = str(error)
    if lack and feature in _IN_CI and os.environ.get("PMLEI_REQUIRE_EVD") == "1":
        pytest.fail(f"PMLEI_REQUIRE_EVD=1, but {lack}", pytrace=False)
    return lack
