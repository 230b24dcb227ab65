import numpy as np
import pytest
from pytest import approx

from isolume.core.errors import AssumptionError, InputError
from isolume.core.normalization.checks import Problem
from isolume.core.normalization.images import normalize
from tests.support.arrays import GAINS, gains_of, planted_pair, texture


def images(changed=0.0):
    return [date.reshape(3, 50, 60) for date in planted_pair(changed=changed)]


@pytest.mark.parametrize(
    ("method", "changed", "options"),
    [
        ("ridge", 0.3, {}),
        ("irmad-normalize", 0.3, {}),
        ("mdps", 0.3, {"axis": "robust"}),
        ("du-pif", 0, {}),
        ("histogram-match", 0, {}),
        ("pif-regression", 0.3, {"pifs": np.arange(3000).reshape(50, 60) > 2900}),
    ],
)
def test_each_method_brings_a_date_to_its_reference(method, changed, options):
    values, target = images(changed)
    before = values.copy()
    found = normalize([values, target], method, reference=1, **options)
    assert found.verdict == "passed" and list(found.judgements) == [0] and np.array_equal(values, before)
    assert np.abs(found.values[0] - target)[:, 15:].mean() < 0.7 and np.array_equal(found.values[1], np.float32(target))


def test_masked_and_unusable_pixels_stay_out_of_the_fit():
    values, target = images(0.4)
    masked = np.ma.array(values, mask=np.broadcast_to((np.arange(50) < 10)[:, None], values.shape))
    found = normalize([target, masked], "mdps", usable=np.arange(3000).reshape(50, 60) // 600 != 1)
    assert gains_of(found.fits[1]) == approx(GAINS, rel=0.01)
    assert np.isnan(found.values[1, :, :10]).all() and np.isfinite(found.values[1, :, 10:]).all()


def test_very_many_pifs_are_shared_between_the_fit_and_the_verdict():
    found = normalize(images(), "pif-regression", pifs=np.ones((50, 60), bool))
    assert found.verdict == "passed" and found.fits[1][0].pifs == approx(2100, rel=0.03)


def test_the_worst_date_gives_the_verdict_and_a_falling_band_is_left():
    values, target = images()
    falling = values * [[[-1]], [[1]], [[1]]]
    found = normalize([target, values, falling])
    assert (found.judgements[1].verdict, found.verdict) == ("passed", "failed")
    assert Problem.NEGATIVE_GAIN in found.judgements[2].problems and np.array_equal(
        found.values[2, 0], np.float32(falling[0])
    )


@pytest.mark.parametrize(
    ("dates", "options", "cause"),
    [
        (images()[:1], {}, "dates: give two or more"),
        ([np.ones((9, 9))] * 2, {}, "dates: give two"),
        ([np.ones((1, 9, 9)), np.ones((1, 9, 8))], {}, "dates: give two"),
        (images(), {"method": "magic"}, "method: 'magic'"),
        (images(), {"reference": 2}, "reference: there are 2"),
        (images(), {"usable": np.ones(3)}, "usable: expected"),
        (images(), {"method": "pif-regression"}, "pifs: give a mask"),
        (images(), {"pifs": np.ones((50, 60))}, "pifs: give a mask"),
        (images(), {"usable": np.zeros((50, 60))}, "only 0 pixels"),
        ([images()[0], -images()[1]], {}, r"dates\[1\]: no band can be normalized"),
    ],
)
def test_bad_input_is_named(dates, options, cause):
    with pytest.raises(InputError, match=cause):
        normalize(dates, **options)


def test_the_fit_uses_only_what_is_not_held_out():
    assert normalize(images(), "mdps", radius=50).fits[1][0].pifs == approx(2100, rel=0.03)
    assert normalize(images()).fits[1][0].pifs == approx(0.975 * 2100, rel=0.03)


def test_a_large_image_is_fitted_on_a_sample():
    first = np.random.default_rng(0).uniform(10, 90, (1, 600, 600))
    assert normalize([first, 2 * first], "mdps", radius=50).fits[1][0].pifs == approx(0.7 * 300**2, rel=0.01)


def test_pairs_need_no_pixel_that_is_clear_on_all_dates():
    (values, target), usable = images(), np.ones((3, 50, 60), bool)
    usable[1, :25], usable[2, 25:] = False, False
    assert normalize([target, values, values], usable=usable).verdict == "passed"
    with pytest.raises(AssumptionError, match="only 0 pixels"):
        normalize([target, values, values], "mdps", usable=usable)


def test_a_fit_that_makes_things_worse_fails():
    target = images()[1]
    values, pifs = target + texture(target.shape, scale=0) / 2, np.arange(3000).reshape(50, 60) < 300
    values[:, pifs] += 30
    assert Problem.WORSE_THAN_INPUT in normalize([target, values], "pif-regression", pifs=pifs).judgements[1].problems
