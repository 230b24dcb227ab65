"""Compare dos1 to dos4 with GRASS's i.landsat.toar on a real ETM+ scene. Needs Debian's grass-core.

    .venv/bin/python benchmarks/compare_dos_with_grass.py

GRASS's constants are given to isolume: its ESUN, its band centres, and the view zenith of 8.2° that it assumes.
Both get an Earth–Sun distance of 1, because GRASS divides DOS4's skylight by d² and Song et al. do not. It takes
one skylight value for all bands, so its DOS3 is run once a band. It clips negative reflectance, so ours is clipped
for the comparison.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import rasterio

from isolume.processes import run

SHARED = Path(os.environ.get("ISOLUME_TEST_DATA", "../shared")).resolve()
SCENE = SHARED / "data/scenes/nebraska-etm-2001/LE70280312001161EDC00"
BANDS = {"blue": 1, "green": 2, "red": 3, "nir": 4, "swir16": 5, "swir22": 7}
GRASS_ESUN = [1969, 1840, 1551, 1044, 225.7, 82.07]
GRASS_CENTRES_UM = [0.4825, 0.565, 0.66, 0.825, 1.65, 2.22]
DARK_COUNT = 100
TOLERANCE = 0.001


def grass(folder: Path, *command: str) -> str:
    done = subprocess.run(
        ["grass", str(folder / "location/PERMANENT"), "--exec", *command], capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout + done.stderr


def prepare(folder: Path) -> None:
    first = str(next(SCENE.glob("*_B1.TIF")))
    subprocess.run(["grass", "-c", first, "-e", str(folder / "location")], capture_output=True, check=True)
    mtl = next(SCENE.glob("*MTL*")).read_text()
    (folder / "MTL.txt").write_text(mtl.replace("SUN_AZIMUTH", "EARTH_SUN_DISTANCE = 1.0000000\n    SUN_AZIMUTH"))
    # It insists on every band; band 1 stands in for those that are not compared.
    for number in (*BANDS.values(), 61, 62, 8):
        grass(folder, "r.in.gdal", f"input={next(SCENE.glob(f'*_B{number}.TIF'), first)}", f"output=dn.{number}")


def correct(folder: Path, method: str, skylight: float) -> str:
    options = [f"method={method}", f"pixel={DARK_COUNT}", f"rayleigh={skylight}", f"metfile={folder}/MTL.txt"]
    return grass(folder, "i.landsat.toar", "--overwrite", "--verbose", "input=dn.", "output=out.", *options)


def export(folder: Path, number: int) -> np.ndarray:
    grass(folder, "r.out.gdal", "--overwrite", "-c", f"input=out.{number}", f"output={folder}/out.tif", "type=Float64")
    with rasterio.open(folder / "out.tif") as dataset:
        return dataset.read(1)


def with_grass_constants(folder: Path) -> dict:
    item = run("ingest", data_dir=folder, scene=SCENE, esun=GRASS_ESUN, view_zenith=8.2)["item"]
    item["id"] = "as-grass-has-it"
    item["properties"]["isolume:earth_sun_distance"] = 1.0
    for band, centre in zip(BANDS, GRASS_CENTRES_UM, strict=True):
        item["assets"][band]["bands"][0]["eo:center_wavelength"] = centre
    return item


def main() -> None:
    worst = 0.0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        prepare(folder)
        scene = with_grass_constants(folder)
        print("| Method | " + " | ".join(BANDS) + " |")
        for method in ("dos1", "dos2", "dos3", "dos4"):
            results = run(method, data_dir=folder, scene=scene, dark_count=DARK_COUNT, mask="none")
            differences = []
            for band, number in BANDS.items():
                if method == "dos3" or number == 1:
                    skylight = results["report"]["bands"][band]["diffuse_irradiance"]
                    correct(folder, method, skylight if method == "dos3" else 0)
                with rasterio.open(results["item"]["assets"][band]["href"]) as dataset:
                    reflectance = np.maximum(dataset.read(1) / 1e4, 0)
                differences.append(np.nanmax(np.abs(reflectance - export(folder, number))))
            print(f"| {method} | " + " | ".join(f"{difference:.5f}" for difference in differences) + " |")
            worst = max(worst, *differences)
    sys.exit(0 if worst <= TOLERANCE else f"The largest difference, {worst:.5f}, is over {TOLERANCE}.")


if __name__ == "__main__":
    main()
