"""The tables of docs/methods/normalization.md: every method on real scenes, and Paolini's three on a simulation.

    python benchmarks/compare_normalization.py [--update]

Real scenes are found through ISOLUME_TEST_DATA. With --update, the tables in the page are rewritten.
"""

import os
import re
import sys
import tempfile
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import rasterio

from isolume import processes
from isolume.core.errors import InputError
from isolume.core.normalization.qd import date_pairs, qd_index
from isolume.core.simulation.acquisition import CLEAR_JULY, HAZY_AUGUST, acquire
from isolume.core.simulation.landscape import clear_forest, simulate_landscape
from isolume.core.simulation.terrain import simulate_terrain
from isolume.core.statistics.lines import orthogonal_line
from isolume.stac import open_scene
from isolume.stac.simulation.landsat import write_product

ROOT = Path(__file__).parents[1]
SCENES = Path(os.environ.get("ISOLUME_TEST_DATA") or ROOT.parent / "shared") / "data/scenes"
PAGE = ROOT / "docs/methods/normalization.md"
METHODS: dict[str, tuple[str, dict[str, Any]]] = {
    "`irmad-normalize`": ("irmad-normalize", {}),
    "`ridge`": ("ridge", {}),
    "`mdps`": ("mdps", {}),
    "`mdps`, robust axis": ("mdps", {"axis": "robust"}),
    "`du-pif`": ("du-pif", {}),
    "`vogelmann-du`": ("vogelmann-du", {}),
    "`hall-rectification`": ("hall-rectification", {}),
    "`histogram-match`": ("histogram-match", {}),
    "`ordinal`": ("ordinal", {}),
    "`pif-regression`, least squares": ("pif-regression", {"regression": "least-squares"}),
    "`vogelmann-dos3`": ("normalize-series", {"method": "vogelmann-dos3"}),
}
# Each set's files, and its clearest date.
SETS = {
    "Taizhou": ("taizhou-change/2*.tif", 0),
    "Marburg": ("marburg-etm-oli/L*", 1),
    "Montana": ("montana-tm-etm-oli/L*", 0),
    "Nebraska": ("nebraska-etm-2001/L*", 0),
    "Pennsylvania": ("pennsylvania-etm-2002/2002-??-??.tif", 0),
}


def pixels(scene: Any) -> np.ndarray:
    return open_scene(scene).read().values.astype(float)


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def mean_qd(report: dict[str, Any], key: str) -> float:
    return float(np.mean([np.nan if band[key] is None else band[key] for band in report["bands"].values()]))


def real_table(folder: Path) -> str:
    with rasterio.open(SCENES / "taizhou-change/truth.tif") as truth:
        unchanged = truth.read(1) == 0

    def labelled_rmse(dates: list[Any]) -> str:
        return f"{np.sqrt(np.mean(np.square(pixels(dates[0]) - pixels(dates[1]))[:, unchanged])):.2f}"

    inputs = {name: (sorted(SCENES.glob(pattern)), reference) for name, (pattern, reference) in SETS.items()}
    found = {
        name: processes.run("irmad-normalize", data_dir=folder, scenes=dates, reference=reference)
        for name, (dates, reference) in inputs.items()
    }
    before = [f"{mean_qd(results['report'], 'qd_before'):.3g}" for results in found.values()]
    rows = [["None", labelled_rmse(inputs["Taizhou"][0]), *before]]
    for label, (process, options) in METHODS.items():
        row = [label, "–"]
        for name, (dates, reference) in inputs.items():
            if process == "pif-regression":
                options = options | {"pifs": found[name]["items"]["features"][reference]["assets"]["pifs"]["href"]}
            try:
                results = processes.run(process, data_dir=folder, scenes=dates, reference=reference, **options)
            except InputError:
                row.append("refused")
                continue
            items, report = results["items"]["features"], results["report"]
            if process == "normalize-series":
                measured = processes.run("qd-index", data_dir=folder, scenes=items, reference=reference)["report"]
                row.append(f"{mean_qd(measured, 'qd_stable'):.4f}")
                continue
            row.append(f"{mean_qd(report, 'qd_after'):.4f} {report['verdict']}")
            if name == "Taizhou" and process != "ordinal":
                row[1] = labelled_rmse(items)
        rows.append(row)
    return table(["Method", "Taizhou RMSE (DN)", *SETS], rows)


def simulate_triple(folder: Path, shape: tuple[int, int] = (400, 400)) -> tuple[list[Path], np.ndarray]:
    """TM in 1998 and ETM+ in 1999 and 2000, with forest felled between them, and where nothing was."""
    first = simulate_landscape(simulate_terrain(shape, seed=3), seed=3)
    second = clear_forest(first, seed=4, fraction=0.05)
    third = clear_forest(second, seed=5, fraction=0.05)
    etm = replace(CLEAR_JULY, sensor=HAZY_AUGUST.sensor)
    conditions = [
        replace(CLEAR_JULY, time=datetime(1998, 7, 11, 15, 30, tzinfo=UTC), aot550=0.15),
        replace(etm, time=datetime(1999, 7, 6, 15, 50, tzinfo=UTC), aot550=0.25),
        replace(etm, time=datetime(2000, 7, 8, 15, 50, tzinfo=UTC), aot550=0.08),
    ]
    each = enumerate(zip((first, second, third), conditions, strict=True))
    dates = [acquire(landscape, state, seed=seed) for seed, (landscape, state) in each]
    unchanged = (first.cover == third.cover) & np.logical_and.reduce([date.valid for date in dates])
    return [write_product(date, folder) for date in dates], unchanged


def true_qd(dates: list[Any], unchanged: np.ndarray) -> list[float]:
    """Each band's QD over the ground that was planted as unchanged."""
    values = np.array([pixels(date)[:, unchanged] for date in dates]).swapaxes(0, 1)
    return [qd_index(orthogonal_line(band[x], band[y]).gain for x, y in date_pairs(len(dates))) for band in values]


def triple_table(folder: Path) -> str:
    dates, unchanged = simulate_triple(folder)
    rows = [["None", *(f"{qd:.4f}" for qd in true_qd(dates, unchanged)), "–", "–"]]
    for label in ("`vogelmann-dos3`", "`du-pif`", "`vogelmann-du`", "`mdps`", "`mdps`, robust axis"):
        process, options = METHODS[label]
        results = processes.run(process, data_dir=folder, scenes=dates, reference=2, **options)
        report, shared = results["report"], "–"
        if process != "normalize-series":
            counts = [b.get("shared_pifs", report["scenes"][0]["bands"][n]["pifs"]) for n, b in report["bands"].items()]
            shared = f"{min(counts)}–{max(counts)}"
        measured = true_qd(results["items"]["features"], unchanged)
        rows.append([label, *(f"{qd:.4f}" for qd in measured), shared, report.get("verdict") or "–"])
    return table(["Method", *open_scene(dates[0]).names, "PIFs that all dates share", "Verdict"], rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        tables = {"real": real_table(Path(folder)), "triple": triple_table(Path(folder))}
    print("\n\n".join(tables.values()))
    if "--update" in sys.argv:
        page = PAGE.read_text()
        for name, text in tables.items():
            page = re.sub(f"(<!-- {name} -->\n).*?(<!-- end -->)", rf"\g<1>{text}\n\g<2>", page, flags=re.DOTALL)
        PAGE.write_text(page)


if __name__ == "__main__":
    main()
