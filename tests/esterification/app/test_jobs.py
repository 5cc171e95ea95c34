import threading
import time

import pytest

from esterification import InputError
from esterification.app.jobs import UNEXPECTED, Jobs


@pytest.fixture
def jobs():
    return Jobs(threading.RLock())


def ended(jobs):
    while jobs.latest.is_busy:
        time.sleep(0.01)
    return jobs.latest


def test_a_job_shows_its_progress_and_keeps_others_out_until_it_is_cancelled(jobs):
    kept, begun = [], threading.Event()

    def work(progress):
        for _ in range(2000):
            try:
                progress(1, 4)
            except Exception:  # as a search does with a point that fails
                continue
            begun.set()
            time.sleep(0.01)
        return lambda: kept.append("result")

    jobs.start("optimize", "Searching", work)
    begun.wait()
    assert jobs.view()["share"] == 0.25
    with pytest.raises(InputError, match="busy: Searching"):
        jobs.start("adjust", "Another", work)
    jobs.cancel()
    assert (ended(jobs).state, kept) == ("cancelled", [])


def test_work_that_reports_no_progress_leaves_no_result_once_cancelled(jobs):
    kept, go = [], threading.Event()
    jobs.start("adjust", "Looking", lambda progress: go.wait() and (lambda: kept.append("result")))
    jobs.cancel()
    go.set()
    assert (ended(jobs).state, kept) == ("cancelled", [])


@pytest.mark.parametrize(
    ("error", "told"), [(InputError("Mend it."), "Mend it."), (KeyError(1), UNEXPECTED)]
)
def test_a_failure_is_told_and_frees_the_app(jobs, error, told):
    def work(progress):
        raise error

    jobs.start("adjust", "Looking", work)
    assert ended(jobs).faults == [told]
    jobs.require_idle()
