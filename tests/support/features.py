"""Optional things that a test may need."""

from importlib.util import find_spec


def has(feature):
    return {"dask": _has_dask}[feature]()


def _has_dask():
    return all(find_spec(name) for name in ("distributed", "xarray", "h5netcdf"))
