"""The steps of the demo, and what it tells the user."""

import os
import shlex
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import httpx
import numpy as np
import rasterio
from rasterio.vrt import WarpedVRT
from rich.console import Console

from isolume.core.errors import InvalidParameterError
from isolume.core.simulation.acquisition import SimulatedPair, simulate_pair
from isolume.server.cli.client import run_remote
from isolume.server.cli.demo.local_server import local_server
from isolume.server.cli.demo.picture import draw
from isolume.server.cli.demo.score import Comparison, compare
from isolume.server.cli.terminal import plain_console, progress_bar
from isolume.stac.simulation.landsat import write_layer, write_product

_NO_DATA = 255


def run_demo(directory: Path, *, keep_serving: bool = False) -> None:
    """Simulate two scenes in `directory`, map their change through the OGC API, and score the map."""
    console = plain_console()
    console.soft_wrap = True  # paths and commands must survive copying
    directory = directory.expanduser().resolve()
    scenes, truth, change = directory / "scenes", directory / "truth.tif", directory / "change.tif"

    console.print("1/3 Simulating two Landsat scenes, with known forest clearings between them")
    pair = simulate_pair(cloud_fraction=0.005)
    try:
        before, after = write_product(pair.before, scenes), write_product(pair.after, scenes)
        write_layer(truth, pair.changed.astype(np.uint8))
    except OSError as error:
        raise InvalidParameterError(
            f"cannot write in {directory} ({error.strerror or error}). Choose another folder.", "--data-dir"
        ) from error

    console.print("2/3 Starting the server")
    with local_server(directory / "data", scenes, directory / "server.log") as url:
        console.print(f"3/3 Running detect-change through OGC API - Processes at {url}")
        with progress_bar() as progress:
            results = run_remote(url, "detect-change", {"before": str(before), "after": str(after)}, progress)
        response = httpx.get(results["item"]["assets"]["change"]["href"], trust_env=False, timeout=60)
        change.write_bytes(response.raise_for_status().content)
        page = next(link["href"] for link in results["item"]["links"] if link["rel"] == "self")
        response = httpx.get(f"{page}/report.html", trust_env=False, timeout=120)
        (directory / "report.html").write_bytes(response.raise_for_status().content)

        comparison = compare(_read_on_grid(change, truth), pair)
        draw(pair, comparison, directory / "demo.png")
        _print_result(console, results["report"], comparison, pair)
        _print_next_steps(console, directory, page if keep_serving else None)
        with suppress(KeyboardInterrupt):
            while keep_serving:
                time.sleep(3600)


def _read_on_grid(path: Path, template: Path) -> np.ndarray:
    """A result may be cropped to the overlap of the scenes, so it is put back on their grid."""
    with rasterio.open(template) as grid, rasterio.open(path) as raster:
        options = {"transform": grid.transform, "width": grid.width, "height": grid.height}
        with WarpedVRT(raster, crs=grid.crs, nodata=_NO_DATA, **options) as aligned:
            return aligned.read(1)


def _print_result(console: Console, report: dict[str, Any], comparison: Comparison, pair: SimulatedPair) -> None:
    pixel_km2 = (pair.before.landscape.terrain.pixel_size_m / 1000) ** 2
    console.print("\nResult, on simulated scenes", style="bold")
    console.print(f"  Changed area  {report['changed_area_km2']:.2f} km²")
    console.print(f"  Planted area  {comparison.planted_pixels * pixel_km2:.2f} km² (in view on both dates)")
    console.print(
        f"  Score         kappa {comparison.kappa:.3f}, precision {comparison.precision:.3f}, "
        f"recall {comparison.recall:.3f}"
    )
    for warning in report["warnings"]:
        console.print(f"  Warning       {warning['message']} [{warning['code']}]", style="yellow")
    if not report["warnings"]:
        console.print("  Warnings      none")


def _print_next_steps(console: Console, directory: Path, page: str | None) -> None:
    command = _command()
    console.print("\nFiles", style="bold")
    for label, name in (
        ("Report", "report.html"),
        ("Picture", "demo.png"),
        ("Change map", "change.tif"),
        ("Truth", "truth.tif"),
        ("Scenes", "scenes"),
    ):
        console.print(f"  {label:<12}  {_short(directory / name)}")
    console.print("\nNext, on two Landsat product folders of your own:", style="bold")
    console.print(f"  {command} run detect-change before=path/to/earlier after=path/to/later")
    if page:
        console.print("\nThe server runs until you press Ctrl-C. The result is at", style="bold")
        console.print(f"  {page}")
    else:
        console.print("\nTo browse the result and its STAC catalogue (or next time, demo --serve):", style="bold")
        console.print(
            f"  {command} serve --data-dir {shlex.quote(_short(directory / 'data'))} "
            f"--allow-path {shlex.quote(_short(directory / 'scenes'))}"
        )


def _command() -> str:
    """How to call this installation: after `make demo` its environment is not on PATH."""
    script, on_path = Path(sys.executable).with_name("isolume"), shutil.which("isolume")
    if not script.exists() or (on_path and script.samefile(on_path)):
        return "isolume"
    return shlex.quote(_short(script) if script.parent != Path.cwd() else f".{os.sep}isolume")


def _short(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
