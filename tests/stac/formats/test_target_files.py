"""Target and spectrum files as people save them. Expected values are planted."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.atmosphere.response import band_response
from isolume.core.errors import InputError
from isolume.core.targets.spectrum import make_spectrum
from isolume.stac.access import Access
from isolume.stac.formats.targets import read_targets, targets_on
from isolume.stac.formats.targets.fields import to_period
from isolume.stac.formats.targets.spectra import read_spectrum

RED = band_response(None, None, 0.66, 0.06)
NM = range(400, 1001, 10)


def rows(template, wavelength=1, value=1):
    """A ramp of reflectance = wavelength in µm / 2, so 0.33 in RED."""
    return "\n".join(template.format(f"{nm * wavelength:g}", f"{nm / 2000 * value:g}") for nm in NM) + "\n"


def read(text, unit=None):
    return read_targets(text, Access(), lambda key: key if key in ("red", "nir") else None, unit)[0]


SPECTRA = {
    "csv": ("wavelength,reflectance\n" + rows("{},{}")).encode(),
    "bare µm, percent": rows("{}  {}", 0.001, 100).encode(),
    "spreadsheet": ("Quarry;\n;\nλ (µm);Reflektanz (%)\n" + rows("{};{};", 0.001, 100))
    .replace(".", ",")
    .replace("\n", "\r\n")
    .encode("utf-16"),
    "percent cells": ("nm,r\n" + rows('"{}","{}%"', 1, 100)).encode("utf-8-sig"),
    "asd": (
        "Integration time: 17\nChannel 1 wavelength = 400 step = 10\n\nWavelength\tq.asd\n" + rows("{}\t {} ")
    ).encode(),
    "sed": (
        "Temperature (C): 25.1,8.2\nData:\nWvl\tRad. (Ref.)\tRad. (Target)\tReflect. %\n"
        + rows("{}\t9.5\t3.1\t{}", 1, 100)
    ).encode(),
    "sig": (
        "/*** Spectra Vista SIG Data ***/\ntemp= 25.1, 8.2, -5\ndata= \n" + rows("{}  950.1  310.4  {}", 1, 100)
    ).encode(),
    "thousands": ("nm;r\n" + rows("{};{}") + "1 010;0.5\n1.020;0.5\n").encode(),
    "a column a target": ("nm,road,Quarry\n" + rows("{},0.1,{}")).encode(),
    "noise and no data": (rows("{},{}") + "1010,NaN\n1020,-1.23e34\n1400,7.5\n1410,-3\n").encode(),
}


@pytest.mark.parametrize("kind", SPECTRA)
def test_spectrum_files(tmp_path, kind):
    (tmp_path / "q.txt").write_bytes(SPECTRA[kind])
    spectrum = read_spectrum("q.txt", "quarry", str(tmp_path / "targets.csv"), Access(), None)
    assert spectrum.seen_by(RED) == pytest.approx(0.33, abs=1e-4)
    assert spectrum.seen_by(band_response(None, None, 1.65, 0.2)) is None


@pytest.mark.parametrize(
    "inline",
    [[[600, 0.3], [700, 0.35]], {"wavelength_um": [0.6, 0.7], "reflectance": [30, 35]}, {"700": 0.35, "600": 0.3}],
)
def test_inline_spectra(inline):
    assert read_spectrum(inline, "q", None, Access(), None).seen_by(RED) == pytest.approx(0.33, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rows("{},{}", 1, 3), "ambiguous"),
        (rows("{},{}", 1, 10000), "no reflectance"),
        (rows("{},{}", 10), "neither nm nor µm"),
        (rows("{},0.1,{}"), "ambiguous which"),
        (rows("{},{}").replace("0.33\n", "O.33\n"), "line 27"),
        ("nm,r\n390,#DIV/0!\n" + rows("{},{}"), "line 2"),
        ("just\nwords", "no spectrum"),
    ],
    ids=range(7),
)
def test_bad_spectra(text, message):
    with pytest.raises(InputError, match=message):
        read_spectrum(text, "q", None, Access(), None)


@given(st.floats(0.03, 0.99), st.sampled_from([1, 1000]), st.sampled_from([1, 100]))
def test_grey_is_grey_in_any_unit_and_band(grey, per_um, per_one):
    spectrum = make_spectrum(np.linspace(0.35, 2.5, 200) * per_um, np.full(200, grey * per_one), None, "it")
    assert spectrum.seen_by(band_response("landsat-8", "oli", 2.2, 0.2)) == pytest.approx(grey)


@pytest.mark.parametrize(
    "text",
    [
        "name,lon,lat,red,nir\nq,10,50,0.3,0.45",
        "Name;Lon;Lat;Red;NIR\nq;10,0;50,0;30;45,0",
        "name,lon,lat,red (%),nir (%)\nq,10,50,30,45",
        "name,lon,lat,reflectance_red,reflectance_nir\nq,10,50,30%,45%",
    ],
)
def test_band_values(text):
    assert read(text)[0].bands == pytest.approx({"red": 0.3, "nir": 0.45})


@pytest.mark.parametrize("body", ["q,10,50,1.2,1.4", "q,10,50,30,45\nlake,10,50,0.9,0.5"])
def test_an_ambiguous_unit_must_be_stated(body):
    with pytest.raises(InputError, match=r"ambiguous.*reflectance_unit"):
        read(f"name,lon,lat,red,nir\n{body}")
    assert read(f"name,lon,lat,red,nir\n{body}", "percent")[-1].bands["red"] < 0.013


def test_a_target_may_move_and_keep_its_reflectance():
    targets = read("name,lon,lat,date,red\nq,10,50,,0.3\nq,11,50,1987/1990,\nq,12,50,1988-07-01,\nroad,9,50,2003,0.1")

    def places(*day):
        return [(x.place.geometries[0].x, x.bands["red"]) for x in targets_on(targets, date(*day))]

    assert places(1987, 1, 1) == [(11, 0.3)]
    assert places(1988, 7, 1) == [(12, 0.3)]
    assert places(2003, 10, 15) == [(10, 0.3), (9, 0.1)]
    with pytest.raises(InputError, match="no target holds on 1999-02-12"):
        targets_on(targets[1:], date(1999, 2, 12))


@pytest.mark.parametrize(
    "text", ["2003-10-15", "2003-10-15T08:00:00Z", "2003/10/15", "15.10.2003", "10/15/2003", "15 Oct 2003", "20031015"]
)
def test_dates(text):
    assert to_period(text, "it") == (date(2003, 10, 15),) * 2


@pytest.mark.parametrize("text", ["01/02/2003", "379090", "2003-13-01", "soon", "15/10/03"])
def test_bad_dates(text):
    with pytest.raises(InputError, match="YYYY-MM-DD"):
        to_period(text, "it")
