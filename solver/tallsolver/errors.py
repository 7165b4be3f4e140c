"""The solver's errors: a mechanism, buckling, and an iteration that fails. Senseless input raises ValueError."""

from dataclasses import dataclass

MAX_LISTED_INDICES = 5  # of each kind of part in a message; the rest are only counted


@dataclass(frozen=True, slots=True)
class Place:
    """Where a mechanism or a buckled shape moves most. Each list of indices has the largest movement first.

    Attributes:
        direction: "x", "y", "z", "twist", "rotation about x" or "rotation about y".
        floor: The floor that drifts most, or None where joints move and floors do not.
        joints: The joints that move notably.
        bars: The bars that move with them.
        panels: The wall panels that move with them.
        cores: The storeys of cores that move with them.
    """

    direction: str
    floor: int | None = None
    joints: tuple[int, ...] = ()
    bars: tuple[int, ...] = ()
    panels: tuple[int, ...] = ()
    cores: tuple[int, ...] = ()

    def __str__(self) -> str:
        phrases = [
            _list_parts("joint", self.joints) if self.floor is None else f"floor {self.floor}",
            f"in {self.direction}",
            _list_parts("bar", self.bars),
            _list_parts("panel", self.panels),
            _list_parts("core", self.cores),
        ]
        return ", ".join(filter(None, phrases))


def _list_parts(kind: str, indices: tuple[int, ...]) -> str:
    """Return a phrase such as "bars 4 7 9", or nothing if there are no indices."""
    if not indices:
        return ""
    noun = kind if len(indices) == 1 else f"{kind}s"
    listed = " ".join(map(str, indices[:MAX_LISTED_INDICES]))
    if len(indices) > MAX_LISTED_INDICES:
        return f"{noun} {listed} and {len(indices) - MAX_LISTED_INDICES} more"
    return f"{noun} {listed}"


class UnstableStructureError(Exception):
    """The structure cannot stand. This is the base of `MechanismError` and `BucklingError`.

    Attributes:
        place: Where it gives way.
    """

    place: Place


class MechanismError(UnstableStructureError):
    """Some part of the structure can move with nothing to resist it.

    Attributes:
        place: The floor or joints that move, their direction, and the members that move with them.
    """

    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self.place = place

    def __str__(self) -> str:
        return f"the structure is a mechanism: {self.place}"


class BucklingError(UnstableStructureError):
    """A combination's loads are at or past the critical load, so it has no second-order solution.

    Attributes:
        combination: Its row in the table of factors.
        factor: The critical load factor, at most 1.
        place: Where the buckled shape drifts most, or the bar that buckles between its ends.
    """

    def __init__(self, combination: int, factor: float, place: Place) -> None:
        super().__init__(combination, factor, place)
        self.combination = combination
        self.factor = factor
        self.place = place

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
