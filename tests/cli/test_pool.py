"""The processes of a batch."""

import multiprocessing
import os
import time
from functools import partial

from ifc2tall.cli.batch.pool import as_completed


def test_a_call_whose_process_dies_fails_alone():
    calls = [partial(pow, 2, 3), partial(os._exit, 1), partial(pow, 3, 2), partial(bytes, 1 << 20)]
    assert dict(as_completed(calls, 2)) == {0: 8, 1: None, 2: 9, 3: bytes(1 << 20)}
    assert multiprocessing.active_children() == []


def test_a_batch_that_is_given_up_leaves_no_process():
    answers = as_completed([partial(time.sleep, 3600), partial(pow, 2, 3)], 2)
    assert next(answers) == (1, 8)
    answers.close()
    assert multiprocessing.active_children() == []
