"""The MTL parser, on generated documents whose content is known."""

import json
import time
from datetime import UTC, datetime
from xml.sax.saxutils import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.errors import InputError, UnreadableProductError
from isolume.stac.readers import describe
from isolume.stac.readers.landsat.mtl import parse_mtl
from isolume.stac.readers.landsat.product import describe_mtl
from tests.support.products import write_tm

ROOT = "LANDSAT_METADATA_FILE"
names = st.from_regex(r"K[A-Z0-9_]{0,12}", fullmatch=True)
texts = st.text("abcXYZ 019=<&/.-é", max_size=20).map(str.strip)
values = texts | st.floats(allow_nan=False, allow_infinity=False).map(repr)
documents = st.dictionaries(names, st.dictionaries(names, values, min_size=1, max_size=5), min_size=1, max_size=4)


def as_odl(groups, newline="\n", indent="  "):
    lines = [f"GROUP = {ROOT}"]
    for group, keys in groups.items():
        lines += [f"GROUP = {group}", *(f'{indent}{k} = "{v}"' for k, v in keys.items()), f"END_GROUP = {group}"]
    return newline.join([*lines, f"END_GROUP = {ROOT}", "END"])


def as_xml(groups):
    inner = "".join(
        f"<{g}>{''.join(f'<{k}>{escape(v)}</{k}>' for k, v in keys.items())}</{g}>" for g, keys in groups.items()
    )
    return f'<?xml version="1.0" encoding="UTF-8"?><{ROOT}>{inner}</{ROOT}>'


@given(
    documents,
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", "\t", "    "]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.integers(0, 50),
)
def test_every_form_gives_back_what_was_written(groups, newline, indent, encoding, padding):
    for text in (as_odl(groups, newline, indent), as_xml(groups), json.dumps({ROOT: groups})):
        assert parse_mtl(text.encode(encoding) + b"\0\0" * padding, "x").groups == groups


@given(values.filter(bool), values.filter(bool))
def test_a_repeated_key_is_told_by_its_group(first, second):
    mtl = parse_mtl(as_odl({"LEVEL2_A": {"KEY": first}, "LEVEL1_A": {"KEY": second}}).encode(), "x")
    assert (mtl.without("LEVEL1_").text("KEY"), mtl.without("LEVEL2_").text("KEY")) == (first, second)


@given(documents, st.data())
def test_a_file_that_is_cut_off_is_refused(groups, data):
    for text, spare in ((as_odl(groups), len(f"END_GROUP = {ROOT}\nEND")), (as_xml(groups), 1)):
        with pytest.raises(UnreadableProductError):
            parse_mtl(text[: data.draw(st.integers(30, len(text) - spare))].encode(), "x")


KEYS = ["DATE_ACQUIRED", "SCENE_CENTER_TIME", "SUN_ELEVATION", "ROLL_ANGLE", "COLLECTION_NUMBER", "EARTH_SUN_DISTANCE"]
KEYS += [f"{key}_BAND_1" for key in ("RADIANCE_MAXIMUM", "RADIANCE_MULT", "REFLECTANCE_MULT", "QUANTIZE_CAL_MAX")]


@given(st.dictionaries(st.sampled_from(KEYS), texts | st.sampled_from(["0", "-1", "nan", "NULL", "1e99"])), st.binary())
def test_nonsense_is_an_input_error_or_is_read(changes, noise):
    usual = {"SPACECRAFT_ID": "LANDSAT_5", "SENSOR_ID": "TM", "DATE_ACQUIRED": "1990-01-01", "FILE_NAME_BAND_1": "a"}
    for data in (as_odl({"G": usual | changes}).encode(), noise):
        try:
            assert describe_mtl(parse_mtl(data, "x"), lambda name: None).metadata.platform == "landsat-5"
        except InputError as error:
            assert "x" in error.message


def test_scene_time_is_utc_in_any_zone(tmp_path, monkeypatch):
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", "NZST-12")
            time.tzset()
            mtl = write_tm(tmp_path / "tm") / "tm_MTL.txt"
            mtl.write_text(mtl.read_text().replace("1234567Z", "0"))
            assert describe(mtl).metadata.datetime == datetime(1995, 7, 4, 16, 30, tzinfo=UTC)
    finally:
        time.tzset()
