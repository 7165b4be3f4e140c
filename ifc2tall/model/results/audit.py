"""The figures of the audit, with their limits and their words, and the transfers that it lists."""

from collections.abc import Iterable
from dataclasses import dataclass

from ifc2tall.common.geometry import XYZ
from ifc2tall.common.notes import AuditFinding, Notes


@dataclass(frozen=True, slots=True)
class Figure:
    """What one finding of the audit measures.

    Attributes:
        title: The words for the user.
        unit: "count", "share", "ratio", "lean" (sway over height), "m" or "rad".
    """

    title: str
    unit: str


FIGURES = {
    "unsupported_feet": Figure("Columns and walls on the ground without a support", "count"),
    "supports_over_void": Figure("Supports over a void", "count"),
    "missing_height": Figure("Height of the solids that the model lacks", "m"),
    "missing_wind_height": Figure("Height of the solids that takes no wind", "m"),
    "dropped_area": Figure("Columns and walls that are not structure, in the worst storey", "share"),
    "missing_area": Figure("Columns and walls that the model lacks, in the worst storey", "share"),
    "weight_error": Figure("Weight that does not agree with the volume of the solids", "share"),
    "material_error": Figure("Members whose material is not the file's", "share"),
    "joint_shift": Figure("Greatest distance of a member from its solid", "m"),
    "panel_turn": Figure("Greatest angle between a panel and its wall", "rad"),
    "bar_stress": Figure("Stress over strength, in columns, beams and lintels", "ratio"),
    "wall_stress": Figure("Stress over strength, in walls", "ratio"),
    "slab_stress": Figure("Stress over strength, in slabs under columns and walls", "ratio"),
    "support_uplift": Figure("Uplift at the supports, over the weight", "share"),
    "support_thrust": Figure("Thrust at the supports, over the weight", "share"),
    "gravity_lean": Figure("Lean under self-weight, over the height", "lean"),
}


@dataclass(frozen=True, slots=True)
class Transfer:
    """A column or wall that stands on a beam or slab."""

    guids: tuple[str, ...]
    storey: str | None  # the name of the floor on which it stands; None in a model without floors
    at: XYZ  # the middle of its foot
    load: float  # in N: the greatest compression at its foot, in any combination


def record_pass(notes: Notes, name: str, value: float, limit: float) -> None:
    """Record a figure of the audit that is within its limit."""
    notes.audit.append(AuditFinding(name, float(value), limit, passed=True))


def record_failure(
    notes: Notes, name: str, value: float, limit: float, message: str, elements: Iterable[str], *, doubt: bool
) -> None:
    """Record a figure of the audit that is past its limit, and warn of it under the code "audit-" and its name."""
    guids = tuple(dict.fromkeys(elements))
    notes.audit.append(AuditFinding(name, float(value), limit, passed=False, elements=guids))
    notes.warn(warning_code(name), message, guids, doubt=bool(doubt))


def warning_code(name: str) -> str:
    """Return the code of the warning that a failed finding gives, such as "audit-bar-stress"."""
    return "audit-" + name.replace("_", "-")
