"""Cubes, stacks of dates, folders and wildcards as `scenes`. Each date holds its own planted number."""

import shutil
from datetime import datetime

import numpy as np
import pytest
from scipy.io import netcdf_file

from isolume.core.errors import AccessDeniedError, UnreadableProductError
from isolume.processes.framework.registry import get_process
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.execution import execute
from isolume.processes.runtime.settings import Settings
from isolume.processes.runtime.workspace import Workspace
from isolume.stac import open_scene
from isolume.stac.access import Access
from isolume.stac.readers.series import gather, scenes_in, with_dates
from isolume.stac.readers.wildcards import match_wildcard
from tests.support.products import TRANSFORM, textured_dn, values, warning_codes, write_raster, write_tm
from tests.support.remote import serve  # noqa: F401
from tests.support.stacks import notices

DATES = ["2001-05-17", "2002-07-20", "2003-01-02"]
DN = textured_dn((20, 24))
SHUFFLED = [2, 0, 1]


@pytest.fixture
def listed(tmp_path):
    """The date, the band names and the planted number of each scene that references stand for; and the warnings."""
    job = Workspace("test", Settings(data_dir=tmp_path / ".data"), trusted=True, base_url=None, listener=None)

    def scenes(*references):
        context = Context(job, get_process("mosaic"), None)
        opened = [context.open_raster(each, "scenes") for each in context.scene_references(list(map(str, references)))]
        scenes.warnings = {notice.code for notice in context.notices}
        return [(f"{s.metadata.datetime:%F}", s.names, int(s.read().values[-1].min()) - DN[3].min()) for s in opened]

    yield scenes
    job.close()


def planted(*names):
    return [(date, list(names), number) for number, date in enumerate(DATES)]


def write_cube(path, unit="days since 2001-5-17", steps=(595, 0, 429)):
    with netcdf_file(path, "w") as file:
        for name, axis, text in (
            ("time", steps, unit),
            ("lat", range(20), "degrees_north"),
            ("lon", range(24), "degrees_east"),
        ):
            file.createDimension(name, len(axis))
            variable = file.createVariable(name, "f8", (name,))
            variable[:], variable.units = np.array(axis) * (1 if name == "time" else 0.01), text
        for name, band in (("B04", DN[2]), ("B08", DN[3])):
            file.createVariable(name, "i2", ("time", "lat", "lon"))[:] = [band + number for number in SHUFFLED]
        file.createVariable("elevation", "i2", ("lat", "lon"))[:] = DN[0]
    return path


@pytest.mark.parametrize(
    ("unit", "steps"),
    [
        ("days since 2001-5-17", (595, 0, 429)),
        ("seconds since 1970-01-01T00:00:00Z", (1041501600, 990093600, 1027159200)),
    ],
)
def test_a_netcdf_cube(tmp_path, listed, serve, unit, steps):  # noqa: F811
    path = write_cube(tmp_path / "cube.nc", unit, steps)
    assert listed(path) == listed(tmp_path) == listed(serve().url("cube.nc")) == planted("red", "nir")


def test_a_cube_given_as_one_scene_says_how_to_name_a_date(tmp_path, run, monkeypatch):
    whole = open_scene(write_cube(tmp_path / "cube.nc"))
    assert notices(whole) == {"several-dates"} and "cube.nc#2001-05-17" in whole.metadata.notices[0].message
    monkeypatch.chdir(tmp_path)
    results = run("difference", before=f"cube.nc#{DATES[0]}", after=f"{tmp_path}/cube.nc#{DATES[2]}")
    assert (values(results["item"], "nir") == 2).all() and "same-scene" not in warning_codes(results)
    source = next(link["title"] for link in results["item"]["links"] if link["rel"] == "derived_from")
    assert source == f"cube_{DATES[0]}"
    with pytest.raises(UnreadableProductError, match="has no scene #2001-05-18: its 3 dates are 2001-05-17, "):
        open_scene("cube.nc#2001-05-18")


@pytest.mark.parametrize("form", ["{}", "NDVI_{}", "X{dots}", "{} LT51700551984158XXX01", "{plain}"])
def test_a_stack_whose_bands_are_dates(tmp_path, listed, form):
    names = [form.format(DATES[n], dots=DATES[n].replace("-", "."), plain=DATES[n].replace("-", "")) for n in SHUFFLED]
    assert listed(write_raster(tmp_path / "a.tif", np.array([DN[3] + n for n in SHUFFLED]), names=names)) == planted(
        "b1"
    )


def test_years_and_two_scenes_of_one_day(tmp_path, listed):
    path = write_raster(tmp_path / "a.tif", np.array([DN[3] + n for n in range(3)]), names=["1984", "1985", "1985"])
    assert listed(path) == [("1984-07-01", ["b1"], 0), ("1985-07-01", ["b1"], 1), ("1985-07-01", ["b1"], 2)]


def test_a_collection_that_earth_engine_made_into_bands(tmp_path, listed):
    names = [f"LC08_044034_{DATES[n].replace('-', '')}_{band}" for n in SHUFFLED for band in ("B4", "B5", "Fmask")]
    stack = np.array([band for n in SHUFFLED for band in (DN[2], DN[3] + n, np.full_like(DN[0], 4 * (n == 1)))])
    path = write_raster(tmp_path / "a.tif", stack, names=names, nodata=255)
    assert listed(path) == planted("red", "nir")
    assert [open_scene(f"{path}#{date}").read().flags.all() for date in DATES] == [False, True, False]


def test_a_stack_of_dates_for_each_band(tmp_path, listed):
    for name, band in (("red", DN[2]), ("nir", DN[3]), ("fmask", 0 * DN[0])):
        write_raster(tmp_path / f"{name}.tif", np.array([band + n for n in range(3)]), names=DATES, nodata=255)
    assert listed(tmp_path) == listed(tmp_path / "*.tif") == planted("red", "nir")
    assert open_scene(f"{tmp_path}#{DATES[2]}").read().flags.all()


def test_a_folder_of_dated_rasters_leaves_out_the_others(tmp_path, listed):
    for number, date in enumerate(DATES):
        write_raster(tmp_path / f"{'zyx'[number]}_{date}.tif", DN[2:4] + number, names=["red", "nir"])
        write_raster(tmp_path / f"{'zyx'[number]}_{date}_cfmask.tif", 0 * DN[0])
        (tmp_path / f"{'zyx'[number]}_{date}.tif.aux.xml").write_text("<PAMDataset/>")
    assert listed(tmp_path / "?_2*") == listed(*sorted(tmp_path.glob("?_2*"))) == planted("red", "nir")[::-1]
    write_raster(tmp_path / "dem.tif", DN[0])
    assert listed(tmp_path) == planted("red", "nir") and listed.warnings == {"files-left-out"}


@pytest.mark.parametrize("layout", ["folders", "flat", "archives", "one archive"])
def test_a_folder_of_products(tmp_path, listed, layout):
    root = tmp_path / "all"
    for number, date in enumerate(DATES):
        product = write_tm(root / "zyx"[number], DN[[0, 1, 2, 4, 5, 3]] + number, date=date)
        if layout == "flat":
            shutil.copytree(product, root, dirs_exist_ok=True)
        if layout == "archives":
            shutil.make_archive(product, "gztar", product)
        if layout in ("flat", "archives"):
            shutil.rmtree(product)
    expected = planted("blue", "green", "red", "nir", "swir16", "swir22")
    assert listed(shutil.make_archive(root, "zip", root) if layout == "one archive" else root) == expected
    assert sorted(listed(root / "*")) == expected
    if layout == "flat":
        assert sorted(listed(root / "*.TIF")) == sorted(listed(tmp_path / "**/*_MTL.txt")) == expected
        some_bands = [str(root / "y_B5.TIF"), str(root / "y_B7.TIF")]
        assert gather(some_bands, Access()) == some_bands


@pytest.mark.parametrize("is_flat", [True, False])
def test_band_files_of_several_dates(tmp_path, listed, is_flat):
    for number, date in enumerate(DATES):
        (folder := tmp_path / "all" / ("" if is_flat else date)).mkdir(parents=True, exist_ok=True)
        for key, band in (("B04", DN[2]), ("B08", DN[3])):
            write_raster(folder / f"{date + '_' if is_flat else ''}{key}.tif", band + number)
    assert listed(tmp_path / "all") == listed(tmp_path / "all/**/*.tif") == planted("red", "nir")


def test_a_wildcard_stays_within_the_allowed_folders(tmp_path):
    (allowed := tmp_path / "allowed").mkdir()
    (tmp_path / "outside").mkdir()
    (allowed / "link").symlink_to(tmp_path / "outside")
    inside, _ = (write_raster(folder / "a.tif", DN) for folder in (allowed, tmp_path / "outside"))
    access = Access((allowed,), ())
    assert match_wildcard(f"{allowed}/**/*.tif", access) == [str(inside)]
    with pytest.raises(AccessDeniedError):
        match_wildcard(f"{tmp_path}/*/a.tif", access)
    with pytest.raises(UnreadableProductError, match="no file or folder matches"):
        match_wildcard(f"{allowed}/*.jp2", access)


def test_a_name_with_a_hash_or_brackets_is_still_a_file(tmp_path, listed):
    paths = [write_raster(tmp_path / f"[{n}] {date}.tif#{n}", DN[3] + n) for n, date in enumerate(DATES)]
    assert listed(*paths) == planted("b1")


@pytest.mark.parametrize("kind", ["stacks", "tiles"])
def test_files_that_are_only_named_like_bands_stay_apart(tmp_path, listed, kind):
    for number in range(3):
        place = TRANSFORM @ TRANSFORM.translation(24 * number * (kind == "tiles"), 0)
        image = DN[2 if kind == "stacks" else 3 : 4] + number
        write_raster(tmp_path / f"{DATES[0]}_block_B{number + 1}.tif", image, transform=place)
    assert [scene[2] for scene in listed(tmp_path)] == [scene[2] for scene in listed(tmp_path / "*.tif")] == [0, 1, 2]


@pytest.mark.parametrize("pattern", ["ndvi_{}.tif", "{}.tif", "S2_{}_fmask_applied.tif"])
def test_a_folder_of_years(tmp_path, listed, pattern):
    for number in range(3):
        write_raster(tmp_path / pattern.format(2001 + number), DN[2:4] + number)
    assert listed(tmp_path) == [(f"{2001 + number}-07-01", ["b1", "b2"], number) for number in range(3)]


def test_no_scene_of_a_mixed_folder_is_passed_over_in_silence(tmp_path, listed):
    (root := tmp_path / "all").mkdir()
    products = [
        write_tm(tmp_path / f"LT05_{date}", DN[[0, 1, 2, 4, 5, 3]] + number, date=date)
        for number, date in enumerate([*DATES, "2004-01-01"])
    ]
    shutil.copytree(products[0], root, dirs_exist_ok=True)
    for product in products[:2]:
        shutil.make_archive(root / product.name, "tar", product)
    shutil.move(products[2], root)
    shutil.copy(next(products[3].glob("*.txt")), root)
    assert [scene[::2] for scene in listed(root)] == [scene[::2] for scene in planted()]
    assert listed.warnings == {"files-left-out"}


@pytest.mark.parametrize("bands", [1, 2])
def test_a_listed_scene_is_not_dropped_for_its_name(tmp_path, bands):
    names = ["june.tif", "june_clouds.tif", "cloud.tif", *["june_fmask.tif"] * (bands - 1)]
    paths = [str(write_raster(tmp_path / name, DN[:bands])) for name in names]
    assert gather(paths, Access()) == paths


def test_a_server_takes_series_only_from_its_allowed_folders(tmp_path):
    (allowed := tmp_path / "allowed").mkdir()
    inside, outside = (write_cube(folder / "cube.nc") for folder in (allowed, tmp_path))
    settings = Settings(data_dir=tmp_path / "data", allow_path=[allowed])
    for scenes in (f"{allowed}/*.nc", [f"{inside}#{date}" for date in DATES]):
        item = execute("mosaic", {"scenes": scenes}, settings=settings)["item"]
        assert sum(link["rel"] == "derived_from" for link in item["links"]) == 3
    for scenes in (f"{tmp_path}/*.nc", [f"{outside}#{date}" for date in DATES]):
        with pytest.raises(AccessDeniedError):
            execute("mosaic", {"scenes": scenes}, settings=settings)


@pytest.mark.parametrize("pattern", ["{}/stack.tif", "landsat{}.tif", "{}/B04.tif B08.tif", "{}_B04.tif B08.tif"])
@pytest.mark.parametrize("given", ["", "*", "**/*.tif"])
def test_years_of_files_and_folders_hold_for_wildcards_too(tmp_path, listed, pattern, given):
    for number in SHUFFLED:
        path = tmp_path / "all" / pattern.format(2001 + number).split()[0]
        path.parent.mkdir(parents=True, exist_ok=True)
        if " " in pattern:
            write_raster(path, DN[2:3] + number)
            write_raster(path.with_name(path.name.replace("B04", "B08")), DN[3:4] + number)
        else:
            write_raster(path, DN[2:4] + number, names=["red", "nir"])
    assert listed(tmp_path / "all" / given) == [(f"{2001 + n}-07-01", ["red", "nir"], n) for n in range(3)]


def test_the_name_of_a_folder_of_several_scenes_dates_none(tmp_path):
    folder = tmp_path / "download_2024-05-01"
    folder.mkdir()
    paths = [str(write_raster(folder / name, DN)) for name in ("east.tif", "west.tif")]
    assert with_dates(paths, Access()) == scenes_in(str(folder), Access()).scenes == paths


@pytest.mark.parametrize("form", ["%d-%m-%Y", "%m_%d_%Y", "%d.%m.%Y", "%d%b%Y", "%B %d, %Y", "%Y%j"])
def test_dates_as_people_write_them(tmp_path, listed, form):
    texts = [f"{datetime.fromisoformat(DATES[number]):{form}}" for number in SHUFFLED]
    stack = write_raster(tmp_path / "stack.tif", np.array([DN[3] + number for number in SHUFFLED]), names=texts)
    (tmp_path / "all").mkdir()
    for text, number in zip(texts, SHUFFLED, strict=True):
        write_raster(tmp_path / "all" / f"site_{text}.tif", DN[3:4] + number)
    assert listed(stack) == listed(tmp_path / "all") == sorted(listed(tmp_path / "all/*")) == planted("b1")


def test_days_and_months_that_cannot_be_told_apart(tmp_path, run):
    stack = write_raster(tmp_path / "stack.tif", DN[:2], names=["05/06/2002", "01/08/2002"])
    assert "dates-ambiguous" in warning_codes(run("mosaic", scenes=[str(stack)]))
    stack = write_raster(tmp_path / "clear.tif", DN[:2], names=["05/06/2002", "21/08/2002"])
    assert "dates-ambiguous" not in warning_codes(run("mosaic", scenes=[str(stack)]))
