"""The order of the input cards is that of the 6S manual."""

from dataclasses import replace

import pytest
from pytest import approx

from isolume.core.atmosphere.response import Response
from isolume.core.atmosphere.sixs.case import Case, Conditions, standard_atmosphere
from isolume.core.atmosphere.transfer import Transfer

BAND = Response(0.5, (0.5, 1.0), "")
LISTING = """
*      global gas. trans. :     0.98000        0.99000        0.90000         *
*      total  sca.   "    :     0.80000        0.90000        0.80000         *
*           direct solar irr.    atm. diffuse irr.    environment  irr        *
*               500.000              200.000               10.000             *
*                   int. funct filter (in mic)              int. sol. spect (in w/m2)  *
*                             0.0500000                               100.000  *
*       coefficients xa xb xc                 :  0.00300  0.10000  0.15000    *
"""


def test_the_deck_has_each_card_in_order():
    deck = Case(Conditions(35.04, 10, 120, 1500, "tropical", "urban"), BAND, 0.25).deck()
    assert deck.splitlines() == [
        "0",
        "35.0 0 10.0 120 4 4",
        "1",
        "3",
        "0",
        "0.250",
        "-1.50",
        "-1000",
        "1",
        "0.5000 0.5025",
        "0.5",
        "1.0",
        "0",
        "0",
        "0",
        "0.1",
        "0",
        "-0.2",
    ]


def test_measured_vapour_no_aerosol_and_a_curve_of_6s_itself():
    deck = Case(Conditions(35, 0, 120, -50, water_vapour=1.5), replace(BAND, sixs_filter=31), 0).deck()
    assert deck.splitlines()[1:9] == ["35.0 0 0.0 0 4 4", "8", "1.50 0.3", "0", "-1", "0.00", "-1000", "31"]
    with pytest.raises(ValueError, match="above the horizon"):
        Case(Conditions(90), BAND, 0).deck()


def test_a_listing_is_read():
    case = Case(Conditions(60), BAND, 0.2)
    assert list(vars(case.parse(LISTING)).values()) == approx([0.072, 0.72, 0.15, 0.9, 0.2])
    with pytest.raises(ValueError, match="incomplete"):
        case.parse(LISTING[:300])


@pytest.mark.parametrize(
    ("latitude", "month", "expected"),
    [
        (-23, 1, "tropical"),
        (24, 5, "midlatitude-summer"),
        (52, 4, "midlatitude-winter"),
        (-40, 10, "midlatitude-winter"),
        (-53, 11, "subarctic-summer"),
        (70, 11, "subarctic-winter"),
    ],
)
def test_the_profile_follows_place_and_season(latitude, month, expected):
    assert standard_atmosphere(latitude, month) == expected


def test_the_codes_of_profiles_and_aerosols_are_the_manuals():
    def cards(**given):
        return Case(Conditions(30, **given), BAND, 0.001).deck().splitlines()

    assert cards()[1:7] == ["30.0 0 0.0 0 4 4", "6", "1", "0", "0.001", "-0.00"]
    profiles = [f"{zone}-{season}" for zone in ("midlatitude", "subarctic") for season in ("summer", "winter")]
    assert [cards(atmosphere=name)[2] for name in profiles] == ["2", "3", "4", "5"]
    assert [cards(aerosol=name)[3] for name in ("maritime", "desert", "biomass-burning")] == ["2", "5", "6"]


def test_an_opaque_band_needs_no_coefficients():
    assert Case(Conditions(60), BAND, 0.2).parse(LISTING[:200].replace("0.90000 ", "0.00100 ", 1)) == Transfer(
        0, 0.0008, 0, 0.001
    )
