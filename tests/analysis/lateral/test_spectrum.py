"""The response spectrum against closed forms and OpenSees, and as it is written."""

import json

import ifcopenshell
import ifcopenshell.validate
import jsonschema
import numpy as np
import pytest
from pytest import approx

import ifc2tall
from builders.small_buildings import analysed, frame
from ifc2tall.analysis import analyse_building, load
from ifc2tall.analysis.lateral.spectrum import correlations
from ifc2tall.common.notes import Notes
from ifc2tall.formats.convert import to_ifc
from ifc2tall.model.results.key_figures import largest_sway
from ifc2tall.pipeline import read_and_idealize
from ifc2tall.read.job.job_file import read_job
from ifc2tall.resources import resource_dir
from ifc2tall.timing import Stages
from ifc2tall.write import results_dict
from ifc2tall.write.envelope import force_envelope

PERIODS, ACCELERATIONS = (0.0, 0.15, 0.5, 1.0, 2.0, 4.0), (2.0, 5.0, 5.0, 2.5, 1.25, 0.3)
TABLE = {"code": "table", "spectrum": [[f"{t} s", f"{a} m/s^2"] for t, a in zip(PERIODS, ACCELERATIONS, strict=True)]}
OWN = {"cases": {"G": {"self_weight": True}, "E": {"earthquake": TABLE}}, "combinations": {"C": {"G": 1, "E": -2}}}


def test_correlation_of_close_modes():
    assert correlations(np.array([1.0, 0.9]), 0.05) == approx(np.array([[1, 0.4730], [0.4730, 1]]), abs=1e-4)


def test_one_mass_takes_its_ordinate_and_the_envelope_goes_both_ways():
    found = analysed(frame().building(), OWN)
    (spectrum,), (combination,) = found.spectra, found.combinations
    period = spectrum.periods[spectrum.mass_shares.argmax()]
    shear = found.storeys[0].weight / 9.81 * np.interp(period, PERIODS, ACCELERATIONS)
    assert spectrum.base == approx([shear, 0, 0], abs=1e-6 * shear)
    assert (combination.second_order, combination.spectral_base[0]) == (None, approx(2 * shear))
    assert largest_sway(combination) == approx(2 * spectrum.floors[0, 0], rel=1e-4)
    static, column = combination.first_order.bar_forces[-1, 0, 2], force_envelope(found)[0][-1, :, 2]
    assert column == approx([static - shear / 2, static + shear / 2])


def test_asce_scales_the_forces_up_to_the_equivalent_shear_and_not_the_drifts():
    site = {"sds": "1 g", "sd1": "0.2 g", "s1": "0.2 g", "tl": "8 s", "r": 8, "cd": 5.5, "eccentricity": 0}
    building = frame(levels=(4.0, 8.0, 12.0, 16.0)).building()
    scaled, less = (
        analysed(building, {"code": "ASCE 7-16", "use": "office", "earthquake": site | {"approximate_period": period}})
        for period in ("0.1 s", "0.2 s")
    )
    assert scaled.spectra[0].base[0] == approx(sum(storey.weight for storey in scaled.storeys) / 8)
    assert less.spectra[0].base[0] < scaled.spectra[0].base[0]
    assert (less.checks[0].name, less.checks[0].value) == ("earthquake_drift", approx(scaled.checks[0].value))


def test_the_results_with_a_spectrum_obey_the_schema():
    sketch = frame()
    sketch.wall((0, 0), (6, 0))
    results = results_dict(analysed(sketch.building(), OWN), full=True)
    jsonschema.validate(results, json.loads((resource_dir("schemas") / "results.schema.json").read_bytes()))
    assert results["combinations"]["C"]["spectral"]["base"]["fx"] == approx(
        2 * results["cases"]["E"]["spectrum"]["base"]["fx"]
    )


def test_the_ifc_file_has_a_spectrum_both_ways_or_no_results_at_all():
    model = resource_dir("samples") / "frame.ifc"
    file = ifcopenshell.open(model)
    ifc2tall.analyse(file, OWN).add_to(file)
    ways = [group.ResultForLoadGroup.Description for group in file.by_type("IfcStructuralResultGroup")]
    assert ways == ["First order, plus the spectrum", "First order, minus the spectrum"]

    job = read_job(OWN)
    unsolved = ifcopenshell.file.from_string(
        to_ifc(read_and_idealize(model, None, job, Notes(), Stages()), job, Notes()).decode()
    )
    ifcopenshell.validate.validate(unsolved, log := ifcopenshell.validate.json_logger())
    assert (log.statements, list(unsolved.by_type("IfcStructuralResultGroup"))) == ([], [])
    assert [group.Name for group in unsolved.by_type("IfcStructuralLoadGroup")] == ["C", "G", "E"]


def test_the_unsolved_ifc_file_reads_back_to_the_same_sway(tmp_path):
    model, job = resource_dir("samples") / "frame.ifc", read_job({"combinations": {"C": {"G": 1.0, "WX": 2.0}}})
    (tmp_path / "model.ifc").write_bytes(to_ifc(read_and_idealize(model, None, job, Notes(), Stages()), job, Notes()))
    again = ifc2tall.analyse(tmp_path / "model.ifc", {"model": {"view": "analytical"}})
    assert again.sway("C").magnitude == approx(ifc2tall.analyse(model, job).sway().magnitude, rel=1e-5)


def opensees_model(ops, building, weights):
    """Returns the floors' nodes."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, joint in enumerate(building.joints, start=1):
        ops.node(tag, *joint.at)
    for support in building.supports:
        ops.fix(support.joint + 1, *[1] * 6)
    masters = [10000 + floor for floor in range(len(building.floors))]
    for floor, master in enumerate(masters):
        mass, polar = weights.floors[floor] / 9.81, weights.polar[floor] / 9.81
        ops.node(master, *weights.centres[floor], building.floors[floor].elevation, "-mass", mass, mass, 0, 0, 0, polar)
        ops.fix(master, 0, 0, 1, 1, 1, 0)
        ops.rigidDiaphragm(3, master, *(tag for tag, j in enumerate(building.joints, start=1) if j.floor == floor))
    for tag, bar in enumerate(building.bars, start=1):
        s, m = bar.section, bar.material
        sizes = s.area, s.torsion_constant, s.inertia_y, s.inertia_z, s.shear_area_y, s.shear_area_z
        ops.geomTransf("Linear", tag, *bar.z_axis)
        ops.element("ElasticTimoshenkoBeam", tag, bar.start + 1, bar.end + 1, m.modulus, m.shear_modulus, *sizes, tag)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    return masters


@pytest.mark.parametrize("axis", [0, 1])
def test_frame12_agrees_with_opensees(shared, axis):
    """OpenSees finds all 36 modes and the response of each; only the sum by CQC is written out here."""
    ops = pytest.importorskip("openseespy.opensees", reason="needs OpenSeesPy")
    given = read_job(shared / "buildings" / "frame12-clean.toml")
    building = read_and_idealize(shared / "buildings" / "frame12-clean.ifc", None, given, Notes(), Stages()).building
    case = read_job({"cases": {"E": {"earthquake": TABLE | {"direction": f"{90 * axis} deg"}}}}).cases
    job = given.model_copy(update={"cases": {"G": given.cases["G"], **case}, "combinations": {"E": {"E": 1.0}}})
    ours = analyse_building(building, job, Notes())

    masters = opensees_model(ops, building, load(building, job, Notes()).weights)
    # A drift is taken on one vertical, and the roof's centre is not over the floor's below.
    levers = np.diff([storey.centre for storey in ours.storeys], axis=0) @ ((0, -1), (1, 0))[axis]
    omegas = np.sqrt(ops.eigen("-fullGenLapack", 36))
    ops.modalProperties("-unorm")
    modal = {"floors": [], "drifts": [], "base": [], "forces": []}
    for mode in range(1, 37):
        ops.responseSpectrumAnalysis(axis + 1, "-Tn", *PERIODS, "-Sa", *ACCELERATIONS, "-mode", mode)
        ops.reactions()
        modal["floors"].append([ops.nodeDisp(master, axis + 1) for master in masters])
        twists = np.array([ops.nodeDisp(master, 6) for master in masters])
        modal["drifts"].append(np.diff(modal["floors"][-1], prepend=0) - np.append(0, twists[:-1] * levers))
        modal["base"].append([sum(ops.nodeReaction(s.joint + 1, axis + 1) for s in building.supports)])
        modal["forces"].append([ops.eleResponse(bar + 1, "localForce")[4] for bar in range(len(building.bars))])
    a, b = omegas[:, None], omegas
    rho = 8 * 0.05**2 * (a + b) * (a * b) ** 1.5 / ((a**2 - b**2) ** 2 + 4 * 0.05**2 * a * b * (a + b) ** 2)
    theirs = {key: np.sqrt(np.einsum("ik,ij,jk->k", rows, rho, rows)) for key, rows in modal.items()}

    (spectrum,), moments = ours.spectra, ours.combinations[0].spectral.bar_forces[:, 0, 4]
    assert spectrum.floors[:, axis] == approx(theirs["floors"], rel=0.02)
    assert spectrum.drifts[:, axis] == approx(theirs["drifts"], rel=0.02)
    assert [spectrum.base[axis], spectrum.shears[0, axis]] == approx([theirs["base"][0]] * 2, rel=0.02)
    assert moments == approx(theirs["forces"], rel=0.02, abs=1e-3 * moments.max())
