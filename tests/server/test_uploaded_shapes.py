"""A Shapefile sent to a real server as its separate files. It is written by GDAL round known pixels."""

import pyogrio.raw
import shapely

from tests.support.products import TRANSFORM


def test_a_shapefile_in_parts_is_an_area_and_a_mask(server, before, tmp_path):
    box = shapely.box(*TRANSFORM @ (40, 70), *TRANSFORM @ (80, 50))
    pyogrio.raw.write(tmp_path / "a.shp", shapely.to_wkb([box]), [], [], geometry_type="Polygon", crs="EPSG:32614")
    files = [("file", (path.name, path.read_bytes())) for path in tmp_path.glob("a.*")]
    upload = server.http.post("/uploads", files=files).json()
    results = server.run("dos1", scene=before, aoi=upload["href"], mask={"href": upload["href"]})
    assert results["item"]["properties"]["proj:shape"] == [20, 40]
    assert results["report"]["pixels"]["usable"] == 90 * 110 - 20 * 40
