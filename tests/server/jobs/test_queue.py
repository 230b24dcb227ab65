from concurrent.futures import ThreadPoolExecutor

import pytest

from isolume.server.jobs.queue import AttemptOverError, JobQueue
from isolume.server.problems import QueueFullError, to_problem
from isolume.stac.catalogue import Database


@pytest.fixture
def queue(new_database):
    return JobQueue(Database(new_database()))


def test_jobs_start_in_order_and_each_once(queue):
    added = [queue.add("p", {}, capacity=30).id for _ in range(30)]
    assert queue.claim("first").id == added[0]
    with ThreadPoolExecutor(4) as pool:
        claimed = [job.id for job in pool.map(queue.claim, map(str, range(40))) if job]
    assert sorted(claimed) == sorted(added[1:])


def test_only_waiting_jobs_fill_the_queue(queue):
    queue.add("p", {}, capacity=1)
    with pytest.raises(QueueFullError):
        queue.add("p", {}, capacity=1)
    queue.claim("w")
    assert queue.add("p", {}, capacity=1).status == "accepted"


def test_a_superseded_attempt_changes_nothing(queue):
    queue.add("p", {}, capacity=1)
    first = queue.claim("w")
    queue.release(first, counts=True)
    second = queue.claim("w")
    with pytest.raises(AttemptOverError), queue.database.begin() as connection:
        queue.succeed(connection, first, {})
    with pytest.raises(AttemptOverError):
        queue.report(first, 50, "late")
    queue.fail(first, to_problem(ValueError()))
    assert queue.get(first.id) == second


def test_a_silent_job_is_taken_over_once(queue):
    queue.add("p", {}, capacity=1)
    job = queue.claim("w")
    assert queue.silent(60) == []
    (stale,) = queue.silent(0)
    queue.beat(job)
    assert queue.take_over(stale, "a") is None
    (silent,) = queue.silent(0)
    assert queue.take_over(silent, "a").worker == "a"
    assert queue.take_over(silent, "b") is None
    assert not queue.beat(job)


def test_an_unexpected_error_shows_no_internals():
    problem = to_problem(KeyError("/secret/place"))
    assert problem["status"] == 500
    assert "secret" not in str(problem)
