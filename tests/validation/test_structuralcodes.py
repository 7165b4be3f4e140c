"""Section resistance against the structuralcodes package, which works in N and mm with tension positive."""

import numpy as np
import pytest
import shapely

from ifc2tall.codes.nbr6118 import column_bars, flexure
from ifc2tall.codes.nbr6118.resistance import ColumnSection, interaction_surface

pytest.importorskip("structuralcodes", reason="needs the oracle structuralcodes")
from structuralcodes.codes import ec2_2004
from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

STEEL = GenericMaterial(7850, ElasticPlastic(210000, 500 / 1.15, eps_su=0.01))
COLUMNS = [
    (ColumnSection(0.4, 0.4), 30, 0.3),
    (ColumnSection(0.2, 0.9), 25, 0.9),
    (ColumnSection(0.5, 0.8), 70, 0.1),
    (ColumnSection(0.6, 0.6, True), 40, 0.5),
]


def calculator(shape, bars, fck):
    """Return the package's calculator for a section. NBR 6118 has the strains of EN 1992-1-1."""
    strains = ec2_2004.eps_c2(fck), ec2_2004.eps_cu2(fck), ec2_2004.n_parabolic_rectangular(fck)
    concrete = GenericMaterial(2500, ParabolaRectangle(0.85 * fck / 1.4, *strains))
    y = 500 * shape.width
    z = 500 * shape.depth
    outline = shapely.Point(0, 0).buffer(y, quad_segs=24) if shape.circular else shapely.box(-y, -z, y, z)
    geometry = SurfaceGeometry(outline, concrete)
    for y, z, diameter in np.multiply(bars, 1000):
        geometry = add_reinforcement(geometry, (y, z), diameter, STEEL)
    # Its exact integrator takes a few chords for a parabola whose exponent is not 2, and loses 0.2 % by that.
    options = {"integrator": "fiber", "mesh_size": 1e-4} if fck > 50 else {}
    return BeamSection(geometry, **options).section_calculator


def both_sections(shape, fck, fraction):
    """Return our surface, their calculator and the number of bars, for the layout at a fraction of the list."""
    rings = column_bars.bar_rings(shape, (0.016, 0.025), 0.03, 0.019, 0.04)
    ring = rings[int(fraction * len(rings))]
    ours = interaction_surface(shape, ring.positions, np.full(ring.count, ring.area / ring.count), fck * 1e6)
    return ours, calculator(shape, [(*place, ring.diameter) for place in ring.positions], fck), ring.count


def assert_on_the_surface(ours, points):
    """Assert that their points lie on our surface, which is read along chords and so errs on the safe side.

    Each row of points is for one axial force, and its weakest counts.
    """
    ratios = ours.utilization(*np.transpose(np.multiply(points, (-1, 1e-3, 1e-3)))).min(axis=0)
    assert ratios.min() > 0.999
    assert ratios.max() < 1.003


@pytest.mark.parametrize(("shape", "fck", "fraction"), COLUMNS)
def test_bending_about_both_axes_at_a_given_axial_force(shape, fck, fraction):
    ours, theirs, count = both_sections(shape, fck, fraction)
    forces = [0.4 * ours.axial[0], 0.0, 0.25 * ours.axial[-1], 0.6 * ours.axial[-1]]
    angles = np.random.default_rng(4).uniform(0, 2 * np.pi, (4, 1))
    if shape.circular:  # from a bar to half way to the next
        angles = [np.pi / 2 + np.linspace(0, np.pi / count, 3)] * 4
    results = [
        [theirs.calculate_bending_strength(a, -n, tol=100) for a in row] for n, row in zip(forces, angles, strict=True)
    ]
    assert_on_the_surface(ours, [[(result.n, result.m_y, result.m_z) for result in row] for row in results])


@pytest.mark.parametrize(("shape", "fck", "fraction"), COLUMNS)
def test_sections_that_are_compressed_throughout(shape, fck, fraction):
    """The package has no pivot at εc2, so it is given the planes of domain 5."""
    ours, theirs, _ = both_sections(shape, fck, fraction)
    peak = abs(ec2_2004.eps_c2(fck))
    ultimate = abs(ec2_2004.eps_cu2(fck))
    points = []
    for tilt, angle in np.random.default_rng(5).uniform((0.05, 0), (1, np.pi / 2), (6, 2)):
        sine = np.sin(angle)
        cosine = np.cos(angle)
        height = 1000 * (shape.width if shape.circular else shape.width * sine + shape.depth * cosine)
        slope = tilt * ultimate / height
        middle = peak + tilt * (ultimate - peak) - slope * height / 2
        result = theirs.integrate_strain_profile([-middle, slope * cosine, slope * sine])
        points.append([(result.n, result.m_y, result.m_z)])
    assert_on_the_surface(ours, points)


@pytest.mark.parametrize(("moment", "fck"), [(60e3, 25), (157.5e3, 25), (250e3, 70)])
def test_a_beam_with_the_required_steel_resists_its_moment(moment, fck):
    """The stress block stands for the parabola within 1 %."""
    diameters = np.sqrt(4 / np.pi * np.array(flexure.required_steel(moment, 0.2, 0.357, 0.04, fck * 1e6)))
    bars = [(0, z, diameter) for z, diameter in zip((-0.157, 0.16), diameters, strict=True) if diameter]
    resisted = calculator(ColumnSection(0.2, 0.4), bars, fck).calculate_bending_strength(tol=10).m_y
    assert abs(resisted) / 1e3 == pytest.approx(moment, rel=0.01)
