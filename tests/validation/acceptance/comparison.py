"""How far a results file is from a building's expected values."""

import math

import numpy as np

# The reference counts overlaps twice, so a model may be lighter; what depends on weight is scaled to match.
LIGHTEST, HEAVIEST = 0.91, 1.03


def misses(results, expected):
    """The figures that are out of tolerance, in words."""
    found = [storey["elevation"] for storey in results["model"]["storeys"]]
    if len(found) != len(expected["elevations"]) or not np.allclose(found, expected["elevations"], atol=0.01):
        return [f"floors at {found}, not {expected['elevations']}"]
    return [
        f"{name}: off by {error:.4f}, over {limit}"
        for name, error, limit in errors(results, expected)
        if not error <= limit
    ]


def errors(results, expected):
    """Yields (name, error, tolerance)."""
    tolerance, gravity = expected["tolerance"], results["combinations"]["G"]
    weight = gravity["first_order"]["base"]["fz"] / expected["weight"]
    yield "weight", max(LIGHTEST - weight, weight - HEAVIEST, 0), 0
    critical = _off(gravity["critical_load_factor"] * weight, expected["critical_load_factor"])
    yield "critical load factor", critical, tolerance["critical_load_factor"]
    for number, (mode, period) in enumerate(zip(results["modes"], expected["periods"], strict=True), start=1):
        yield f"period {number}", _off(mode["period"], period * math.sqrt(weight)), tolerance["period"]
    for case in expected["sway"]:
        yield from _sway_errors(results, expected, case, weight)
    if "reactions" in expected:
        yield from _reaction_errors(results, expected["reactions"])
    yield "coupling beams", abs(results["model"]["counts"]["coupling_beams"] - expected["coupling_beams"]), 0
    if "core" in expected:
        yield from _core_errors(results["model"]["cores"], expected["core"])


def _off(found, wanted):
    return abs(found - wanted) / wanted


def _pushed(results, case, order, table, keys):
    """What the push adds to the state under gravity, for each row of a table."""
    both, gravity = (
        np.array([[row[key] for key in keys] for row in results["combinations"][name][order][table]])
        for name in (f"G+{case}", "G")
    )
    return both - gravity


def _movements(results, expected, case, order):
    """Sway at the loaded point and twist, in the reference's order of floors: two towers share their levels."""
    floors = np.array([[*storey["centre"], storey["elevation"]] for storey in results["model"]["storeys"]])
    ux, uy, rz = _pushed(results, case, order, "storeys", ("ux", "uy", "rz")).T
    dx, dy = (expected["point"] - floors[:, :2]).T
    rows = []
    for centre, elevation in zip(expected["centres"], expected["elevations"], strict=True):
        level = np.flatnonzero(abs(floors[:, 2] - elevation) < 0.1)
        rows.append(level[np.linalg.norm(floors[level, :2] - centre, axis=1).argmin()])
    return np.column_stack([ux - rz * dy, uy + rz * dx, rz])[rows]


def _sway_errors(results, expected, case, weight):
    orders, tolerance = ("first_order", "second_order"), expected["tolerance"]
    found = np.array([_movements(results, expected, case, order) for order in orders])
    wanted = np.array([expected["sway"][case][order] for order in orders])
    roof, wanted_roof = (np.linalg.norm(rows[:, -1, :2], axis=1) for rows in (found, wanted))
    gap = found[0] - wanted[0]
    yield f"{case} sway", np.linalg.norm(gap[:, :2], axis=1).max() / wanted_roof[0], tolerance["sway"]
    twist = max(abs(wanted[0, :, 2]).max(), wanted_roof[0] / 200)  # a building that hardly twists is judged by its sway
    yield f"{case} twist", abs(gap[:, 2]).max() / twist, tolerance["twist"]
    growth = _off(roof[1] / roof[0] - 1, (wanted_roof[1] / wanted_roof[0] - 1) * weight)
    yield f"{case} P-Δ growth", growth, tolerance["amplification"]


def _reaction_errors(results, supports):
    places = np.array([row["at"][:2] for row in results["combinations"]["G"]["first_order"]["reactions"]])
    yield "number of supports", abs(len(places) - len(supports)), 0
    rows = [np.linalg.norm(places - support["at"], axis=1).argmin() for support in supports]
    for keys in (("fx", "fy"), ("fz",), ("mx", "my")):
        wanted = np.array([[support[key] for key in keys] for support in supports])
        gap = _pushed(results, "X", "first_order", "reactions", keys)[rows] - wanted
        yield f"X reactions {keys}", np.linalg.norm(gap, axis=1).max() / np.linalg.norm(wanted, axis=1).max(), 0.03


def _core_errors(cores, wanted):
    yield "a core", int(not cores), 0
    if cores:
        largest = max(cores, key=lambda core: core["area"])
        yield "core shear centre, m", math.dist(largest["shear_centre"], wanted["shear_centre"]), 0.05
        for key in ("area", "torsion_constant", "warping_constant"):
            yield f"core {key}", _off(largest[key], wanted[key]), 0.02
