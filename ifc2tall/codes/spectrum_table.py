"""An earthquake from the user's own table of spectral accelerations, under no standard."""

import numpy as np

from ifc2tall.codes.criteria import Limit
from ifc2tall.codes.standards import DirectionalProperties, EarthquakeCode, EarthquakeLoad, required
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import EarthquakeSpec


def interpolate_spectrum(rows: tuple[tuple[float, float], ...], periods: Floats) -> Floats:
    """Interpolate rows of (period, acceleration) linearly at these periods. Past its ends the table is level."""
    return np.asarray(np.interp(periods, *np.transpose(rows)))


def _earthquake_load(spec: EarthquakeSpec, building: DirectionalProperties) -> EarthquakeLoad:
    """Return the table times the importance factor and over the behaviour factor, with limits of common practice."""
    behaviour = spec.behaviour or 1.0

    def spectrum(periods: Floats) -> Floats:
        """Return the design accelerations."""
        return interpolate_spectrum(required(spec.spectrum), periods) * spec.importance / behaviour

    return EarthquakeLoad(
        spectrum,
        acceleration=float(spectrum(np.array(building.period))),
        exponent=1.0,
        description=f"the job's spectrum times {spec.importance:g} and divided by {behaviour:g}",
        drift_factor=behaviour,
        drift_limit=Limit(0.02, "common practice"),
        theta_factor=behaviour,
        theta_limit=Limit(0.3, "common practice", first_order=0.1),
    )


STANDARDS = (
    EarthquakeCode(
        "table",
        required_keys={"spectrum": [["0 s", "0.2 g"], ["4 s", "0.05 g"]]},
        optional_keys=("behaviour",),
        load=_earthquake_load,
    ),
)
