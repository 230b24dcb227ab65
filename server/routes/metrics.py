"""/metrics, for Prometheus. Jobs are counted in the database, so every server that shares it tells the same."""

import time
from collections.abc import Iterator

from fastapi import APIRouter, Request, Response
from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from isolume.server.jobs.listing import count_by_status, longest_wait_s
from isolume.server.service import Service

router = APIRouter()
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}


@router.get("/metrics")
def metrics(request: Request) -> Response:
    content = generate_latest(request.app.state.metrics.registry)
    return Response(content, media_type="text/plain; version=0.0.4; charset=utf-8")


class Metrics:
    """The metrics of one server."""

    def __init__(self, service: Service) -> None:
        self.service, self.registry = service, CollectorRegistry()
        labels = ["method", "route"]
        self.requests = Counter("isolume_http_requests", "Requests.", [*labels, "status"], registry=self.registry)
        self.seconds = Histogram("isolume_http_request_seconds", "Time to answer.", labels, registry=self.registry)
        ProcessCollector(registry=self.registry)
        self.registry.register(self)

    def collect(self) -> Iterator[GaugeMetricFamily]:
        database, workers = self.service.catalogue.database, list(self.service.manager.supervisor.workers.values())
        jobs = GaugeMetricFamily("isolume_jobs", "Jobs in the database.", labels=["status"])
        for status, count in count_by_status(database).items():
            jobs.add_metric([status], count)
        yield jobs
        alive = [worker for worker in workers if worker.is_alive]
        for name, meaning, value in [
            ("queue_wait_seconds", "The age of the oldest waiting job.", longest_wait_s(database)),
            ("queue_capacity", "Jobs that may wait.", self.service.settings.queue_size),
            ("workers", "Live workers of this server.", len(alive)),
            ("workers_idle", "Those that wait for a job.", sum(worker.is_ready for worker in alive)),
            ("worker_memory_bytes", "Their resident memory.", sum(worker.memory_mb for worker in alive) * 2**20),
        ]:
            yield GaugeMetricFamily(f"isolume_{name}", meaning, value)


class Measured:
    """Counts requests by the pattern of their route, so that no id or query becomes a label."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self.app, self.metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started = time.perf_counter()

        async def counted(message: Message) -> None:
            if message["type"] == "http.response.start":
                method = scope["method"] if scope["method"] in _METHODS else "other"
                mount = scope.get("root_path", "").removeprefix(scope.get("app_root_path", scope.get("root_path", "")))
                route = mount or getattr(scope.get("route"), "path", "other")
                self.metrics.requests.labels(method, route, message["status"]).inc()
                self.metrics.seconds.labels(method, route).observe(time.perf_counter() - started)
            await send(message)

        await self.app(scope, receive, counted)
