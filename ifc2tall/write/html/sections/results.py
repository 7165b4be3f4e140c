"""Each combination's main figures, the places for its plots, and the storeys, reactions, periods and advice."""

import numpy as np
from markupsafe import Markup

from ifc2tall.model.results.analysis import Combination
from ifc2tall.model.results.key_figures import sway, vertical_load
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import joined, tag
from ifc2tall.write.html.sections.continuum import second_opinion
from ifc2tall.write.html.sections.parts import TEXT, Row, chart_place, folded_table, point, section, show

_MOST_SHARES = 8


def results_section(report: Contents) -> Markup:
    analysis, swaying = report.analysis, report.swaying.name
    return section(
        "results",
        "Results",
        _allowance(report),
        _combinations(report),
        _charts(report, "sway-charts", "Sway and drift", report.top_sway.combination if report.top_sway else swaying),
        _charts(report, "force-charts", "Forces", swaying),
        _storeys(report, report.swaying) if analysis.storeys else None,
        _reactions(report),
        _periods(report) if analysis.modes else None,
        _advice(report),
        second_opinion(report, analysis.continuum) if analysis.continuum else None,
    )


def _allowance(report: Contents) -> Markup | None:
    shown, solved = len(report.combinations), len(report.analysis.combinations)
    if shown == solved:
        return None
    return tag(
        "p",
        f"The plots and the 3D view hold {shown} of the {solved} combinations: those that govern a check, and those "
        "that sway most. The tables cover them all.",
    )


def _combinations(report: Contents) -> Markup:
    combinations = report.analysis.combinations
    columns = {
        "Combination": TEXT,
        "Vertical load": "force",
        "Base shear": "force",
        "Sway, first order": "sway",
        "Sway, second order": "sway",
        "Height / sway": "count",
        "γz": "factor",
        "Critical load factor": "number",
    }
    residual = max(r.residual for c in combinations for r in (c.first_order, c.second_order) if r)
    note = (
        "The sway is the greatest horizontal movement of any joint, so that twist counts. "
        f"The reactions balance the loads to {residual:.0e} of their size."
    )
    return folded_table(report, "Each combination", columns, [_combination(report, c) for c in combinations], note)


def _combination(report: Contents, combination: Combination) -> Row:
    first, last = combination.first_order, report.sways[combination.name]
    peak = 0.0 if combination.spectral_base is None else combination.spectral_base[:2]
    base_shear = float(np.linalg.norm(np.abs(first.reactions[:, :2].sum(axis=0)) + peak))
    return (
        combination.name,
        round(vertical_load(first), 0),
        round(base_shear, 0),
        *((sway(first), last) if combination.second_order else (last, None)),
        report.height / last if last > 1e-5 * report.height else None,
        combination.gamma_z,
        combination.critical_load_factor,
    )


def _charts(report: Contents, place: str, title: str, first: str) -> Markup | None:
    if place not in report.charts:
        return None
    options = [
        tag("option", combination.name, value=number, selected=combination.name == first)
        for number, combination in enumerate(report.combinations)
        if report.charts[place][number]
    ]
    choice = tag("select", options, id=f"{place}-choice", autocomplete="off", aria_label="Combination")
    return tag("div", tag("h3", f"{title} under ", choice), chart_place(report, place), class_="together")


def _storeys(report: Contents, combination: Combination) -> Markup:
    """From the top down. Of a combination with a response spectrum, they are the spectrum's alone."""
    columns = {
        "Floor": TEXT,
        "Sway x": "sway",
        "Sway y": "sway",
        "Twist": "twist",
        "Worst drift": "drift",
        "Shear x": "force",
        "Shear y": "force",
        "Overturning about x": "moment",
        "Overturning about y": "moment",
    }
    response = combination.spectral or combination.second_order or combination.first_order
    heights = np.array([storey.height or np.nan for storey in report.analysis.storeys])
    forces = np.full((len(heights), 5), np.nan) if combination.spectral else response.shares.sum(axis=1).round()
    figures = np.column_stack([response.floors, np.hypot(*response.worst_drifts.T) / heights, forces[:, [0, 1, 3, 4]]])
    rows = [(floor.name, *row) for floor, row in zip(report.building.floors, figures.tolist(), strict=True)]
    order = "in second order" if combination.second_order else "in first order"
    title = f"Storeys under {combination.name}, {'response spectrum alone' if combination.spectral else order}"
    return folded_table(report, title, columns, reversed(rows))


def _reactions(report: Contents) -> Markup:
    columns = {
        joined("Support at x; y", tag("span", report.units.symbol("length"))): TEXT,
        "Level": "length",
        "Least upwards": "force",
        "Greatest upwards": "force",
        "Greatest shear": "force",
        "Greatest bending": "moment",
    }
    combinations = report.analysis.combinations
    static = np.array([(c.second_order or c.first_order).reactions for c in combinations])
    peaks = np.array([c.spectral.reactions if c.spectral else np.zeros(static.shape[1:]) for c in combinations])
    sizes = np.abs(static) + peaks
    forces = (
        (static - peaks)[..., 2].min(axis=0),
        (static + peaks)[..., 2].max(axis=0),
        np.hypot(sizes[..., 0], sizes[..., 1]).max(axis=0),
        np.hypot(sizes[..., 3], sizes[..., 4]).max(axis=0),
    )
    figures = np.column_stack([report.members.geometry.points[report.members.geometry.supports], *np.round(forces)])
    rows = [(point(report, (x, y)), *rest) for x, y, *rest in sorted(figures.tolist())]
    return folded_table(report, "Reactions: the envelope of all combinations", columns, rows)


def _periods(report: Contents) -> Markup:
    columns = {"Mode": TEXT, "Period": "period", "Along x": "percent", "Along y": "percent", "In twist": "percent"}
    rows = [(str(number), mode.period, *mode.participation) for number, mode in enumerate(report.analysis.modes, 1)]
    return folded_table(report, "Periods, and the share of the mass that moves", columns, rows)


def _advice(report: Contents) -> Markup | None:
    advice = report.analysis.advice
    if not (advice and advice.sway):
        return None
    columns = {
        "Members": TEXT,
        "Sway": "sway",
        "Share": "percent",
        "By axial strain": "sway",
        "Volume": "volume",
        "": "number",
    }
    rows = []
    for share in advice.shares[:_MOST_SHARES]:
        if (part := share.sway / advice.sway) > 0.005:
            has_members = share.bars or share.panels
            button = show(report.link_to_members(share.name, share.bars, share.panels)) if has_members else ""
            rows.append((share.name, share.sway, part, share.axial, share.volume, button))
    floor, total = report.building.floors[advice.of.floor], report.units.quantity(advice.sway, "sway")
    note = f"Under {advice.of.combination}, {floor.name} sways by {total}. These are the greatest parts of that."
    return folded_table(report, "Where the sway comes from, and so what to stiffen first", columns, rows, note)
