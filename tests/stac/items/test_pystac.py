"""pystac objects into and out of the Python interface. The pixels are planted."""

import numpy as np
import pystac
import pytest
import xarray

from isolume.core.errors import InputError
from isolume.stac import open_scene, to_pystac
from isolume.stac.items.pystac_objects import from_pystac
from tests.support.products import textured_dn, write_tm


@pytest.fixture
def ingested(run, tmp_path):
    dates = [write_tm(tmp_path / year, date=f"{year}-07-04") for year in ("1995", "1996")]
    return [run("ingest", scene=date) for date in dates]


def test_a_result_is_an_item_whose_links_and_assets_open(ingested):
    item = to_pystac(ingested[0])
    assert [parent.collection_id for parent in item.get_stac_objects("derived_from")] == ["sources"]
    np.testing.assert_array_equal(open_scene(item).read().values, textured_dn())
    np.testing.assert_array_equal(open_scene(from_pystac(item.assets["red"])).read().values[0], textured_dn()[2])


def test_a_catalogue_stands_for_its_items(run, ingested):
    catalogue = pystac.Catalog("mine", "Two dates.")
    catalogue.add_items(map(to_pystac, ingested))
    results = to_pystac(run("histogram-match", scenes=from_pystac(catalogue)))
    assert [item.datetime.year for item in results] == [1995, 1996]


def test_what_is_no_item_is_named(run):
    with pytest.raises(InputError, match="only a report"):
        to_pystac(run("qd-index", slopes=[1.0, 1.1]))
    with pytest.raises(InputError, match="Dataset cannot be an input"):
        from_pystac(xarray.Dataset())
