"""Print the figures of docs/methods/change.md: change detection with its defaults, on cases with a known answer.

    python benchmarks/change_accuracy.py [PART …]

The parts are pairs, crops, mostly-burned, reliability, left-out, nothing, swap, methods and speed; by default all. Real
scenes are read from ISOLUME_TEST_DATA (default ../shared), as in the tests. CROP_SEED in the environment draws other
crops. `speed` builds whole scenes of about 1 GB under build/bench.
"""

import argparse
import os
import sys
import tempfile
import warnings
from functools import cache
from pathlib import Path
from statistics import mean, median

import numpy as np
from rasterio.errors import NotGeoreferencedWarning

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks import change_cases as cases
from benchmarks.change_cases import Case, Result, run
from benchmarks.change_left_out import left_out_kappas
from benchmarks.speed import ours, scenes
from benchmarks.speed.__main__ import SMALL, WHOLE, row
from isolume.core.change import Kind
from isolume.core.errors import MissingBandError

METHODS = ("detect-change", "irmad-change", "pca-change", "cva", "difference")
TARGETS = [kind.label for kind in Kind if kind is not Kind.OTHER]
CROPS_OF_A_PAIR, CROP_SEED = 6, int(os.environ.get("CROP_SEED", "3"))


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def spread(results: list[Result]) -> str:
    kappas = [result.kappa for result in results]
    return f"{mean(kappas):.3f} ({min(kappas):.2f} to {max(kappas):.2f})"


def of(results: list[Result], *starts: str) -> list[Result]:
    return [result for result in results if result.case.name.startswith(starts)]


@cache
def on_pairs(folder: Path) -> tuple[list[Result], list[Result]]:
    """With the defaults, and with the target that the labels mark."""
    labelled = [*cases.fires_and_floods(), cases.taizhou()]
    return [run(case, folder) for case in labelled], [run(case, folder, target=case.target) for case in labelled]


@cache
def on_crops(folder: Path) -> tuple[list[Result], list[Result], list[Result]]:
    """Likewise, and from the textbook start."""
    default, targeted, textbook = [], [], []
    for case in [*cases.fires_and_floods(), cases.taizhou(), cases.madeirinha()]:
        for crop in cases.crops(case, folder, CROPS_OF_A_PAIR, CROP_SEED):
            default.append(run(crop, folder))
            textbook.append(run(crop, folder, start="textbook"))
            targeted += [run(crop, folder, target=crop.target)] if crop.target else []
    return default, targeted, textbook


@cache
def on_burned_crops(folder: Path) -> tuple[list[Result], list[Result]]:
    """With the defaults and with `target=burn`, on crops of which 70 to 80% has burned."""
    fires = [case for case in cases.fires_and_floods() if case.target == "burn"]
    squares = (crop for case in fires for crop in cases.crops(case, folder, 3, CROP_SEED, (0.7, 0.8)))
    both = [(run(crop, folder), run(crop, folder, target="burn")) for crop in squares]
    return [plain for plain, _ in both], [aimed for _, aimed in both]


def pairs(folder: Path) -> None:
    default, targeted = on_pairs(folder)
    table("Pair", "Kappa", "Reliability", "Named as the label", "With `target`", "Reliability")
    for plain, aimed in zip(default, targeted, strict=True):
        found = plain.maps["kind"][(plain.case.truth == 1) & (plain.maps["change"] == 1)]
        named = (found == TARGETS.index(plain.case.target) + 1).mean()
        levels = plain.report["reliability"], aimed.report["reliability"]
        row(plain.case.name, plain.kappa, levels[0], f"{named:.0%}", aimed.kappa, levels[1])
    for title, starts in {"Fires": ["fire"], "Floods": ["flood"], "Fires and floods": ["f"], "All": [""]}.items():
        row(title, spread(of(default, *starts)), "", "", spread(of(targeted, *starts)), "")


def crops(folder: Path) -> None:
    default, targeted, textbook = on_crops(folder)
    table("Crops with 30 to 60% change", "Count", "Kappa", "`start=textbook`", "With `target`")
    for start in ("fire", "flood", "taizhou", "madeirinha", ""):
        figures = [spread(chosen) if (chosen := of(each, start)) else "" for each in (default, textbook, targeted)]
        row(start or "All", len(of(default, start)), *figures)


def mostly_burned(folder: Path) -> None:
    default, targeted = on_burned_crops(folder)
    table("Crops with 70 to 80% change", "Count", "Kappa", "With `target`")
    row("Fires", len(default), spread(default), spread(targeted))


def left_out(folder: Path) -> None:
    """Kappa with the main constants chosen on the other pairs."""
    labelled = cases.fires_and_floods()
    trials = {
        "Fires and floods": (labelled, "any"),
        "Their crops": ((x for case in labelled for x in cases.crops(case, folder, CROPS_OF_A_PAIR, CROP_SEED)), "any"),
        **{f"`target={x}`": ([case for case in labelled if case.target == x], x) for x in ("burn", "water-gain")},
    }
    table("Each pair left out", "Pairs", "Kappa")
    for title, (chosen, target) in trials.items():
        kappas = left_out_kappas(chosen, target).values()
        row(title, len(kappas), f"{mean(kappas):.3f} ({min(kappas):.2f} to {max(kappas):.2f})")


def reliability(folder: Path) -> None:
    results = [
        result for each in (*on_pairs(folder), *on_crops(folder)[:2], *on_burned_crops(folder)) for result in each
    ]
    table("Reliability", "Maps", "Kappa", "Under 0.4")
    for level in ("high", "medium", "low"):
        if rated := [result for result in results if result.report["reliability"] == level]:
            row(level, len(rated), spread(rated), sum(result.kappa < 0.4 for result in rated))


def nothing(folder: Path) -> None:
    """The share that each target maps where nothing happened, and where one thing did."""

    def share(case: Case, target: str) -> str:
        try:
            return f"{run(case, folder, target=target).report['changed_share']:.2%}"
        except MissingBandError:
            return "no band"

    table("Mapped share", *(f"`{target}`" for target in ("any", *TARGETS)))
    for source in (cases.copies(folder), cases.fires_and_floods(), [cases.taizhou()]):
        for case in source:
            row(case.name, *(share(case, target) for target in ("any", *TARGETS)))


def swap(folder: Path) -> None:
    """The share of the pixels on which a map differs from its mirror with the dates swapped."""
    table("Differs when swapped", "Change", "Water gain and loss", "Vegetation gain and loss")
    for case in [*cases.fires_and_floods(), cases.taizhou()]:
        back = Case(case.name, case.after, case.before, case.truth)
        mirrors = [("any", "any"), ("water-gain", "water-loss"), ("vegetation-loss", "vegetation-gain")]
        maps = [(run(case, folder, target=one), run(back, folder, target=other)) for one, other in mirrors]
        row(case.name, *(f"{np.mean(a.maps['change'] != b.maps['change']):.2%}" for a, b in maps))


def methods(folder: Path) -> None:
    """Kappa where the map has data, or the mapped share where nothing changed. † marks a result with a warning."""

    def score(result: Result) -> str:
        share = result.report["changed_share"]
        figure = f"{result.kappa_where_mapped:.3f}" if result.case.truth.any() else f"{share:.3%}"
        return figure + " †" * bool(result.report["warnings"])

    table("Case", *(f"`{method}`" for method in METHODS))
    means = (mean(run(case, folder, method).kappa for case in cases.fires_and_floods()) for method in METHODS)
    row("Fires and floods, mean", *(f"{figure:.3f}" for figure in means))
    for source in ([cases.taizhou()], cases.copies(folder), cases.simulated(folder)):
        for case in source:
            row(case.name, *(score(run(case, folder, method)) for method in METHODS))


def speed(_: Path) -> None:
    """Three rounds on a warm server, as in benchmarks/speed."""
    folder = Path("build/bench").resolve()
    requests, jobs = ours.requests(scenes.build(folder, WHOLE, 8)), ("dos3", "detect-change")
    with ours.warm_server(folder, scenes.build(folder, SMALL, 8)) as server:
        rounds = [[ours.measure(server, job, requests[job])[:2] for job in jobs] for _ in range(3)]
        ours.discard_rasters(server)
    dos3, detect = (median(each[job][0] for each in rounds) for job in (0, 1))
    table("A whole scene", "Seconds", "× `dos3`", "MiB")
    row("`detect-change`", detect, detect / dos3, round(max(each[1][1] for each in rounds)))


def main() -> None:
    functions = (pairs, crops, mostly_burned, reliability, left_out, nothing, swap, methods, speed)
    parts = {part.__name__.replace("_", "-"): part for part in functions}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", choices=parts, metavar="PART")
    warnings.simplefilter("ignore", NotGeoreferencedWarning)
    with tempfile.TemporaryDirectory() as folder:
        for name in parser.parse_args().parts or parts:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
