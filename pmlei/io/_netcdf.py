"""Results as NetCDF."""

from pathlib import Path
from typing import Any

from pmlei.base import import_extra
from pmlei.io._atomic import replace_whole


def check_netcdf_writer() -> None:
    for module in ("xarray", "h5netcdf", "h5py"):
        import_extra(module, "dask")


def write_netcdf(results: Any, path: Path) -> None:
    """`results` is a Dataset, or a DataFrame whose index becomes the dimension."""
    check_netcdf_writer()
    dataset = results.drop_encoding() if hasattr(results, "data_vars") else _as_dataset(results)
    with replace_whole(path) as draft:
        dataset.to_netcdf(draft, engine="h5netcdf")


def _as_dataset(frame: Any) -> Any:
    import xarray

    dimension = frame.index.name or "row"
    variables = {}
    for name, column in frame.items():
        numeric = column.dtype.kind in "fiub" or column.isna().all()
        values = (
            column.to_numpy(float if column.dtype.kind == "O" else None)
            if numeric
            else column.to_numpy(str)
        )
        variables[name] = (dimension, values)
    return xarray.Dataset(
        variables, coords={dimension: frame.index.astype(object).fillna("").to_numpy(str)}
    )
