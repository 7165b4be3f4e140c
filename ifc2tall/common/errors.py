"""The exceptions by which a run is refused. Their messages are written for the user."""


class Ifc2TallError(Exception):
    """A refusal whose message names the file, the place and the remedy."""

    exit_code = 2


class InputError(Ifc2TallError):
    """The model or the job cannot be read, or the model holds no building structure."""


class UnstableError(Ifc2TallError):
    """The structure cannot stand: it is a mechanism, or its loads are past the critical load."""

    exit_code = 3
