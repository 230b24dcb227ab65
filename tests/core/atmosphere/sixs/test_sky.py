import pytest

from isolume.core.atmosphere.response import Response
from isolume.core.atmosphere.sixs.case import Conditions
from isolume.core.atmosphere.sixs.sky import Sky
from isolume.core.atmosphere.transfer import Transfer


class Echo:
    """A solver whose result tells what it was asked."""

    def run(self, cases):
        return [Transfer(case.aot550, case.response.start_um, case.conditions.elevation) for case in cases]


SKY = Sky(Echo(), Conditions(30), {"blue": Response(0.5, (1.0,), ""), "nir": Response(0.8, (1.0,), "")})


def test_each_band_gets_its_own_runs():
    assert SKY.at(0.3, ["nir"]) == {"nir": Transfer(0.3, 0.8, 0)}
    assert SKY.tables(["blue", "nir"])["nir"].transfers == [Transfer(aot, 0.8, 0) for aot in (0, 0.2, 0.5)]
    assert SKY.over_elevation(["blue"], 101, 899)["blue"].transfers == [Transfer(0, 0.5, h) for h in (100, 500, 900)]


@pytest.mark.parametrize(("needed", "top"), [(0.1, 0.5), (0.5, 0.9), (1.0, 1.4), (5, 2)])
def test_tables_grow_only_until_the_solution_is_inside(needed, top):
    assert SKY.search(["blue"], lambda _: needed)["blue"].nodes[-1] == top
