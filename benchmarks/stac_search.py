"""Times STAC searches over HTTP on a catalogue of 100,000 items of real size.

    .venv/bin/python -m benchmarks.stac_search [--items N] [--data-dir DIR] [--database URL]

A data directory or database that is already filled is used again.
"""

import argparse
import random
import tempfile
import time
from datetime import UTC, datetime, timedelta
from itertools import batched
from pathlib import Path

import numpy as np
from sqlalchemy import text

from isolume import processes
from isolume.processes.runtime.settings import Settings
from isolume.stac.catalogue import Catalogue, open_database
from isolume.stac.catalogue.extents import format_time
from tests.support.products import write_tm
from tests.support.server import running_server

START = datetime(1985, 1, 1, tzinfo=UTC)
PLATFORMS = ["landsat-5", "landsat-7", "landsat-8", "landsat-9", "sentinel-2a"]
TARGET_MS = 100


def items(template, count):
    """Copies of a real result, as tilted scenes all over the world, in 40 years and 5 collections."""
    rng = random.Random(0)
    for number in range(count):
        x, y = rng.uniform(-180, 178), rng.uniform(-60, 70)
        ring = [[x + 0.4, y], [x + 2, y + 0.4], [x + 1.6, y + 2], [x, y + 1.6], [x + 0.4, y]]
        properties = {
            "title": f"Scene {number}",
            "datetime": format_time(START + timedelta(days=rng.uniform(0, 40 * 365))),
            "created": format_time(START + timedelta(days=40 * 365, minutes=number)),
            "platform": rng.choice(PLATFORMS),
            "eo:cloud_cover": round(rng.uniform(0, 100), 2),
            "view:sun_elevation": rng.uniform(10, 70),
        }
        yield template | {
            "id": f"LT05_L1TP_{number:06}_19950704_20200912_02_T1_dos1_0123456789",
            "collection": f"c{number % 5}",
            "geometry": {"type": "Polygon", "coordinates": [ring]},
            "bbox": [x, y, x + 2, y + 2],
            "properties": template["properties"] | properties,
            "assets": {
                key: asset | {"href": f"https://example.org/{key}"} for key, asset in template["assets"].items()
            },
            "links": [],
        }


def queries(rng, count):
    x, y, year = rng.uniform(-170, 130), rng.uniform(-50, 30), rng.randint(1985, 2023)
    small, large = [x, y, x + 1, y + 1], [x, y, x + 40, y + 30]
    period = f"{year}-01-01T00:00:00Z/{year + 1}-01-01T00:00:00Z"
    clear = f"eo:cloud_cover < {rng.choice([1, 5, 10, 20, 50])}"
    platform = f"platform = '{rng.choice(PLATFORMS)}'"
    by_cloud = [{"field": "properties.eo:cloud_cover", "direction": "asc"}]
    return {
        "newest": {},
        "100 a page": {"limit": 100},
        "id": {"ids": [f"LT05_L1TP_{rng.randrange(count):06}_19950704_20200912_02_T1_dos1_0123456789"]},
        "collection and year": {"collections": ["c1"], "datetime": period},
        "small bbox": {"bbox": small},
        "large bbox": {"bbox": large},
        "antimeridian": {"bbox": [175, y, -175, y + 5]},
        "point": {"intersects": {"type": "Point", "coordinates": [x, y]}},
        "filter": {"filter": clear},
        "filter, two properties": {"filter": f"{clear} AND {platform}"},
        "filter, no match": {"filter": "eo:cloud_cover > 100"},
        "filter, LIKE": {"filter": f"title LIKE 'Scene {rng.randrange(1000)}%'"},
        "filter, area OR property": {"filter": f"S_INTERSECTS(geometry, BBOX{tuple(small)}) OR eo:cloud_cover < 0.1"},
        "sort": {"sortby": by_cloud},
        "sort in a collection": {"collections": ["c2"], "sortby": [{"field": "created", "direction": "desc"}]},
        "sort, two keys": {"sortby": [{"field": "platform"}, {"field": "datetime", "direction": "desc"}]},
        "small bbox, filter, sort": {"bbox": small, "filter": clear, "sortby": by_cloud},
        "large bbox, year, filter, sort": {"bbox": large, "datetime": period, "filter": clear, "sortby": by_cloud},
        "large bbox, filter, sort": {"bbox": large, "filter": platform, "sortby": by_cloud},
    }


def fill(settings, count, scratch):
    catalogue = Catalogue(open_database(settings.database_url))
    if catalogue.collections():
        return
    template = processes.run("toa-reflectance", scene=write_tm(scratch / "product"), data_dir=scratch / "one")["item"]
    started = time.monotonic()
    for batch in batched(items(template, count), 5000):
        with catalogue.database.begin() as connection:
            catalogue.add_items(connection, batch)
    if not catalogue.database.is_sqlite:  # as autovacuum would within a minute
        with catalogue.database.engine.execution_options(isolation_level="AUTOCOMMIT").connect() as connection:
            connection.execute(text("VACUUM ANALYZE"))
    print(f"Added {count:,} items in {time.monotonic() - started:.0f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=20)
    parser.add_argument("--data-dir", type=Path)
    parser.add_argument("--database")
    options = parser.parse_args()
    times, rng = {}, random.Random(1)
    with tempfile.TemporaryDirectory() as scratch:
        settings = Settings(data_dir=options.data_dir or Path(scratch) / "data", database=options.database)
        fill(settings, options.items, Path(scratch))
        with running_server(settings.data_dir, workers=0, database=settings.database_url) as server:
            for repeat in range(options.repeats + 1):  # the first round warms the caches
                for name, body in queries(rng, options.items).items():
                    for _ in range(2):  # and the next page, if there is one
                        response = server.http.post("/stac/search", json=body).raise_for_status()
                        if repeat:
                            times.setdefault(name, []).append(response.elapsed.total_seconds() * 1000)
                        body = next((x["body"] for x in response.json()["links"] if x["rel"] == "next"), None)
                        if body is None:
                            break
    times["all"] = [value for values in times.values() for value in values]
    print(f"{'Search':32} {'median':>7} {'p95':>7} (ms)")
    for name, values in times.items():
        print(f"{name:32} {np.median(values):7.0f} {np.percentile(values, 95):7.0f}")
    raise SystemExit(int(np.percentile(times["all"], 95) >= TARGET_MS))


if __name__ == "__main__":
    main()
