"""The speed-ups change no result, and leave the process as they found it."""

import gc
import os
import sys

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import ifc2tall
from ifc2tall.cli.forking import side_by_side
from ifc2tall.shipped import shipped

forks = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs Linux and two cores"
)


@forks
def test_the_second_function_runs_in_another_process():
    here, there = side_by_side(os.getpid, os.getpid)
    assert here == os.getpid() != there
    with pytest.raises(ChildProcessError):
        os.waitpid(there, os.WNOHANG)


@forks
def test_the_work_of_a_copy_that_dies_is_done_here():
    here = os.getpid()
    assert side_by_side(lambda: 1, lambda: 2 if os.getpid() == here else os._exit(1)) == (1, 2)


@forks
def test_the_work_is_done_here_without_room_for_a_copy(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert side_by_side(lambda: 1, os.getpid) == (1, os.getpid())


def test_an_error_of_either_function_is_raised():
    for functions in [(lambda: 1 / 0, lambda: bytes(1 << 20)), (lambda: 1, lambda: 1 / 0)]:
        with pytest.raises(ZeroDivisionError):
            side_by_side(*functions)


@pytest.mark.parametrize("collecting", [False, True])
def test_the_library_restores_the_collector_and_the_threads(collecting):
    analyse = ifc2tall.analyse
    (gc.enable if collecting else gc.disable)()
    try:
        with threadpool_limits(2):
            before = threadpool_info()
            analyse(shipped("samples") / "office.ifc")
            assert (gc.isenabled(), threadpool_info()) == (collecting, before)
    finally:
        gc.enable()
