"""The section on results: each combination's main figures and plots, and the storeys, reactions, periods and advice."""

import numpy as np
from markupsafe import Markup

from ifc2tall.model.results.analysis import Combination
from ifc2tall.model.results.key_figures import sway, vertical_load
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import fragment, tag
from ifc2tall.write.html.sections.continuum import second_opinion
from ifc2tall.write.html.sections.parts import TEXT, Row, chart_place, folding_table, format_point, section, show_button

_MIN_SWAY_TO_HEIGHT = 1e-5  # for less sway, the ratio of the height to it means nothing
_MAX_SWAY_SHARES = 8
_MIN_SWAY_SHARE = 0.005  # a group of members that causes less of the sway is not worth stiffening

_COMBINATION_COLUMNS = {
    "Combination": TEXT,
    "Vertical load": "force",
    "Base shear": "force",
    "Sway, first order": "sway",
    "Sway, second order": "sway",
    "Height / sway": "count",
    "γz": "factor",
    "Critical load factor": "number",
}
_STOREY_COLUMNS = {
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
_MODE_COLUMNS = {"Mode": TEXT, "Period": "period", "Along x": "percent", "Along y": "percent", "In twist": "percent"}
_ADVICE_COLUMNS = {
    "Members": TEXT,
    "Sway": "sway",
    "Share": "percent",
    "By axial strain": "sway",
    "Volume": "volume",
    "": "number",
}


def results_section(report: ReportContents) -> Markup:
    """Return the section "Results"."""
    analysis = report.analysis
    swaying_most = report.swaying_most
    first_for_sway = report.top_sway_check.combination if report.top_sway_check else swaying_most.name
    return section(
        "results",
        "Results",
        _selection_note(report),
        _combinations_table(report),
        _charts_with_choice(report, "sway-charts", "Sway and drift", first_for_sway),
        _charts_with_choice(report, "force-charts", "Forces", swaying_most.name),
        _storeys_table(report, swaying_most) if analysis.storeys else None,
        _reactions_table(report),
        _periods_table(report) if analysis.modes else None,
        _advice_table(report),
        second_opinion(report, analysis.continuum) if analysis.continuum else None,
    )


def _selection_note(report: ReportContents) -> Markup | None:
    """Return a note if the plots and the 3D view do not hold every combination."""
    shown = len(report.shown_combinations)
    solved = len(report.analysis.combinations)
    if shown == solved:
        return None
    return tag(
        "p",
        f"The plots and the 3D view hold {shown} of the {solved} combinations: those that govern a check, and those "
        "that sway most. The tables cover them all.",
    )


def _combinations_table(report: ReportContents) -> Markup:
    """Return each combination's loads, sway and stability, with a note of the worst error in equilibrium."""
    rows = []
    residuals = []
    for combination in report.analysis.combinations:
        rows.append(_combination_row(report, combination))
        residuals.append(combination.first_order.residual)
        if combination.second_order:
            residuals.append(combination.second_order.residual)
    note = (
        "The sway is the greatest horizontal movement of any joint, so that twist counts. "
        f"The reactions balance the loads to {max(residuals):.0e} of their size."
    )
    return folding_table(report, "Each combination", _COMBINATION_COLUMNS, rows, note)


def _combination_row(report: ReportContents, combination: Combination) -> Row:
    """Return a combination's main figures. Its base shear and sway include the peak of any response spectrum."""
    first_order = combination.first_order
    static_shear = np.abs(first_order.reactions[:, :2].sum(axis=0))
    spectral_shear = 0.0 if combination.spectral_base is None else combination.spectral_base[:2]
    base_shear = float(np.linalg.norm(static_shear + spectral_shear))

    final_sway = report.sways[combination.name]
    first_order_sway = sway(first_order) if combination.second_order else final_sway
    second_order_sway = final_sway if combination.second_order else None
    has_sway = final_sway > _MIN_SWAY_TO_HEIGHT * report.height
    return (
        combination.name,
        round(vertical_load(first_order), 0),
        round(base_shear, 0),
        first_order_sway,
        second_order_sway,
        report.height / final_sway if has_sway else None,
        combination.gamma_z,
        combination.critical_load_factor,
    )


def _charts_with_choice(report: ReportContents, place: str, title: str, first_shown: str) -> Markup | None:
    """Return the place for a set of plots, under a heading with a list from which to choose the combination."""
    if place not in report.charts:
        return None
    options = []
    for index, combination in enumerate(report.shown_combinations):
        if report.charts[place][index]:
            options.append(tag("option", combination.name, value=index, selected=combination.name == first_shown))
    choice = tag("select", options, id=f"{place}-choice", autocomplete="off", aria_label="Combination")
    return tag("div", tag("h3", f"{title} under ", choice), chart_place(report, place), class_="together")


def _storeys_table(report: ReportContents, combination: Combination) -> Markup:
    """Return the storeys' displacements and forces under one combination, from the top down.

    With a response spectrum they are the spectrum's alone, and have no forces: unsigned shares do not add up.
    """
    heights = np.array([storey.height or np.nan for storey in report.analysis.storeys])
    if combination.spectral:
        response = combination.spectral
        order = "response spectrum alone"
        forces = np.full((len(heights), 4), np.nan)
    else:
        response = combination.second_order or combination.first_order
        order = "in second order" if combination.second_order else "in first order"
        storey_forces = response.shares.sum(axis=1).round()
        forces = storey_forces[:, [0, 1, 3, 4]]  # the shears and the overturning moments, without the torque
    drift_ratios = np.hypot(*response.worst_drifts.T) / heights
    figures = np.column_stack([response.floors, drift_ratios, forces]).tolist()
    rows = [(floor.name, *row) for floor, row in zip(report.building.floors, figures, strict=True)]
    return folding_table(report, f"Storeys under {combination.name}, {order}", _STOREY_COLUMNS, reversed(rows))


def _reactions_table(report: ReportContents) -> Markup:
    """Return the envelope of each support's reactions, with any response spectrum taken both ways."""
    columns = {
        fragment("Support at x; y", tag("span", report.units.symbol("length"))): TEXT,
        "Level": "length",
        "Least upwards": "force",
        "Greatest upwards": "force",
        "Greatest shear": "force",
        "Greatest bending": "moment",
    }
    combinations = report.analysis.combinations
    static = np.array([(c.second_order or c.first_order).reactions for c in combinations])
    peaks = np.zeros_like(static)  # both are (combinations, supports, 6)
    for index, combination in enumerate(combinations):
        if combination.spectral:
            peaks[index] = combination.spectral.reactions
    sizes = np.abs(static) + peaks
    least_upwards = (static - peaks)[..., 2].min(axis=0)
    greatest_upwards = (static + peaks)[..., 2].max(axis=0)
    greatest_shear = np.hypot(sizes[..., 0], sizes[..., 1]).max(axis=0)
    greatest_bending = np.hypot(sizes[..., 3], sizes[..., 4]).max(axis=0)
    forces = np.column_stack([least_upwards, greatest_upwards, greatest_shear, greatest_bending]).round()

    geometry = report.analysis.arrays
    figures = np.hstack([geometry.points[geometry.supports], forces]).tolist()
    rows = [(format_point(report, (x, y)), *level_and_forces) for x, y, *level_and_forces in sorted(figures)]
    return folding_table(report, "Reactions: the envelope of all combinations", columns, rows)


def _periods_table(report: ReportContents) -> Markup:
    """Return each mode's period and effective masses."""
    modes = enumerate(report.analysis.modes, start=1)
    rows = [(str(number), mode.period, *mode.participation) for number, mode in modes]
    return folding_table(report, "Periods, and the share of the mass that moves", _MODE_COLUMNS, rows)


def _advice_table(report: ReportContents) -> Markup | None:
    """Return the groups of members that cause most of the sway, or None if nothing sways."""
    advice = report.analysis.advice
    if not (advice and advice.sway):
        return None
    rows = []
    for share in advice.shares[:_MAX_SWAY_SHARES]:
        fraction = share.sway / advice.sway
        if fraction > _MIN_SWAY_SHARE:
            button = ""
            if share.bars or share.panels:
                button = show_button(report.link_to_members(share.name, share.bars, share.panels))
            rows.append((share.name, share.sway, fraction, share.axial, share.volume, button))
    floor = report.building.floors[advice.governing_sway.floor]
    total = report.units.quantity(advice.sway, "sway")
    title = "Where the sway comes from, and so what to stiffen first"
    combination = advice.governing_sway.combination
    note = f"Under {combination}, {floor.name} sways by {total}. These are the greatest parts of that."
    return folding_table(report, title, _ADVICE_COLUMNS, rows, note)
