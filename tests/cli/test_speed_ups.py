"""The speed-ups change no result, and leave the process as they found it."""

import dataclasses
import gc

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import ifc2tall
from ifc2tall.cli.startup import _dataclasses_made_late
from ifc2tall.resources import resource_dir


def test_a_dataclass_that_the_command_loads_behaves_as_any_other():
    before = dict(vars(dataclasses))
    with _dataclasses_made_late():
        bar = dataclasses.make_dataclass("Bar", ["length"], frozen=True)(3.0)
    assert (repr(bar), bar, vars(dataclasses)) == ("Bar(length=3.0)", type(bar)(3.0), before)
    with pytest.raises(dataclasses.FrozenInstanceError):
        bar.length = 4.0
    with pytest.raises(dataclasses.FrozenInstanceError):
        del bar.length


@pytest.mark.parametrize("collecting", [False, True])
def test_the_library_restores_the_collector_and_the_threads(collecting):
    analyse = ifc2tall.analyse
    (gc.enable if collecting else gc.disable)()
    try:
        with threadpool_limits(2):
            before = threadpool_info()
            analyse(resource_dir("samples") / "office.ifc")
            assert (gc.isenabled(), threadpool_info()) == (collecting, before)
    finally:
        gc.enable()
