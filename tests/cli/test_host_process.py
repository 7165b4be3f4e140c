"""The library leaves its host process as it found it, also from threads, and its results pass between processes."""

import gc
import pickle
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version

import ifcopenshell
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import ifc2tall
from ifc2tall.resources import resource_dir

SAMPLES = resource_dir("samples")


@pytest.mark.parametrize("collecting", [False, True])
@pytest.mark.parametrize("threads", [1, 4])
def test_the_library_restores_the_collector_and_the_threads(collecting, threads):
    analyse = ifc2tall.analyse
    (gc.enable if collecting else gc.disable)()
    try:
        with threadpool_limits(2), ThreadPoolExecutor(threads) as pool:
            before = threadpool_info()
            list(pool.map(analyse, [SAMPLES / "frame.ifc"] * 2 * threads))
            assert (gc.isenabled(), threadpool_info()) == (collecting, before)
    finally:
        gc.enable()


def test_models_in_threads_give_what_they_give_alone():
    runs = [("office.ifc", SAMPLES / "office-en.toml"), ("frame.ifc", SAMPLES / "frame.toml"), ("silva-3.xml", None)]

    def periods_and_warnings(run):
        results = ifc2tall.analyse(SAMPLES / run[0], run[1])
        return pytest.approx(list(results.periods.magnitude), rel=1e-9), results.warnings

    alone = [periods_and_warnings(run) for run in runs]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(periods_and_warnings, runs * 3))
    assert [(periods.expected, warnings) for periods, warnings in together] == alone * 3


@pytest.mark.parametrize(
    ("model", "job"), [("office.ifc", "office-asce.toml"), ("office.ifc", "office-nbr.toml"), ("becker-1.xml", None)]
)
def test_pickled_results_write_the_same_files(tmp_path, model, job):
    results = ifc2tall.analyse(SAMPLES / model, job and SAMPLES / job)
    copy = pickle.loads(pickle.dumps(results))
    formats = "json,ifc,html,csv"
    originals = results.write(tmp_path / "original", only=formats)
    copies = copy.write(tmp_path / "copy", only=formats)
    assert [path.read_bytes() for path in copies] == [path.read_bytes() for path in originals]
    assert copy.sway() == results.sway()


def test_pickled_results_hold_an_open_file_as_it_was_analysed(tmp_path):
    file = ifcopenshell.open(SAMPLES / "frame.ifc")
    results = ifc2tall.analyse(file)
    file.by_type("IfcColumn")[0].Name = "Renamed since"
    (path,) = pickle.loads(pickle.dumps(results)).write(tmp_path, only="ifc")
    assert "Renamed since" not in path.read_text()
    assert ifcopenshell.open(path).by_type("IfcStructuralAnalysisModel")


def test_the_version_is_that_of_the_installed_package():
    assert ifc2tall.__version__ == version("ifc2tall")
