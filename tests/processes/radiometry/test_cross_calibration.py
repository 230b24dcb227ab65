"""Expected values are worked here from Paolini's tables 1 and 2 and eqs. 1–6, and Roy's table 2."""

import numpy as np
import pytest

from isolume.core.errors import InputError
from tests.support.products import DARK_DN, textured_dn, values, warning_codes, write_tm


def landsat(tmp_path, name, spacecraft, sensor):
    folder = write_tm(tmp_path / name)
    mtl = folder / f"{name}_MTL.txt"
    mtl.write_text(mtl.read_text().replace("LANDSAT_5", spacecraft).replace('"TM"', f'"{sensor}"'))
    return folder


def test_tm_becomes_etm_dn_with_its_calibration(run, tmp_path, validate_item):
    results = run("cross-calibrate", scene=write_tm(tmp_path / "tm"))
    item, dn = results["item"], 1.3017 * textured_dn()[5] + 7.6568
    validate_item(item)
    assert values(item, "swir22") == pytest.approx(dn, abs=0.01)
    assert values(run("radiance", scene=item["id"])["item"], "swir22") == pytest.approx(0.043 * dn - 0.35, abs=1e-3)
    [warning] = results["report"]["warnings"]
    assert warning["code"] == "calibration-contradicts-table" and "swir22 by -15%" in warning["message"]
    with pytest.raises(InputError, match="already"):
        run("cross-calibrate", scene=item["id"], target="etm+")


def test_roy_goes_both_ways(run, tmp_path):
    product = landsat(tmp_path, "etm", "LANDSAT_7", "ETM")
    surface = run("dos1", scene=product)["item"]
    nir = values(surface, "nir")
    oli = run("cross-calibrate", scene=surface["id"])["item"]
    assert values(oli, "nir") == pytest.approx(0.8462 * nir + 0.0412, abs=1e-4)
    back = run("cross-calibrate", scene=oli["id"])["item"]
    assert values(back, "nir") == pytest.approx(0.8339 * values(oli, "nir") + 0.0448, abs=1e-4)
    there = run("cross-calibrate", scene=surface["id"], regression="rma", target="landsat-8")["item"]
    assert values(there, "nir") == pytest.approx(1.0073 * nir - 0.0021, abs=1e-4)
    assert values(run("cross-calibrate", scene=there["id"], regression="rma")["item"], "nir") == pytest.approx(
        nir, abs=2e-4
    )
    with pytest.raises(InputError, match="surface reflectance"):
        run("cross-calibrate", scene=product)


def test_vogelmann_dos3_follows_the_papers_equations(run, tmp_path):
    results = run("vogelmann-dos3", scene=write_tm(tmp_path / "tm"), dark_values=list(DARK_DN))
    radiance = 0.795 * (1.7731 * np.append(textured_dn()[1], DARK_DN[1]) + 4.7289) - 6.4
    depth = 0.008569 * 0.56**-4 * (1 + 0.0113 * 0.56**-2 + 0.00013 * 0.56**-4)
    cos, distance = np.sin(np.radians(55)), 1.0167  # on 4 July
    white = 1856 * cos * np.exp(-depth / cos) / (np.pi * distance**2)
    expected = (radiance[:-1] - (radiance[-1] - 0.01 * white)) / white
    assert values(results["item"], "green").ravel() == pytest.approx(expected, abs=2e-4)


def test_etm_keeps_its_own_gains_in_vogelmann_dos3(run, tmp_path):
    results = run("vogelmann-dos3", scene=landsat(tmp_path, "etm", "LANDSAT_7", "ETM"))
    assert results["report"]["bands"]["green"]["radiance_gain"] == pytest.approx((365 + 2.84) / 254)
    assert "calibration-contradicts-table" not in warning_codes(results)
