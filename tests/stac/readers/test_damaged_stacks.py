"""Seeded fuzzing of what the readers of stacks parse. Each case must open, or give a clear error."""

import json
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from isolume.core.errors import InputError
from isolume.stac.readers import describe, open_description
from isolume.stac.readers.summary import inspect
from tests.stac.readers.test_band_files import ARD_2, PLANET_BAND, PLANET_XML, write_bands
from tests.stac.readers.test_masks_and_vrt import DN, source, write_vrt
from tests.support.products import write_raster

ODD = ["", "0", "-1", "1e308", "1e-320", "nan", "inf", "99999999999", "x", "mask", "..", "0.5", "Float64", "é"]


def open_or_refuse(path):
    with suppress(InputError):
        json.dumps(inspect(description := describe(path)), allow_nan=False)
        scene = open_description(description)
        scene.read(next(scene.grid.window.split(64)))


def vrt(folder):
    write_raster(folder / "a.tif", DN)
    more = "<NODATA>0</NODATA><ScaleRatio>2</ScaleRatio><ScaleOffset>1</ScaleOffset>"
    tags = "<Description>B4</Description><NoDataValue>0</NoDataValue><Scale>1</Scale><Offset>0</Offset>"
    return write_vrt(folder / "a.vrt", [tags + source("a.tif", more=more), source("a.tif", 2)])


def planet(folder):
    write_raster(folder / "20230801_0f22_3B_AnalyticMS.tif", DN[:4].astype("uint16"))
    path = folder / "20230801_0f22_3B_AnalyticMS_metadata.xml"
    path.write_text(PLANET_XML.format("".join(PLANET_BAND.format(number, 2e-5) for number in range(1, 5))))
    return path


def ard(folder):
    write_bands(folder, ARD_2 + "_{}.tif", "SR_B2 SR_B3 SR_B4 SR_B5", "collection 2")
    fields = {"DATE_ACQUIRED": "2020-01-01", "SCENE_CENTER_TIME": "18:45:10Z", "SUN_ELEVATION": 30, "CLOUD_COVER": 3}
    body = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
    (path := folder / f"{ARD_2}.xml").write_text(
        f"<LANDSAT_ARD_METADATA_FILE><A>{body}</A></LANDSAT_ARD_METADATA_FILE>"
    )
    return path


@pytest.mark.parametrize("write", [vrt, planet, ard])
def test_each_value_of_a_document_replaced_by_odd_ones(tmp_path, write):
    path, rng = write(tmp_path), np.random.default_rng(0)
    text = path.read_text()
    assert open_description(describe(path)).read().values.any()
    for found in re.finditer(r'(?<=>)[^<>]+(?=</)|(?<==")[^"]+', text):
        for odd in rng.choice(ODD, 4, replace=False):
            path.write_text(text[: found.start()] + odd + text[found.end() :])
            open_or_refuse(path)


WORDS = "B4 B04 SR_B5 B8A B6 ST_B10 b1 red nir swir_3 QA_PIXEL SCL Fmask udm2 alpha SZA ndvi mask 665nm"
WORDS += " 2020 2021-01-01 LC08 S2A L2A"
TEXTS = st.lists(st.sampled_from([*WORDS.split(), "", "é", "İ", "("]), max_size=3).map("_".join)


@settings(max_examples=150)
@given(
    st.lists(TEXTS, min_size=1, max_size=5), TEXTS, st.sampled_from(["uint8", "int16", "float32"]), st.integers(0, 1)
)
def test_any_descriptions_and_any_name(tmp_path_factory, descriptions, name, dtype, factor):
    path = tmp_path_factory.mktemp("stack") / f"a_{name}.tif"
    open_or_refuse(write_raster(path, DN[: len(descriptions)].astype(dtype) * factor, names=descriptions))
