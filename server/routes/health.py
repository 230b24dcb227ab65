"""/health, for load balancers and container engines."""

from fastapi import APIRouter
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from isolume.core.errors import UnavailableError
from isolume.server.service import CurrentService
from isolume.stac.catalogue.schema import jobs
from isolume.stac.storage.room import is_full

router = APIRouter()


@router.get("/health")
def health(service: CurrentService) -> dict[str, str | int]:
    """200, with the number of live workers, unless the database is down, the disk full or the server stopping."""
    if service.manager.supervisor.draining.is_set():
        raise UnavailableError("The server is stopping.")
    try:
        with service.catalogue.database.connect() as connection:
            connection.execute(select(jobs.c.id).limit(1))
    except SQLAlchemyError as error:
        raise UnavailableError("The database does not answer.") from error
    if is_full(service.settings.data_dir):
        raise UnavailableError("The disk is full. Dismiss jobs, delete items or uploads, or run `isolume clean`.")
    workers = list(service.manager.supervisor.workers.values())
    return {"status": "ok", "workers": sum(worker.is_alive for worker in workers)}
