"""A queue whose jobs are run in the test's own process, by the code that a worker runs."""

from isolume.server.jobs.cleaning import Cleaner
from isolume.server.jobs.queue import JobQueue
from isolume.server.jobs.worker import run_job
from isolume.server.settings import ServerSettings
from isolume.stac.catalogue import Catalogue, open_database


class InlineWorker:
    def __init__(self, **settings):
        self.settings = ServerSettings(**settings)
        self.queue = JobQueue(open_database(self.settings.database_url))
        self.catalogue, self.cleaner = Catalogue(self.queue.database), Cleaner(self.settings, self.queue)

    def add(self, process_id, *, owner=None, reuse=True, **inputs):
        return self.queue.add(process_id, {"inputs": inputs, "reuse": reuse}, capacity=100, owner=owner)

    def run(self, process_id, **request):
        """The job, once it has ended."""
        job = self.add(process_id, **request)
        run_job(self.queue.claim("desk"), self.queue, self.settings)
        return self.queue.get(job.id)

    def item_of(self, job):
        assert job.status == "successful", job.message
        return self.queue.results(job.id)["item"]["id"]

    def has(self, item_id):
        """Whether the item is there. It must be in both the catalogue and the storage, or in neither."""
        assert self.catalogue.has_item(item_id) == (self.settings.data_dir / "assets" / item_id).exists()
        return self.catalogue.has_item(item_id)
