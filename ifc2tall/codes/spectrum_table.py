"""An earthquake from the user's own spectrum, under no standard."""

import numpy as np

from ifc2tall.codes.criteria import Limit
from ifc2tall.codes.standards import DirectionalProperties, EarthquakeCode, EarthquakeLoad, given
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import EarthquakeSpec


def interpolated(rows: tuple[tuple[float, float], ...], periods: Floats) -> Floats:
    """Straight lines between the rows, and level past the ends."""
    return np.asarray(np.interp(periods, *np.transpose(rows)))


def _load(spec: EarthquakeSpec, face: DirectionalProperties) -> EarthquakeLoad:
    behaviour = spec.behaviour or 1.0

    def spectrum(periods: Floats) -> Floats:
        return interpolated(given(spec.spectrum), periods) * spec.importance / behaviour

    return EarthquakeLoad(
        spectrum,
        acceleration=float(spectrum(np.array(face.period))),
        exponent=1.0,
        words=f"the job's spectrum times {spec.importance:g} and divided by {behaviour:g}",
        drift_factor=behaviour,
        drift_limit=Limit(0.02, "common practice"),
        theta_factor=behaviour,
        theta_limit=Limit(0.3, "common practice", first_order=0.1),
    )


STANDARDS = (EarthquakeCode("table", {"spectrum": [["0 s", "0.2 g"], ["4 s", "0.05 g"]]}, ("behaviour",), _load),)
