"""/health, for load balancers and container engines."""

from fastapi import APIRouter
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from isolume.core.errors import UnavailableError
from isolume.server.service import CurrentService
from isolume.stac.catalogue.schema import jobs

router = APIRouter()


@router.get("/health")
def health(service: CurrentService) -> dict[str, str | int]:
    """200 while the database answers and the server is not stopping, with the number of live worker processes."""
    if service.manager.supervisor.draining.is_set():
        raise UnavailableError("The server is stopping.")
    try:
        with service.catalogue.database.connect() as connection:
            connection.execute(select(jobs.c.id).limit(1))
    except SQLAlchemyError as error:
        raise UnavailableError("The database does not answer.") from error
    workers = list(service.manager.supervisor.workers.values())
    return {"status": "ok", "workers": sum(worker.is_alive for worker in workers)}
