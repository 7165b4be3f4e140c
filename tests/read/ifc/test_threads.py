"""Models that are read in several threads at once do not take each other's messages from IfcOpenShell's log."""

import re
from concurrent.futures import ThreadPoolExecutor

import ifcopenshell
from pytest import approx

import ifc2tall
from builders.step_files import StepFile, read, volume
from ifc2tall.common.errors import InputError
from ifc2tall.read.ifc.parse.log import call_with_log
from ifc2tall.resources import resource_dir

SOUND = (resource_dir("samples") / "frame.ifc").read_text()
DAMAGED = re.sub(r"(IFCEXTRUDEDAREASOLID\()#\d+", r"\1#999999", SOUND, count=1)  # a column loses its profile


def on_four_threads(function, arguments):
    """Return the result of each call, or the message with which its model was refused."""

    def outcome(argument):
        try:
            return function(argument)
        except InputError as error:
            return str(error)

    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(outcome, arguments))


def test_damaged_and_sound_models_are_told_apart_when_analysed_together(tmp_path):
    def first_period(path):
        return ifc2tall.analyse(path).periods[0].m_as("s")

    sound, damaged = tmp_path / "sound.ifc", tmp_path / "damaged.ifc"
    sound.write_text(SOUND)
    damaged.write_text(DAMAGED)
    outcomes = on_four_threads(first_period, [sound, damaged] * 12)
    assert outcomes[::2] == [approx(first_period(sound))] * 12
    assert all("refers to #999999" in str(outcome) for outcome in outcomes[1::2])


def test_neither_the_parser_nor_the_geometry_kernel_takes_the_log_of_another_thread():
    def total_volume(text):
        return sum(map(volume, read(text).elements))

    step = StepFile()
    for length in range(2, 6):  # beams with holes, which only the kernel cuts
        beam = step.product("IFCBEAM", step.box(1, 1, length))
        step.opening(beam, step.box(0.2, 2, 0.2, at=(0, 0, 1)))
    texts = [SOUND, DAMAGED, step.text(), DAMAGED]
    alone = [on_four_threads(total_volume, [text])[0] for text in texts]
    assert on_four_threads(total_volume, texts * 20) == alone * 20


def test_reading_the_entities_of_an_open_file_logs_nothing():
    """That is why only the parser and the kernel take the lock."""
    file, log = call_with_log(lambda: ifcopenshell.file.from_string(DAMAGED))
    assert "#999999" in log
    _, log = call_with_log(lambda: [(tuple(entity), file.get_inverse(entity)) for entity in file])
    assert log == ""
