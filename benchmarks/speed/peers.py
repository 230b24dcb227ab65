"""GRASS, OTB, and the floor: the least that any program must do."""

import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import imagecodecs
import numpy as np
import rasterio

from benchmarks.speed.scenes import NUMBERS, Inputs


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def call(*command: object) -> None:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")


def floor(inputs: Inputs, folder: Path) -> None:
    """Decode, count, look up, and deflate tiles with overviews, a band to a thread. It writes no valid TIFF."""

    def one_band(number: int) -> None:
        with rasterio.open(inputs.band(0, number)) as dataset:
            stored = dataset.read(1)
        table = (np.arange(np.iinfo(stored.dtype).max + 1) * (15 if stored.itemsize == 1 else 0.15)).astype("int16")
        with (folder / f"floor-{number}").open("wb") as file:
            for step in (1, 2, 4, 8, 16):
                level = stored[::step, ::step]
                for row, col in np.ndindex(-(-level.shape[0] // 512), -(-level.shape[1] // 512)):
                    tile = level[row * 512 : row * 512 + 512, col * 512 : col * 512 + 512]
                    if step == 1:
                        np.bincount(tile.ravel())
                    file.write(imagecodecs.deflate_encode(table.take(tile), level=1))

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(one_band, NUMBERS))


class Grass:
    """Only DOS3 is timed from file to file. For the others, import and export are left out of GRASS's time."""

    def __init__(self, inputs: Inputs, folder: Path) -> None:
        self.inputs, self.folder = inputs, folder
        call("grass", "-c", inputs.band(0, 1), "-e", folder / "grass")
        sun = dict(
            line.split(" = ") for line in map(str.strip, inputs.mtl(0).read_text().splitlines()) if "SUN_" in line
        )
        self.sun = f"zenith={90 - float(sun['SUN_ELEVATION'])} azimuth={sun['SUN_AZIMUTH']}"
        self.script(
            # i.landsat.toar insists on the pan and thermal bands; at one pixel they cost it nothing.
            "g.region rows=1 cols=1",
            *(f"r.mapcalc 'dn.{n} = 100'" for n in (61, 62, 8)),
            "g.region -d",
            *(f"r.in.gdal input={inputs.band(0, n)} output=band.{n}" for n in NUMBERS),
            *(f"r.mapcalc 'real.{n} = double(band.{n})'" for n in NUMBERS),
            f"r.in.gdal input={inputs.dem} output=dem",
            f"r.in.gdal input={inputs.training} output=training",
            f"i.group group=bands subgroup=bands input={','.join(f'band.{n}' for n in NUMBERS)}",
        )

    def script(self, *lines: str) -> None:
        text = "; ".join(["set -e", "export GRASS_OVERWRITE=1", *lines])
        call("grass", self.folder / "grass/PERMANENT", "--exec", "bash", "-c", text)

    def _export(self, raster: str, name: str) -> str:
        options = "type=Float32 createopt=COMPRESS=ZSTD,ZSTD_LEVEL=1,TILED=YES"
        return f"r.out.gdal -c -f input={raster} output={self.folder / name} {options}"

    def export(self, raster: str) -> Path:
        self.script(self._export(raster, "export.tif"))
        return self.folder / "export.tif"

    def dos3(self) -> None:
        self.script(
            *(f"r.external input={self.inputs.band(0, n)} output=dn.{n}" for n in NUMBERS),
            f"i.landsat.toar input=dn. output=dos3. method=dos3 metfile={self.inputs.mtl(0)}",
            *(self._export(f"dos3.{n}", f"dos3-{n}.tif") for n in NUMBERS),
        )

    def topo_c(self) -> None:
        bands = ",".join(f"real.{n}" for n in NUMBERS)
        self.script(
            f"i.topo.corr -i basemap=dem {self.sun} output=light",
            f"i.topo.corr basemap=light input={bands} output=topo {self.sun.split()[0]} method=c-factor",
        )

    def max_likelihood(self) -> None:
        common = "group=bands subgroup=bands signaturefile=signatures"
        self.script(f"i.gensig trainingmap=training {common}", f"i.maxlik {common} output=classes")


class Otb:
    """Its MAD takes each date as one file; stacking them is left out of its time."""

    def __init__(self, inputs: Inputs, folder: Path) -> None:
        self.stacks, self.output = [folder / "first.tif", folder / "second.tif"], folder / "mad.tif"
        for date, stack in enumerate(self.stacks):
            with rasterio.open(inputs.band(date, 1)) as dataset:
                profile = dataset.profile | {"count": len(NUMBERS), "zlevel": 1, "num_threads": 2, "interleave": "band"}
            with rasterio.open(stack, "w", **profile) as out:
                for index, number in enumerate(NUMBERS, 1):
                    with rasterio.open(inputs.band(date, number)) as dataset:
                        out.write(dataset.read(1), index)

    def mad(self) -> None:
        call(
            "otbcli_MultivariateAlterationDetector", "-in1", self.stacks[0], "-in2", self.stacks[1], "-out", self.output
        )
