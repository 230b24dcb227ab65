"""Masks, control points and VRTs. GDAL itself, through rasterio, gives the expected pixels."""

import numpy as np
import pytest
import rasterio
from rasterio.control import GroundControlPoint
from rasterio.enums import ColorInterp
from rasterio.warp import transform

from isolume.core.errors import AccessDeniedError, InputError, LimitExceededError, UnreadableProductError
from isolume.stac import open_scene
from isolume.stac.access import Access
from isolume.stac.readers.versions import input_version
from isolume.stac.scene.grid import Window
from tests.support.products import TRANSFORM, textured_dn, write_raster
from tests.support.stacks import inferred, notices

DN = textured_dn((30, 40))
HIDDEN = np.add.outer(np.arange(30), np.arange(40)) < 15


def as_gdal_reads(path):
    with rasterio.open(path) as dataset:
        return dataset.read(masked=True).astype("float32").filled(np.nan)


def add_mask(path, *, is_inside):
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=is_inside), rasterio.open(path, "r+") as dataset:
        dataset.write_mask(~HIDDEN)


@pytest.mark.parametrize("is_inside", [True, False])
def test_a_mask_inside_or_beside_here_and_at_a_url(tmp_path, serve, is_inside):
    add_mask(path := write_raster(tmp_path / "a.tif", DN), is_inside=is_inside)
    assert (tmp_path / "a.tif.msk").exists() != is_inside
    for reference in (path, tmp_path, serve().url("a.tif")):
        scene = open_scene(reference)
        np.testing.assert_array_equal(scene.read().values, as_gdal_reads(path))
        assert "fill" in inferred(scene) and np.isnan(scene.read(Window(-1, -1, 3, 3)).values).all()


@pytest.mark.parametrize(("dtype", "top"), [("uint8", 255), ("uint16", 65535), ("int16", 32767), ("float32", 1)])
@pytest.mark.parametrize("place", [0, 6])
def test_alpha_of_any_type_and_in_any_place(tmp_path, dtype, top, place):
    path = write_raster(tmp_path / "a.tif", np.insert(DN.astype(dtype), place, ~HIDDEN * top, axis=0))
    with rasterio.open(path, "r+") as dataset:
        if place:
            dataset.colorinterp = [*dataset.colorinterp[:6], ColorInterp.alpha]
        else:
            dataset.set_band_description(1, "dataMask")
    np.testing.assert_array_equal(open_scene(path).read().values, np.where(HIDDEN, np.nan, DN))


@pytest.mark.parametrize(
    ("dtype", "tag", "fill"),
    [
        ("float32", -3.4e38, np.finfo("float32").min),
        ("float32", -3.40282e38, np.finfo("float32").min),
        ("float32", 9.96921e36, 9.969209968386869e36),
        ("float64", -3.40282306e38, np.finfo("float32").min),
        ("float64", -1.79e308, np.finfo("float64").min),
        ("float64", -9999.9, np.float32(-9999.9)),
    ],
)
def test_a_rounded_nodata_tag(tmp_path, dtype, tag, fill):
    path = write_raster(
        tmp_path / "a.tif", np.where(HIDDEN, float(fill), DN[0].astype(float)).astype(dtype), nodata=tag
    )
    np.testing.assert_array_equal(open_scene(path).read()["b1"], np.where(HIDDEN, np.nan, DN[0]))


@pytest.mark.parametrize(("crs", "error_m"), [("EPSG:32614", 0), ("EPSG:4326", 0), ("EPSG:32614", 9000)])
def test_control_points(tmp_path, crs, error_m):
    turned = TRANSFORM @ TRANSFORM.scale(150) @ TRANSFORM.rotation(12)
    pixels = [(0, 0), (40, 0), (0, 30), (40, 30), (17, 11)]
    x, y = np.array([turned @ pixel for pixel in pixels]).T
    x[-1] += error_m
    ground = zip(pixels, *transform("EPSG:32614", crs, x, y), strict=True)
    points = [GroundControlPoint(row, col, east, north) for (col, row), east, north in ground]
    scene = open_scene(write_raster(tmp_path / "a.tif", DN, crs=crs, transform=None, gcps=points))
    assert notices(scene) == ({"control-points-misfit"} if error_m else set()) and "grid" in inferred(scene)
    assert error_m or (scene.grid.crs.to_epsg() == 32614 and scene.grid.transform.almost_equals(turned, 0.01))


def source(name, band=1, taken=(0, 0, 40, 30), placed=(0, 0, 40, 30), more="", kind="ComplexSource"):
    rectangles = "".join(
        f'<{tag} xOff="{x}" yOff="{y}" xSize="{width}" ySize="{height}"/>'
        for tag, (x, y, width, height) in (("SrcRect", taken), ("DstRect", placed))
    )
    where = f'<SourceFilename relativeToVRT="1">{name}</SourceFilename><SourceBand>{band}</SourceBand>'
    return f"<{kind}>{where}{rectangles}{more}</{kind}>"


def write_vrt(path, bands, size=(40, 30), dtype="Byte", more=""):
    listed = "".join(
        f'<VRTRasterBand dataType="{dtype}" band="{n}">{b}</VRTRasterBand>' for n, b in enumerate(bands, 1)
    )
    place = f"<SRS>EPSG:32614</SRS><GeoTransform>{','.join(map(str, TRANSFORM.to_gdal()))}</GeoTransform>"
    path.write_text(f'<VRTDataset rasterXSize="{size[0]}" rasterYSize="{size[1]}">{place}{listed}{more}</VRTDataset>')
    return path


def test_a_vrt_stack_takes_its_names_from_its_sources(tmp_path, serve):
    names = ["LT05_19950704_B4.TIF", "LT05_19950704_B3.TIF"]
    for name, band in zip(names, DN[[3, 2]], strict=True):
        write_raster(tmp_path / name, band)
    path = write_vrt(tmp_path / "stack.vrt", [source(name, kind="SimpleSource") for name in names])
    version = input_version(str(path), Access())
    for reference in (path, serve().url("stack.vrt")):
        scene = open_scene(reference)
        assert scene.names == ["nir", "red"] and (scene.read().values == DN[[3, 2]]).all()
        assert (scene.grid.transform, scene.grid.crs.to_epsg()) == (TRANSFORM, 32614)
    write_raster(tmp_path / names[0], DN[0], compress="deflate")
    assert input_version(str(path), Access()) != version


def test_a_vrt_mosaic_is_what_gdal_makes_of_it(tmp_path):
    write_raster(tmp_path / "a.tif", DN)
    write_raster(tmp_path / "b.tif", np.where(HIDDEN, 0, DN[::-1]))
    inner = write_vrt(tmp_path / "inner.vrt", [source("a.tif", 4)])
    parts = [
        source("a.tif", 2),
        source("b.tif", 3, placed=(25, 12, 40, 30), more="<NODATA>0</NODATA><ScaleRatio>2.5</ScaleRatio>"),
        source(inner.name, taken=(5, 5, 10, 8), placed=(-4, 30, 30, 24)),
        source("a.tif", 5, taken=(0, 0, 39, 30), placed=(50, 0, 13, 10)),
    ]
    path = write_vrt(tmp_path / "all.vrt", ["<NoDataValue>-1</NoDataValue>" + "".join(parts)], (70, 50), "Int16")
    scene, expected = open_scene(path), as_gdal_reads(path)
    for window in (scene.grid.window, *scene.grid.window.split(17)):
        np.testing.assert_array_equal(scene.read(window).values, expected[:, *window.within(scene.grid.window)])


def test_a_vrt_keeps_the_mask_of_its_source(tmp_path):
    add_mask(write_raster(tmp_path / "a.tif", DN), is_inside=True)
    inner = source("a.tif", "mask,1", kind="SimpleSource")
    mask = f'<MaskBand><VRTRasterBand dataType="Byte">{inner}</VRTRasterBand></MaskBand>'
    path = write_vrt(tmp_path / "a.vrt", [source("a.tif")], more=mask)
    np.testing.assert_array_equal(open_scene(path).read()["b1"], np.where(HIDDEN, np.nan, DN[0]))


def test_each_source_of_a_vrt_passes_the_access_checks(tmp_path, serve):
    (allowed := tmp_path / "allowed").mkdir()
    outside = write_raster(tmp_path / "outside.tif", DN)
    write_raster(allowed / "inside.tif", DN)
    (allowed / "link.tif").symlink_to(outside)
    write_vrt(allowed / "inner.vrt", [source(outside)])
    server, access = serve(), Access((allowed,), ())
    assert open_scene(write_vrt(allowed / "a.vrt", [source("inside.tif")]), access=access).read().values.any()
    for name in (outside, "../outside.tif", "link.tif", "inner.vrt", f"/vsicurl/{server.url('outside.tif')}"):
        with pytest.raises(AccessDeniedError):
            open_scene(write_vrt(allowed / "a.vrt", [source("inside.tif") + source(name)]), access=access).read()
    write_vrt(tmp_path / "remote.vrt", [source(outside.as_uri())])
    with pytest.raises(AccessDeniedError, match="may not point at a file on this machine"):
        open_scene(server.url("remote.vrt"))


@pytest.mark.parametrize(
    ("band", "error", "message"),
    [
        (source("a.vrt"), LimitExceededError, "leads back to itself"),
        (source("gone.tif"), UnreadableProductError, "no file .*gone.tif"),
        (source("a.tif", 9), UnreadableProductError, "no band 9"),
        (source("a.tif", placed=(0, 0, 0, 30)), UnreadableProductError, "damaged"),
        (source("a.tif", more="<LUT>0:0,9:1</LUT>"), UnreadableProductError, "computes its pixels"),
        (
            source("a.tif").replace("Complex", "KernelFiltered").replace("Simple", "KernelFiltered"),
            UnreadableProductError,
            "KernelFilteredSource",
        ),
        ("<PixelFunctionType>sum</PixelFunctionType>", UnreadableProductError, "gdal_translate"),
        (source("NETCDF:a.tif:red"), InputError, "source cannot be read"),
    ],
)
def test_a_vrt_that_cannot_be_read_says_why(tmp_path, band, error, message):
    write_raster(tmp_path / "a.tif", DN)
    with pytest.raises(error, match=message):
        open_scene(write_vrt(tmp_path / "a.vrt", [band])).read()
