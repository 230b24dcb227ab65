"""netCDF cubes as xarray writes them. The pixels, places and dates are planted."""

import numpy as np
import pytest
import xarray as xr

from isolume.core.errors import UnreadableProductError
from isolume.stac.access import Access
from isolume.stac.readers import open_scene
from isolume.stac.readers.series import scenes_in
from isolume.stac.scene.grid import Window
from tests.support.products import textured_dn

DATES = ["2019-06-03", "2020-06-01"]
RED, NIR = textured_dn((20, 24))[2:4].astype("int16")
CUBE = xr.Dataset(
    {name: (("time", "y", "x"), [band, band + 1]) for name, band in (("red", RED), ("nir", NIR))},
    {"time": np.array(DATES, "M8[ns]"), "x": 500015.0 + 30 * np.arange(24), "y": 3999985.0 - 30 * np.arange(20)},
    {"crs": "EPSG:32633"},
)
BACKWARDS = slice(None, None, -1)


def opened(cube, tmp_path, name="cube.nc"):
    cube.to_netcdf(tmp_path / name, engine="scipy")
    return [open_scene(href) for href in scenes_in(str(tmp_path / name), Access()).scenes]


def as_one_variable(axis, labels):
    return CUBE.to_dataarray(axis).assign_coords({axis: labels}).to_dataset(name="data").assign_attrs(CUBE.attrs)


@pytest.mark.parametrize(
    "cube",
    [
        CUBE,
        CUBE.isel(y=BACKWARDS),
        CUBE.rename(time="t", x="easting", y="northing"),
        CUBE.transpose("time", "x", "y"),
        CUBE.transpose("time", "x", "y").isel(y=BACKWARDS).rename(x="X", y="Y"),
        CUBE.transpose("time", "x", "y").isel(x=BACKWARDS),
        as_one_variable("band", ["red", "nir"]),
        as_one_variable("band", ["B04", "B08"]).isel(band=BACKWARDS).transpose("time", "band", "y", "x"),
        as_one_variable("wavelength", [665.0, 842.0]),
    ],
)
def test_every_layout_gives_the_same_upright_scenes(tmp_path, cube):
    _, later = scenes = opened(cube, tmp_path)
    assert [f"{scene.metadata.datetime:%F}" for scene in scenes] == DATES
    assert (later.grid.crs.to_epsg(), later.grid.transform[:6]) == (32633, (30, 0, 500000, 0, -30, 4000000))
    part = later.select(["red", "nir"]).read(Window(2, 5, 7, 11)).values
    np.testing.assert_array_equal(part, np.array([RED, NIR])[:, 2:9, 5:16] + 1)


def test_an_axis_of_time_that_comes_last_is_refused(tmp_path):
    with pytest.raises(UnreadableProductError, match="transpose"):
        opened(CUBE.transpose("y", "x", "time"), tmp_path)


@pytest.mark.parametrize(
    ("steps", "attributes", "dates"),
    [
        (DATES, {}, DATES),
        ([2019, 2020], {}, ["2019-07-01", "2020-07-01"]),
        ([5, 17], {"units": "months since 2019-01-01"}, ["2019-06-01", "2020-06-01"]),
        ([153, 516], {"units": "days since 2019-01-01", "calendar": "noleap"}, DATES),
        ([0, 360], {"units": "days since 2019-01-01", "calendar": "360_day"}, ["2019-01-01", "2020-01-01"]),
    ],
)
def test_axes_of_time(tmp_path, steps, attributes, dates):
    scenes = opened(CUBE.assign_coords(time=("time", steps, attributes)), tmp_path)
    assert [f"{scene.metadata.datetime:%F}" for scene in scenes] == dates


def test_only_axes_of_longitude_and_latitude_imply_wgs_84(tmp_path):
    bare = CUBE.drop_attrs().assign_coords(x=np.arange(24.0), y=np.arange(20.0))
    assert opened(bare.rename(x="lon", y="lat"), tmp_path)[0].grid.crs.to_epsg() == 4326
    places = {
        name: (("y", "x"), RED / 100, {"units": unit})
        for name, unit in (("lon", "degrees_east"), ("lat", "degrees_north"))
    }
    assert opened(bare.assign_coords(places), tmp_path, "swath.nc")[0].grid.crs is None
