"""The solver limits BLAS to one thread while anyone works, and then gives the host its own setting back."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from builders.random_buildings import gravity_and_wind, random_building
from tallsolver import solve
from tallsolver.blas_threads import _blas_libraries, one_thread


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def host_with_two_threads():
    with threadpool_limits(2, user_api="blas"):
        _, per_thread = _blas_libraries()
        if blas_threads() != {2} or per_thread.info():
            pytest.skip("needs a BLAS with one number of threads for the whole process")
        yield


def test_the_limit_lasts_until_the_last_of_two_overlapping_users_leaves():
    entered, may_leave = Event(), Event()

    def second_user():
        with one_thread():
            entered.set()
            may_leave.wait(60)

    with ThreadPoolExecutor(1) as pool:
        with one_thread():
            second = pool.submit(second_user)
            assert entered.wait(60)
        after_first = blas_threads()
        may_leave.set()
        second.result()
    assert after_first == {1}
    assert blas_threads() == {2}


def test_an_error_in_a_nested_use_restores_the_setting():
    with pytest.raises(ZeroDivisionError), one_thread(), one_thread():
        raise ZeroDivisionError
    assert blas_threads() == {2}


def test_analyses_in_several_threads_agree_and_restore_the_setting():
    kit = random_building(0)
    structure = kit.structure()
    cases = gravity_and_wind(kit, 0)

    def sways(_):
        return solve(structure, cases, [[1, 1]]).combinations[0].second_order.floors.tolist()

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(sways, range(8)))
    assert results == [sways(None)] * 8
    assert blas_threads() == {2}


def test_the_limit_is_set_and_restored_by_workers_alone():
    """The worker that sets the limit stays alive, and is not the one that restores it."""
    first, second = one_thread(), one_thread()
    with one_thread():  # leaves no thread in control of the setting
        pass
    with ThreadPoolExecutor(1) as first_worker, ThreadPoolExecutor(1) as second_worker:
        first_worker.submit(first.__enter__).result()
        second_worker.submit(second.__enter__).result()
        first_worker.submit(first.__exit__, None, None, None).result()
        while_in_use = blas_threads()
        second_worker.submit(second.__exit__, None, None, None).result()
        assert (while_in_use, blas_threads()) == ({1}, {2})
