"""Every parser that is written here gives a result or a clear error for any spoilt file. Nothing else is expected."""

import json
import re
from contextlib import closing

import numpy as np
import pyogrio.raw
import pytest
import shapely
from rasterio.crs import CRS

from isolume.stac.access import Access
from isolume.stac.catalogue import Catalogue, Database, Search
from isolume.stac.formats.rasters import close_files
from isolume.stac.formats.targets import read_targets
from isolume.stac.formats.vectors import is_vector, read_features
from isolume.stac.items.build import new_item
from isolume.stac.readers import describe, open_description
from isolume.stac.readers.summary import inspect
from isolume.stac.scene.calibration import to_reflectance_if_known
from isolume.stac.scene.grid import Grid, Window
from tests.support.fuzzing import fuzz
from tests.support.products import TRANSFORM, textured_dn, write_raster, write_tm
from tests.support.shared_data import shared_folder
from tests.support.workbooks import ods_parts, xlsx_parts, zipped

pytestmark = pytest.mark.filterwarnings("ignore")

GRID = Grid(CRS.from_epsg(32614), TRANSFORM, 100, 100)
RING = [[-98.99, 40.64], [-98.98, 40.64], [-98.98, 40.63], [-98.99, 40.64]]
POLYGON = {"type": "Polygon", "coordinates": [RING]}


def saved(folder, files):
    for name, data in files.items():
        (folder / name).write_bytes(data)


def assert_finite(document):
    """A report or an item with NaN or infinity in it could not be returned as JSON."""
    assert not re.findall(r".{0,50}(?:NaN|Infinity)\b", json.dumps(document))


def scene_reader(folder, name):
    """What `isolume inspect` and the start of any process do."""

    def read(files):
        saved(folder, files)
        with closing(Access()) as access:
            description = describe(str(folder / name), access=access)
            assert_finite(inspect(description))
            scene = to_reflectance_if_known(open_description(description))
            assert_finite(new_item("a", "b", scene.grid, scene.metadata))
            assert scene.read(Window(0, 0, 2, 2)).values.shape[1:] == (2, 2)
        close_files()

    return read


@pytest.mark.parametrize("form", ["txt", "xml", "json"])
def test_mtl(tmp_path, form):
    extra = "EARTH_SUN_DISTANCE = 1.01\nREFLECTANCE_MAXIMUM_BAND_3 = 0.57\nCOLLECTION_NUMBER = 02\nROLL_ANGLE = 5"
    folder = write_tm(tmp_path / "a", textured_dn((16, 16)), extra=extra)
    text = (folder / "a_MTL.txt").read_text()
    (folder / "a_MTL.txt").unlink()
    keys = dict(line.replace('"', "").split(" = ") for line in text.splitlines() if "=" in line and "GROUP" not in line)
    elements = "\n".join(f"<{key}>{value}</{key}>" for key, value in keys.items())
    seeds = {
        "txt": text,
        "xml": f"<LANDSAT_METADATA_FILE><ALL>{elements}</ALL></LANDSAT_METADATA_FILE>",
        "json": json.dumps({"LANDSAT_METADATA_FILE": {"ALL": keys}}, indent=1),
    }
    fuzz({f"a_MTL.{form}": seeds[form]}, scene_reader(folder, f"a_MTL.{form}"), 25)


def test_dimap(tmp_path):
    def elements(**keys):
        return "\n".join(f"<{key}>{value}</{key}>" for key, value in keys.items())

    write_raster(tmp_path / "imagery.tif", textured_dn((16, 16))[:3], crs=None, transform=None)
    ties = [
        elements(
            TIE_POINT_CRS_X=3 + col / 4000, TIE_POINT_CRS_Y=45 - row / 5000, TIE_POINT_DATA_X=col, TIE_POINT_DATA_Y=row
        )
        for col, row in ((1, 1), (16, 1), (16, 16), (1, 16))
    ]
    bands = [elements(BAND_INDEX=n, BAND_DESCRIPTION=f"XS{n}", PHYSICAL_GAIN=1.5, PHYSICAL_BIAS=0) for n in (1, 2, 3)]
    body = elements(MISSION="SPOT", MISSION_INDEX=2, INSTRUMENT="HRV", INSTRUMENT_INDEX=2, NCOLS=16, NROWS=16, NBITS=8)
    body += elements(IMAGING_DATE="1994-07-01", SUN_ELEVATION=60, INCIDENCE_ANGLE=-12.5, SCENE_ORIENTATION=10)
    body += elements(HORIZONTAL_CS_CODE="EPSG:4326", PIXEL_ORIGIN=1, SCENE_PROCESSING_LEVEL="1A")
    body += elements(Image_Interpretation="".join(elements(Spectral_Band_Info=band) for band in bands))
    for placing in (
        "".join(elements(Tie_Point=tie) for tie in ties),
        elements(ULXMAP=3, ULYMAP=45, XDIM=0.1, YDIM=0.1),
    ):
        fuzz({"METADATA.DIM": elements(Dimap_Document=body + placing)}, scene_reader(tmp_path, "METADATA.DIM"), 25)


@pytest.mark.parametrize(
    "name",
    [
        "spot-dimap/spot4-hrvir1-20011129/METADATA.DIM",
        "landsat-c2-l2/LC08_L2SR_099120_20191129_20201016_02_T2_MTL.txt",
        "landsat-legacy/L71090081_08120090415_MTL.txt",
    ],
)
def test_real_metadata(tmp_path, name):
    source = shared_folder("data/formats") / name

    def read(files):
        saved(tmp_path, files)
        assert_finite(inspect(describe(str(tmp_path / source.name))))

    fuzz({source.name: source.read_bytes()}, read, 20)


SIDECARS = {
    "world file": {"a.tfw": "30.0\n0.0\n0.0\n-30.0\n500015.0\n4499985.0\n", "a.prj": GRID.crs.to_wkt()},
    "aux.xml": {
        "a.tif.aux.xml": f"""<PAMDataset><SRS>{GRID.crs.to_wkt()}</SRS>
        <GeoTransform>500000, 30, 0, 4500000, 0, -30</GeoTransform>
        <PAMRasterBand band="1"><Description>red</Description><NoDataValue>0</NoDataValue></PAMRasterBand>
        <PAMRasterBand band="2"><Scale>0.004</Scale><Offset>-0.1</Offset></PAMRasterBand></PAMDataset>"""
    },
}


@pytest.mark.parametrize("kind", SIDECARS)
def test_sidecars(tmp_path, kind):
    write_raster(tmp_path / "a.tif", textured_dn((16, 16))[:2], crs=None, transform=None)
    fuzz(SIDECARS[kind], scene_reader(tmp_path, "a.tif"), 25)


_ROWS = [["name", "lon", "lat", "date", "red"], ["a", -98.99, (1.69, "angle"), (32369, "date"), (0.1, "percent")]]
_FEATURE = {"type": "Feature", "geometry": POLYGON, "properties": {"name": "a", "spectrum": [[400, 0.1], [900, 0.2]]}}
TABLES = {
    "csv": {"a": "name,lon,lat,role,date,red\nforêt,-98.99,40.64,cal,1988-08-14,0.1\nb,-98.98,40.63,val,32369,12%\n"},
    "semicolons": {"a": "sep=;\nPlots\nx;y;crs;start;red\n500.100,5;4.499.000;32614;14.08.1988;0,1\n"},
    "angles": {"a": "lon,lat,red\n98°59'24.5\"W,N 40 38.4,0.1\n-98:59:24,40d38m24s,0.2\n"},
    "positions": {"a": 'latlon;reflectance\n40.64, -98.99;{"red": 0.1}\n'},
    "shapes": {"a": "geom|red\nSRID=4326;POINT(-98.99 40.64)|0.1\n|0.1\n", "b": f"wkt|red\n{json.dumps(POLYGON)}|1\n"},
    "spectrum": {
        "a": "lon,lat,spectrum\n-98.99,40.64,s\n",
        "s": "ASD\nnm\treflectance\n400\t0.1\n650\t0.2\n900\t0.3\n",
    },
    "geojson": {
        "a": json.dumps(
            {"type": "FeatureCollection", "crs": {"properties": {"name": "EPSG:4326"}}, "features": [_FEATURE]}
        )
    },
    "kml": {
        "a": """<?xml version="1.0" encoding="UTF-8"?><kml><Folder><name>f</name><Placemark><name>a</name>
        <ExtendedData><Data name="red"><value>0.1</value></Data></ExtendedData><MultiGeometry>
        <Point><coordinates>-98.99,40.64,0</coordinates></Point><Polygon><outerBoundaryIs><LinearRing>
        <coordinates>-98.99,40.64 -98.98,40.64 -98.98,40.63</coordinates></LinearRing></outerBoundaryIs></Polygon>
        </MultiGeometry></Placemark></Folder></kml>"""
    },
    "zip": {"a": zipped(xlsx_parts({"a": _ROWS}))},
}
WORKBOOKS = {
    "xlsx": xlsx_parts({"a": _ROWS, "b": [["note"]]}, merged=["A2:A3"]),
    "ods": ods_parts(
        "<t:table-row>"
        + "".join(f"<t:table-cell><x:p>{name}</x:p></t:table-cell>" for name in ("lon", "lat", "red"))
        + '</t:table-row><t:table-row t:number-rows-repeated="2"><t:table-cell o:value-type="float" o:value="-98.9"/>'
        '<t:table-cell o:value-type="time" o:time-value="PT40H38M24S" t:number-rows-spanned="2"/>'
        '<t:table-cell o:value-type="percentage" o:value="0.1" t:number-columns-repeated="2"/></t:table-row>'
    ),
}


def read_places(path):
    is_vector(str(path), Access())
    for target in read_targets(str(path), Access(), {"red": "red"}.get)[0]:
        target.place.in_pixels(GRID)


@pytest.mark.parametrize("kind", TABLES)
def test_tables_and_shapes(tmp_path, kind):
    def read(files):
        saved(tmp_path, files)
        for name in files.keys() - {"s"}:
            read_places(tmp_path / name)

    fuzz(TABLES[kind], read, 100)


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_workbooks(tmp_path, kind):
    def read(parts):
        saved(tmp_path, {"a": zipped(parts)})
        read_features(str(tmp_path / "a"), Access())

    fuzz(WORKBOOKS[kind], read, 100)


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_binary_shapes(tmp_path, name):
    wkb = shapely.to_wkb([shapely.Polygon(RING)] * 2)
    columns = [np.array(["forêt", "b"], object), np.array([0.1, 0.2])]
    pyogrio.raw.write(tmp_path / name, wkb, columns, ["name", "red"], geometry_type="Polygon", crs="EPSG:4326")

    def read(files):
        saved(tmp_path, files)
        read_features(str(tmp_path / name), Access()).in_pixels(GRID)

    fuzz({path.name: path.read_bytes() for path in tmp_path.iterdir()}, read, 25)


def _op(op, *args):
    return {"op": op, "args": list(args)}


_PROPERTIES = [{"property": name} for name in ("n", "word", "datetime", "geometry")]
FILTERS = {
    "text": "n BETWEEN -1 AND 2.5 AND (word LIKE 'L%' OR word IN ('a', 'o''clock')) AND NOT id IS NULL",
    "text functions": "S_INTERSECTS(geometry, POLYGON((0 0, 9 0, 9 9, 0 0))) OR S_WITHIN(geometry, BBOX(0, 0, 5, 5)) "
    "OR T_DURING(datetime, INTERVAL('2000-01-01', '..')) OR created > TIMESTAMP('2001-01-01T00:00:00Z') "
    "OR A_CONTAINS(tags, ('a', 'b'))",
    "json": json.dumps(
        _op(
            "or",
            _op("not", _op("between", _PROPERTIES[0], 1, 2.5)),
            _op("in", _PROPERTIES[1], ["a", 1, {"date": "2000-01-01"}]),
            _op("t_after", _PROPERTIES[2], {"interval": ["2000-01-01", "2001-01-01T00:00:00Z"]}),
            _op("s_intersects", _PROPERTIES[3], POLYGON),
            _op("s_disjoint", {"bbox": [170, 0, -170, 5]}, _PROPERTIES[3]),
        )
    ),
}


@pytest.mark.parametrize("kind", FILTERS)
def test_cql2(tmp_path, kind):
    catalogue = Catalogue(Database(f"sqlite:///{tmp_path}/a.db"))
    properties = {"datetime": "2000-06-01T00:00:00Z", "n": 1, "word": "Landsat", "tags": ["a"]}
    with catalogue.database.begin() as connection:
        catalogue.add_items(connection, [{"id": "a", "collection": "b", "geometry": POLYGON, "properties": properties}])

    def read(files):
        text = files["filter"].decode(errors="replace")
        try:
            given = json.loads(text) if kind == "json" else text
        except (ValueError, RecursionError):
            given = text
        catalogue.search(Search(filter=given))

    fuzz({"filter": FILTERS[kind]}, read, 60)
    catalogue.database.engine.dispose()
