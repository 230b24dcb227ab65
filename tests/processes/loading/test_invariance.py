"""How a stack is laid out must not matter. The expected result is that of the plainest layout."""

import numpy as np
import pytest
import rasterio
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from rasterio.enums import ColorInterp

from isolume import processes
from tests.support.products import stored, values, write_raster
from tests.support.stacks import SHAPE, SIX, STORAGES, described, reflectance

FOUR = SIX[:4]
COLLAR = np.add.outer(np.arange(SHAPE[0]), np.arange(SHAPE[1])) < 14
TM, OLI = described("B1 B2 B3 B4 B5 B7"), described("B2 B3 B4 B5 B6 B7")


def write_variant(path, seed, order, fill, layer):
    """One date, with a collar that is declared in one of six ways, and perhaps a layer that flags nothing."""
    image = STORAGES["bytes"](reflectance(SIX) * (1 + seed / 10) + 0.02 * reflectance(SIX, seed + 5))
    image[:, 25:33, 30:40] += np.array([[[9]], [[14]], [[25]], [[2]], [[30]], [[35]]], "uint8") * seed
    image, names = image.astype("int16")[order], [list(TM)[index] for index in order]
    image[:, COLLAR] = {"tag": -9999, "zero tag": 0, "undeclared": 0}.get(fill, 77)
    if layer is not None:
        image = np.insert(image, layer, 5440, axis=0)
        names.insert(layer, "QA_PIXEL")
    if fill == "alpha":
        image, names = np.array([*image, ~COLLAR * 32767], "int16"), [*names, ""]
    write_raster(path, image, names=names, nodata={"tag": -9999, "zero tag": 0}.get(fill))
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=fill == "mask"), rasterio.open(path, "r+") as dataset:
        if fill == "alpha":
            dataset.colorinterp = [*dataset.colorinterp[:-1], ColorInterp.alpha]
        elif fill in ("mask", "msk"):
            dataset.write_mask(~COLLAR)
    return path


def outcome(folder, variants):
    before, after = (write_variant(folder / f"{seed}.tif", seed, *each) for seed, each in enumerate(variants))
    normalized = processes.run("ridge", data_dir=folder / "data", scenes=[before, after])["items"]["features"][1]
    change = processes.run("detect-change", data_dir=folder / "data", before=before, after=after)["item"]
    return np.array([*(values(normalized, name) for name in SIX), stored(change, "change")])


@pytest.fixture(scope="module")
def plain_outcome(tmp_path_factory):
    found = outcome(tmp_path_factory.mktemp("plain"), [(list(range(6)), "tag", None)] * 2)
    assert (found[-1, 26:32, 31:39] == 1).all() and (found[-1] == 255).sum() == COLLAR.sum()
    return found


VARIANTS = st.tuples(
    st.permutations(range(6)),
    st.sampled_from(["tag", "zero tag", "undeclared", "alpha", "mask", "msk"]),
    st.none() | st.integers(0, 6),
)


@settings(max_examples=12, phases=[Phase.generate])
@given(st.tuples(VARIANTS, VARIANTS))
def test_order_of_bands_extra_layers_and_the_form_of_fill_change_nothing(tmp_path_factory, plain_outcome, variants):
    """A normalized band is stored in steps of 1/64 DN or as floats, by its nodata; hence the tolerance."""
    np.testing.assert_allclose(outcome(tmp_path_factory.mktemp("variant"), variants), plain_outcome, atol=1 / 64)
