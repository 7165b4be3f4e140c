"""The two ways in which a structure cannot stand. Input that makes no sense raises ValueError."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Place:
    """Where a shape moves most, and the parts that move with it, each list with the largest movement first."""

    direction: str  # "x", "y", "z", "twist", "rotation about x" or "rotation about y"
    floor: int | None = None  # None where joints move and floors do not
    joints: tuple[int, ...] = ()
    bars: tuple[int, ...] = ()
    panels: tuple[int, ...] = ()
    cores: tuple[int, ...] = ()

    def __str__(self) -> str:
        where = _some("joint", self.joints) if self.floor is None else f"floor {self.floor}"
        members = _some("bar", self.bars), _some("panel", self.panels), _some("core", self.cores)
        return ", ".join(filter(None, (where, f"in {self.direction}", *members)))


def _some(kind: str, indices: tuple[int, ...]) -> str:
    if not indices:
        return ""
    more = f" and {len(indices) - 5} more" if len(indices) > 5 else ""
    return f"{kind}{'s' * (len(indices) > 1)} {' '.join(map(str, indices[:5]))}{more}"


class UnstableStructureError(Exception):
    """The structure cannot stand."""

    place: Place


class MechanismError(UnstableStructureError):
    """Some part can move with nothing to resist it."""

    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self.place = place

    def __str__(self) -> str:
        return f"the structure is a mechanism: {self.place}"


class BucklingError(UnstableStructureError):
    """A combination's loads are at or past the critical load."""

    def __init__(self, combination: int, factor: float, place: Place) -> None:
        super().__init__(combination, factor, place)
        self.combination = combination  # its row in the factors
        self.factor = factor
        self.place = place  # where the buckled shape drifts most, or the bar that buckles between its ends

    def __str__(self) -> str:
        return f"combination {self.combination} buckles at {self.factor:.3g} times its loads: {self.place}"


class ConvergenceError(ArithmeticError):
    """An eigenvalue iteration reached its limit of steps. It does not mean that the structure is unstable.

    Attributes:
        quantity: What was sought: "critical load" or "modes of vibration".
        steps: The limit.
    """

    def __init__(self, quantity: str, steps: int) -> None:
        super().__init__(quantity, steps)
        self.quantity = quantity
        self.steps = steps

    def __str__(self) -> str:
        return f"the iteration for the {self.quantity} did not converge in {self.steps} steps"
