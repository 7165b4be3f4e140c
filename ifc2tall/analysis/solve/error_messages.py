"""Turns the solver's errors into messages for the user, which name storeys and elements."""

from collections.abc import Iterator
from contextlib import contextmanager

import tallsolver
from ifc2tall.analysis.cores import Cores
from ifc2tall.common.errors import InputError, UnstableError
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.building import Bar, Building, WallPanel
from tallsolver.errors import ConvergenceError

_MAX_DOUBTS_SHOWN = 4


@contextmanager
def append_doubts_to_error(notes: Notes) -> Iterator[None]:
    """Add the doubts about the model to the message of an UnstableError that is raised inside.

    A refused run shows no warnings, and such a doubt is the likeliest cause of its instability.
    """
    try:
        yield
    except UnstableError as error:
        doubts = [warning.message for warning in notes.warnings if warning.doubt]
        lines = [str(error), *doubts[:_MAX_DOUBTS_SHOWN]]
        error.args = ("\nThis may be the cause: ".join(lines),)
        raise


@contextmanager
def explain_non_convergence(building: Building) -> Iterator[None]:
    """Turn the solver's ConvergenceError into an InputError, since it does not show that the structure is unstable."""
    try:
        yield
    except ConvergenceError as error:
        raise InputError(
            f"{building.name}: {error}, so there are no results to trust. Look for members that are far more flexible "
            "than the rest, or that no floor holds, and name what bears no load in [model] load_only."
        ) from error


def explain_instability(
    error: tallsolver.UnstableStructureError, building: Building, cores: Cores, combinations: list[str], plane: bool
) -> UnstableError:
    """Return the error that tells the user where the structure gives way, and what to try.

    Args:
        combinations: The names of the combinations, in the solver's order.
        plane: Whether the frames and walls are stiff in their plane only.
    """
    where = _describe_location(error.place, building)
    members = _describe_members(error.place, building, cores)
    if isinstance(error, tallsolver.BucklingError):
        return UnstableError(
            f'{building.name}: the structure buckles under combination "{combinations[error.combination]}". Its '
            f"critical load factor is {error.factor:.3g}, and must be above 1. It gives way {where}.{members} "
            "Stiffen it there, or check the loads, the moduli and [stiffness]. "
            "With [analysis] p_delta = false you get first-order results to look into it."
        )
    hint = ' With frames = "plane" no frame or wall resists anything across its plane: try "space".' if plane else ""
    return UnstableError(
        f"{building.name}: the structure is a mechanism. Nothing holds it {where}.{members} Connect or brace these, "
        f"check [model] pinned, steel_joints and supports, or name what bears no load in [model] load_only.{hint}"
    )


def _describe_location(place: tallsolver.Place, building: Building) -> str:
    """Return the direction of an instability and its storey or point, in words."""
    direction = f"in {place.direction}"
    if place.floor is not None:
        floor = building.floors[place.floor]
        return f'{direction} at storey "{floor.name}" ({floor.elevation:+.2f} m)'
    if not place.joints:
        return direction
    x, y, z = building.joints[place.joints[0]].at
    point = f"x = {x + building.origin[0]:.2f} m, y = {y + building.origin[1]:.2f} m, z = {z:.2f} m"
    if not building.floors:
        return f"{direction} at {point}"
    nearest = min(building.floors, key=lambda floor: abs(floor.elevation - z))
    return f'{direction} at {point}, near storey "{nearest.name}"'


def _describe_members(place: tallsolver.Place, building: Building, cores: Cores) -> str:
    """Return a sentence that names the elements that move most, or nothing if there are none."""
    members: list[Bar | WallPanel] = [building.bars[bar] for bar in place.bars]
    members += [building.panels[cores.panels[panel]] for panel in place.panels]
    for core in place.cores[:5]:
        members += [building.panels[panel] for panel in cores.vlasov[core].panels]
    labels = list(dict.fromkeys(map(_label, members)))
    return f" The elements that move most are {list_names(labels, 5)}." if labels else ""


def _label(member: Bar | WallPanel) -> str:
    """Return a member's role, with its name and GlobalId if it has them."""
    name = f' "{member.name}"' if member.name else ""
    guid = f" ({member.guids[0]})" if member.guids else ""
    return member.role.replace("_", " ") + name + guid
