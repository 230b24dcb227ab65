"""Many clients run and dismiss small jobs while workers and the server are killed; then status is timed under load.

    .venv/bin/python -m benchmarks.survive_kills [--jobs 1000] [--clients 32] [--kills 40] [--database URL]

Every second job makes a virtual item over the result of the one before, and in three of four such pairs one of the two
is dismissed meanwhile. It exits with 1 if a job was lost, failed or published twice, or if a file or a link was left
dangling. The database must be empty.
"""

import argparse
import json
import random
import socket
import statistics
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx
import psutil
from sqlalchemy import select

from isolume.server.jobs.cleaning import Cleaner
from isolume.server.jobs.listing import count_by_status
from isolume.server.jobs.queue import JobQueue
from isolume.server.settings import ServerSettings
from isolume.stac.catalogue import Database
from isolume.stac.catalogue.schema import items, jobs
from tests.support.products import textured_dn, write_tm
from tests.support.server import running_server, wait_for

WORKERS = 2


class Deployment:
    """A server that comes back on the same port and data."""

    def __init__(self, folder: Path, database: str | None) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.data_dir, self.url = folder / "data", f"http://127.0.0.1:{port}"
        self.database = Database(database or f"sqlite:///{self.data_dir}/isolume.db")
        self.settings = {"port": port, "workers": WORKERS, "reuse": False, "allow_path": [folder], "lease_seconds": 5}
        self.settings |= {"database": database} if database else {}
        self.stack = ExitStack()
        self.restart()

    def restart(self) -> None:
        self.stack.close()
        self.server = self.stack.enter_context(running_server(self.data_dir, **self.settings))

    def kill_server(self) -> None:
        self.server.process.kill()
        self.restart()

    def kill_busy_worker(self) -> bool:
        with self.database.connect() as connection:
            busy = list(connection.scalars(select(jobs.c.worker).where(jobs.c.status == "running")))
        with suppress(psutil.NoSuchProcess):
            for child in psutil.Process(self.server.process.pid).children():
                if any(name.endswith(f":{child.pid}") for name in busy):
                    child.kill()
                    return True
        return False

    def ended(self) -> int:
        counts = count_by_status(self.database)
        return counts["successful"] + counts["failed"] + counts["dismissed"]


class Client:
    """Runs jobs one after another, through any outage."""

    def __init__(self, http: httpx.Client, seed: int) -> None:
        self.http, self.random = http, random.Random(seed)
        self.statuses: dict[str, str] = {}
        """The last status of each accepted job. One that failed for a dismissed input is `refused`."""

    def ask(self, method: str, path: str, **options: object) -> httpx.Response:
        deadline = time.monotonic() + 300
        while time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                if (response := self.http.request(method, path, **options)).status_code != 503:
                    return response.raise_for_status()
            time.sleep(0.5)
        raise TimeoutError("the server did not come back")

    def submit(self, process_id: str, **inputs: str) -> str:
        request = {"json": {"inputs": inputs}, "headers": {"Prefer": "respond-async"}}
        return self.ask("POST", f"/processes/{process_id}/execution", **request).json()["jobID"]

    def wait(self, job_id: str, statuses: tuple[str, ...] = ("accepted", "running"), pause_s: float = 0.5) -> str:
        deadline = time.monotonic() + 900
        while (status := self.ask("GET", f"/jobs/{job_id}").json()["status"]) in statuses:
            if time.monotonic() > deadline:
                break
            time.sleep(pause_s)
        self.statuses[job_id] = status
        return status

    def dismiss(self, job_id: str) -> None:
        self.statuses[job_id] = self.ask("DELETE", f"/jobs/{job_id}").json()["status"]

    def run_pair(self, scene: Path) -> None:
        """A stored result, and a virtual item over it. While that is being made, either job may be dismissed."""
        stored = self.submit("toa-reflectance", scene=str(scene))
        if self.wait(stored) != "successful":
            return
        item_id = self.ask("GET", f"/jobs/{stored}/results").json()["item"]["id"]
        virtual = self.submit("dos1", scene=item_id, storage="virtual")
        if victim := self.random.choice([stored, stored, virtual, None]):
            self.wait(virtual, ("accepted",), pause_s=0.05)
            time.sleep(self.random.uniform(0, 0.2))
            self.dismiss(victim)
        if self.wait(virtual) == "failed" and victim == stored:
            code = self.error_code(virtual)
            self.statuses[virtual] = "refused" if code in ("unreadable-product", "source-changed") else "failed"

    def error_code(self, job_id: str) -> str:
        try:
            return self.ask("GET", f"/jobs/{job_id}/results").text
        except httpx.HTTPStatusError as error:
            return error.response.json()["code"]


def client(url: str, scene: Path, pairs: int, seed: int) -> dict[str, str]:
    with httpx.Client(base_url=url, trust_env=False, timeout=120) as http:
        running = Client(http, seed)
        for _ in range(pairs):
            running.run_pair(scene)
    return running.statuses


def run_with_kills(deployment: Deployment, scene: Path, total: int, clients: int, kills: int) -> dict[str, object]:
    shares = [len(range(index, total // 2, clients)) for index in range(clients)]
    killed, seeded, started = Counter[str](), random.Random(0), time.monotonic()
    with ThreadPoolExecutor(clients) as pool:
        futures = [pool.submit(client, deployment.url, scene, share, seed) for seed, share in enumerate(shares)]
        for number in range(1, kills + 1):  # spread over the jobs, so that a slow machine gets as many
            wait_for(lambda number=number: deployment.ended() >= number * total // (kills + 1), 900)
            time.sleep(seeded.uniform(0, 0.2))
            was_hit = False
            if number % 3 == 0:
                deployment.kill_server()
                killed["server"] += 1
            else:
                while not all(future.done() for future in futures) and not (was_hit := deployment.kill_busy_worker()):
                    time.sleep(0.02)
                killed["worker"] += was_hit
        seen = {job_id: status for future in futures for job_id, status in future.result().items()}
    # A request whose answer was cut off may have been accepted too.
    wait_for(lambda: deployment.ended() == sum(count_by_status(deployment.database).values()), 900)
    seconds = round(time.monotonic() - started)
    deployment.restart()  # so that no worker is still tidying
    settings = ServerSettings(data_dir=deployment.data_dir, database=deployment.settings.get("database"))
    Cleaner(settings, JobQueue(deployment.database)).clean(None)  # as the server does every ten minutes
    return {"accepted": len(seen), "kills": dict(killed), "seconds": seconds, **audit(deployment, seen)}


def audit(deployment: Deployment, seen: dict[str, str]) -> dict[str, int]:
    with deployment.database.connect() as connection:
        rows = connection.execute(select(jobs.c.id, jobs.c.status, jobs.c.attempts)).all()
        catalogued = connection.execute(select(items.c.id, items.c.job_id, items.c.collection, items.c.document)).all()
    status_of = {row.id: row.status for row in rows}
    results = [item for item in catalogued if item.collection != "sources"]
    products = Counter(item.job_id for item in results)
    links = [link["href"] for item in catalogued for link in item.document["links"] if link["rel"] == "derived_from"]
    parents = {href.rpartition("/")[2] for href in links}
    hrefs = {asset["href"] for item in catalogued for asset in item.document["assets"].values()}
    expected = {href.removeprefix("isolume://") for href in hrefs if href.startswith("isolume://")}
    expected |= {f"assets/{item.id}/item.json" for item in catalogued}
    paths = [*deployment.data_dir.glob("assets/*/*"), *deployment.data_dir.glob("staging/*")]
    present = {str(path.relative_to(deployment.data_dir)) for path in paths}
    refused = {job_id for job_id, status in seen.items() if status == "refused"}
    return {
        "run_again": sum(row.attempts > 1 for row in rows),
        "virtual_items": sum(item.collection == "dos1" for item in results),
        "dismissed": sum(row.status == "dismissed" for row in rows),
        "refused_for_a_dismissed_input": len(refused),
        "kept_for_a_virtual_item": sum(
            status_of[item.job_id] == "dismissed" and item.id in parents for item in results
        ),
        "lost": sum(
            status in ("accepted", "running") or status_of.get(job_id) != status.replace("refused", "failed")
            for job_id, status in seen.items()
        ),
        # A request whose answer was cut off is sent again, and its unseen twin may lose its input too.
        "failed": sum(status == "failed" for status in seen.values()),
        "unpublished": sum(row.status == "successful" and not products[row.id] for row in rows),
        "published_twice": sum(count > 1 for count in products.values()),
        "not_removed": sum(status_of[item.job_id] != "successful" and item.id not in parents for item in results),
        "dangling_links": len(parents - {item.id for item in catalogued}),
        "orphan_files": len(present - expected),
        "missing_files": len(expected - present),
    }


def time_under_load(deployment: Deployment, scene: Path, clients: int, seconds: float) -> dict[str, object]:
    """Each client asks for a status twice a second while every worker computes. Then the jobs are dismissed."""
    server, times, ready = deployment.server, [], threading.Barrier(clients)
    queued = [server.submit("dos3", scene=str(scene)) for _ in range(int(seconds * 10) + 20)]
    wait_for(lambda: count_by_status(deployment.database)["running"] == WORKERS)

    def poll(index: int) -> None:
        with httpx.Client(trust_env=False) as http:
            ready.wait()
            time.sleep(0.5 * index / clients)
            for _ in range(int(seconds * 2)):
                started = time.perf_counter()
                http.get(queued[index % len(queued)]).raise_for_status()
                times.append(time.perf_counter() - started)
                time.sleep(max(0.5 - times[-1], 0))

    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(poll, range(clients)))
    stayed_busy = count_by_status(deployment.database)["accepted"] > 0
    with deployment.database.connect() as connection:
        waiting = list(connection.scalars(select(jobs.c.id).where(jobs.c.status == "accepted")))
    for job_id in waiting[:0:-1]:
        server.http.delete(f"/jobs/{job_id}")
    last, staging = server.submit("dos3", scene=str(scene)), deployment.data_dir / "staging"
    wait_for(lambda: list(staging.glob(f"{last.rpartition('/')[2]}/*/*.tif")))
    started = time.perf_counter()
    server.http.delete(last)
    wait_for(lambda: not (staging / last.rpartition("/")[2]).exists())
    return {
        "dismiss_s": round(time.perf_counter() - started, 2),
        "status_requests": len(times),
        "workers_stayed_busy": stayed_busy,
        "status_median_ms": round(1000 * statistics.median(times), 1),
        "status_p95_ms": round(1000 * statistics.quantiles(times, n=20)[-1], 1),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, default in {"jobs": 1000, "clients": 32, "kills": 40, "seconds": 20}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--database")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        small = write_tm(folder / "small")
        deployment = Deployment(folder, options.database)
        with deployment.stack:
            report = run_with_kills(deployment, small, options.jobs, options.clients, options.kills)
            if options.seconds:
                large = write_tm(folder / "large", textured_dn((3000, 3000)))
                report |= time_under_load(deployment, large, options.clients, options.seconds)
    print(json.dumps(report, indent=2))
    faults = (
        "lost",
        "failed",
        "unpublished",
        "published_twice",
        "not_removed",
        "dangling_links",
        "orphan_files",
        "missing_files",
    )
    sys.exit(any(report[name] for name in faults))


if __name__ == "__main__":
    main()
