"""Each warning comes with its planted cause, and stays away from like scenes without it."""

from affine import Affine

from tests.support import classes as planted
from tests.support.products import TRANSFORM, textured_dn, write_tm
from tests.support.warning_codes import assert_warns


def test_pairs_that_are_probably_a_mistake(run, tmp_path):
    def compare(before, after):
        return run("cva", before=before, after=after, threshold=20)

    old, new = write_tm(tmp_path / "old"), write_tm(tmp_path / "new", date="1999-07-04")
    sound = compare(old, new)
    assert_warns("same-scene", compare(old, old), sound)
    assert_warns("dates-reversed", compare(new, old), sound, "`before` (1999-07-04)")
    corner = write_tm(tmp_path / "corner", textured_dn()[:, 60:, 80:], transform=TRANSFORM @ Affine.translation(80, 60))
    assert_warns("small-overlap", compare(old, corner), sound, "9.1%")


def test_a_scene_that_is_mostly_masked(run, tmp_path):
    scene = write_tm(tmp_path / "tm")
    most, some = (run("dos1", scene=scene, mask=planted.box("", 90 - rows, 0, rows, 110)) for rows in (54, 36))
    assert_warns("mostly-excluded", most, some, "60%")
