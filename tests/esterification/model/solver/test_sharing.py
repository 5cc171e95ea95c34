import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from esterification.model.solver.chunks import chunks_of
from esterification.model.solver.lanes import LANES
from esterification.model.solver.threads import share
from tools.plain_model import DEFAULT_LINE


def test_unrelated_points_fill_the_lanes_and_share_nothing():
    chunks = chunks_of(np.random.default_rng(1).random((2 * LANES + 1, 11)), 2, 3)
    assert chunks.edges.tolist() == [0, LANES, 2 * LANES, 2 * LANES + 1]
    assert not chunks.shared.any()


def test_a_gradient_shares_each_stage_before_the_setting_that_moved():
    moved = np.ones(11) + np.eye(11)[[0, 4, 5, 7, 8, 10]]
    chunks = chunks_of(np.vstack([np.ones(11), moved, moved[-1]]), 2, 3)
    assert chunks.edges.tolist() == [0, 8]
    assert chunks.shared.tolist() == [0, 0, 0, 1, 1, 2, 2, 3]
    assert chunks.twins[3:].tolist() == [0, 0, 0, 0, 6]


def test_rows_that_all_share_a_stage_still_make_several_chunks():
    settings = np.column_stack([np.ones((70, 10)), np.arange(70)])
    chunks = chunks_of(settings, 2, 3)
    assert chunks.edges.tolist() == [0, 32, 64, 70]
    assert np.flatnonzero(chunks.shared != 2).tolist() == [0, 32, 64]


def test_the_caller_and_its_helpers_work_side_by_side():
    meeting, seen = threading.Barrier(3, timeout=60), set()

    def task(progress, is_caller):
        seen.add((threading.get_ident(), is_caller))
        meeting.wait()
        return True

    share(task, 3)
    assert len(seen) == 3
    assert [thread for thread, is_caller in seen if is_caller] == [threading.get_ident()]


def test_callers_in_several_threads_each_get_their_whole_batch(line_of, anywhere):
    line, batches = line_of(DEFAULT_LINE), [anywhere(100, 3, seed) for seed in range(40)]
    with ThreadPoolExecutor(4) as pool:
        copies = list(pool.map(lambda x: line.solve(x, threads=3).line_results.copy(), batches))
    assert np.array_equal(copies, [line.solve(x, threads=1).line_results for x in batches])
