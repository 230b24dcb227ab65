"""Tracing strip by strip, against GDAL's tracing of the whole map and scipy's labelling."""

import numpy as np
import shapely
from hypothesis import given
from hypothesis import strategies as st
from rasterio import features
from scipy import ndimage

from isolume.core.change import outlines


def trace(values, rows, kinds=None, **options):
    strips = [(values[top:][:rows], None if kinds is None else kinds[top:][:rows]) for top in range(0, 40, rows)]
    found = list(outlines.trace_outlines([strip for strip in strips if strip[0].size], 4, **options))
    shapes = [
        shape
        for each in found
        for shape in shapely.from_ragged_array(
            shapely.GeometryType.POLYGON, each.corners.astype(float), (each.ring_offsets, each.patch_offsets)
        )
    ]
    patch_values, patch_kinds = ([x for each in found for x in getattr(each, key)] for key in ("values", "kinds"))
    return shapes, patch_values, patch_kinds, sum(each.cuts for each in found)


def noise(seed, share, shape=(30, 24)):
    return np.random.default_rng(seed).choice(np.int32([-1, 0, 5]), shape, p=[0.9 - share, share, 0.1])


@given(st.integers(0, 999), st.floats(0, 0.9), st.integers(1, 31), st.sampled_from([(30, 24), (1, 9), (9, 1)]))
def test_the_polygons_are_those_of_gdal(seed, share, rows, shape):
    values = noise(seed, share, shape)
    shapes, found, _, cuts = trace(values, rows)
    expected = [(shapely.geometry.shape(shape), value) for shape, value in features.shapes(values, values >= 0)]
    assert shapely.is_valid(shapes).all()
    assert cuts == 0
    assert sorted((shape.normalize().wkt, value) for shape, value in zip(shapes, found, strict=True)) == sorted(
        (shape.normalize().wkt, value) for shape, value in expected
    )


@given(st.integers(0, 999), st.integers(1, 12))
def test_a_patch_takes_its_commonest_kind(seed, rows):
    values = np.minimum(noise(seed, 0.45), 0)
    kinds = np.random.default_rng(seed + 1).integers(0, 4, values.shape)
    labels = ndimage.label(values == 0)[0]
    shapes, _, found, _ = trace(values, rows, kinds)
    for shape, kind in zip(shapes, found, strict=True):
        inside = shape.point_on_surface()
        assert kind == np.bincount(kinds[labels == labels[int(inside.y), int(inside.x)]]).argmax()


@given(st.integers(0, 999), st.integers(0, 200))
def test_cut_patches_still_cover_each_pixel_once(seed, limit):
    values = noise(seed, 0.75)
    shapes, found, _, cuts = trace(values, 3, max_open_sides=limit)
    assert cuts
    assert shapely.is_valid(shapes).all()
    assert shapely.area(shapes).sum() == np.sum(values >= 0)
    drawn = features.rasterize(zip(shapes, found, strict=True), values.shape, fill=-1, dtype="int32")
    np.testing.assert_array_equal(drawn, values)


def test_a_noisy_strip_is_taken_in_parts(monkeypatch):
    values = noise(0, 0.3)
    whole = trace(values, 30)[0]
    monkeypatch.setattr(outlines, "_MAX_SIDES_AT_ONCE", 100)
    assert len(list(outlines.trace_outlines([(values, None)]))) > 5
    assert sorted(shape.wkt for shape in trace(values, 30)[0]) == sorted(shape.wkt for shape in whole)


def test_a_map_with_no_patch_gives_nothing():
    assert trace(np.full((5, 5), -1), 2)[0] == []
