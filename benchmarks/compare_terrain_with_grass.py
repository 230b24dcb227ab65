"""Compare cos i and terrain shadow with GRASS on a real DEM. Needs Debian's grass-core.

    .venv/bin/python benchmarks/compare_terrain_with_grass.py

GRASS takes azimuths from grid north, so it is given the sun's azimuth less our `grid_north`. Its two shadow programs
do not agree with each other either, which the last column shows. Agreement is shared over joint shadow pixels.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import rasterio

from isolume.processes import run

FOLDER = Path(os.environ.get("ISOLUME_TEST_DATA", "../shared")).resolve() / "data/scenes/pennsylvania-etm-2002"
SUNS = ((26.2, 159.5), (10, 159.5), (6, 225))
COS_I_TOLERANCE = 0.001
MIN_SAME = 0.95


def read(path: Path | str) -> np.ndarray:
    with rasterio.open(path) as dataset:
        return dataset.read(1, masked=True).astype(float).filled(np.nan)


def from_grass(folder: Path, elevation: float, azimuth: float) -> list[np.ndarray]:
    """cos i, and shadow by r.sunmask and by r.horizon."""
    script = f"""set -e
        r.in.gdal -o input="$1" output=dem
        i.topo.corr -i basemap=dem zenith={90 - elevation} azimuth={azimuth} output=cos_i
        r.sunmask elevation=dem altitude={elevation} azimuth={azimuth} output=mask
        r.horizon -d elevation=dem direction={(90 - azimuth) % 360} step=0 output=h
        r.mapcalc "sunmask = float(!isnull(mask))"
        r.mapcalc "horizon = float($(g.list raster pattern='h_*') > {elevation})"
        for map in cos_i sunmask horizon; do r.out.gdal --overwrite -c input=$map output="$2/$map.tif"; done"""
    dem = str(FOLDER / "dem.tif")
    command = ["grass", "--tmp-location", dem, "--exec", "sh", "-c", script, "sh", dem, str(folder)]
    if (done := subprocess.run(command, capture_output=True, text=True)).returncode:
        sys.exit(done.stderr)
    return [read(folder / f"{name}.tif") for name in ("cos_i", "sunmask", "horizon")]


def agreement(a: np.ndarray, b: np.ndarray) -> str:
    return f"{(a & b).sum() / (a | b).sum():.0%} ({(a == b).mean():.1%} of all)" if (a | b).any() else "no shadow"


def main() -> int:
    print("| Sun | Largest difference in cos i | In shadow | With r.sunmask | With r.horizon | Those two |")
    print("| --- | --- | --- | --- | --- | --- |")
    passed = True
    with tempfile.TemporaryDirectory() as scratch:
        for elevation, azimuth in SUNS:
            inputs = {"scene": FOLDER / "2002-11-25.tif", "dem": FOLDER / "dem.tif", "data_dir": Path(scratch, "data")}
            results = run("illumination", sun_elevation=elevation, sun_azimuth=azimuth, **inputs)
            assets = results["item"]["assets"]
            cos_i, *shadows = from_grass(Path(scratch), elevation, azimuth - results["report"]["grid_north"])
            ours, (sunmask, horizon) = np.isin(read(assets["shadow"]["href"]), (1, 2)), (s == 1 for s in shadows)
            difference = np.nanmax(np.abs(cos_i - read(assets["cos_i"]["href"])))
            pairs = " | ".join(agreement(*pair) for pair in ((ours, sunmask), (ours, horizon), (sunmask, horizon)))
            print(f"| {elevation}°, {azimuth}° | {difference:.1e} | {ours.mean():.1%} | {pairs} |")
            same = max((ours == sunmask).mean(), (ours == horizon).mean())
            passed &= bool(difference < COS_I_TOLERANCE and same > MIN_SAME)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
