import numpy as np

from isolume.core.quality import Quality
from isolume.stac.readers import open_scene
from tests.support.clouds import add_clouds, ground, write_cloudy_tm


def test_a_virtual_item_has_the_flags_of_a_stored_one(run, tmp_path):
    image = ground()
    add_clouds(image)
    scene = write_cloudy_tm(tmp_path / "tm", image)
    for method in ("product", "auto"):
        written, virtual = (
            run("radiance", scene=scene, storage=x, cloud_method=method)["item"] for x in ("cog", "virtual")
        )
        flags = open_scene(written).read().flags
        assert (flags & Quality.SHADOW).any() == (method == "auto")
        np.testing.assert_array_equal(open_scene(virtual).read().flags, flags)
    again = run("toa-reflectance", scene=virtual["id"], storage="virtual")["item"]
    np.testing.assert_array_equal(open_scene(again).read().flags, flags)
