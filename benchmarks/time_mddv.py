"""Time `isolume run mddv` on a real TM subset, with a cold cache of 6S results and then a warm one.

    .venv/bin/python benchmarks/time_mddv.py [SCENE]

The aims, on 2 idle cores, are 15 s and 3 s. The times are of the whole command, start-up included.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SCENES = Path(os.environ.get("ISOLUME_TEST_DATA", "../shared")).resolve() / "data/scenes"
AIMS_S = {"cold": 15, "warm": 3}


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    scene = sys.argv[1] if sys.argv[1:] else next((SCENES / "para-tm-1988").rglob("*_MTL.txt"))
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"ISOLUME_SIXS_CACHE": f"{folder}/cache", "ISOLUME_THREADS": "2"}
        command = [sys.executable, "-m", "isolume.server", "run", "mddv", f"scene={scene}", "--data-dir", folder]
        for cache, aim in AIMS_S.items():
            load, cpu, start = os.getloadavg()[0], cpu_seconds(), time.perf_counter()
            subprocess.run(command, env=environment, check=True, capture_output=True)
            print(
                f"{cache}: {time.perf_counter() - start:.1f} s (aim {aim}), {cpu_seconds() - cpu:.1f} s of CPU, "
                f"{len(list(Path(folder, 'cache').iterdir()))} cached runs, load {load:.1f} at the start"
            )


if __name__ == "__main__":
    main()
