"""Optional things that a test may need."""

import os
from importlib.util import find_spec

import pytest

from crosscheck._r import bridge

_R_PACKAGES = {"r": "base", "evd": "evd", "exdex": "exdex"}


def has(feature):
    """Whether there is "dask", or through rpy2 a working "r", "evd" or "exdex"."""
    if feature == "dask":
        return all(find_spec(name) for name in ("distributed", "xarray", "h5netcdf"))
    return bridge.is_available(_R_PACKAGES[feature])


def require(feature):
    """Skip without "r", "evd" or "exdex". Under PMLEI_REQUIRE_EVD=1, fail without R or evd."""
    try:
        bridge.versions(_R_PACKAGES[feature])
    except bridge.UnavailableError as error:
        if feature != "exdex" and os.environ.get("PMLEI_REQUIRE_EVD") == "1":
            pytest.fail(f"PMLEI_REQUIRE_EVD=1, but {error}", pytrace=False)
        pytest.skip(str(error))
