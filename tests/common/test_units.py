"""Conversion factors are those of NIST Special Publication 811."""

import pint
import pytest

from ifc2tall.common.units import FORCE, LENGTH, MOMENT, PRESSURE, STRESS, UNIT_WEIGHT, to_si


@pytest.mark.parametrize(
    ("text", "dimension", "size"),
    [
        *((text, PRESSURE, 3e3) for text in ("3 kPa", "3kN/m2", "3 kN/m²", "3 kN / m^2", "3 KN/m**2", "3 kN·m⁻²")),
        ("3\u00a0kPa", PRESSURE, 3e3),
        ("300 daN/m2", PRESSURE, 3e3),
        ("0.5 tf/m2", PRESSURE, 4903.325),
        ("100 psf", PRESSURE, 4788.026),
        ("2.1e6 kgf/cm2", STRESS, 2.1e6 * 98066.5),
        ("29000 ksi", STRESS, 29000 * 6.894757e6),
        ("30000 N/mm2", STRESS, 30e9),
        ("30000 Mpa", STRESS, 30e9),
        ("150 pcf", UNIT_WEIGHT, 150 * 157.0875),
        ("−2 kips", FORCE, -2 * 4448.222),
        ("2 MN", FORCE, 2e6),
        ("5 kNm", MOMENT, 5e3),
        ("5 kN.m", MOMENT, 5e3),
        ("5 kip-ft", MOMENT, 5 * 1355.818),
        ("12 ft 6 in", LENGTH, 3.81),
        ("-12'-6\"", LENGTH, -3.81),
        ("12′ 6″", LENGTH, 3.81),
        ("15 cm", LENGTH, 0.15),
    ],
)
def test_quantities_as_people_type_them(text, dimension, size):
    assert to_si(text, dimension) == pytest.approx(size, rel=1e-6)


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        ("3,5 kPa", "comma"),
        ("3,500 Pa", "comma"),
        ("3 500 Pa", "one number"),
        ("3.5.1 kPa", "one number"),
        ("2 + 1 kPa", "one number"),
        ("9**9**9 kPa", "one number"),
        ("3 kPa * 2", "one number"),
        ("1/2 kPa", "one number"),
        ("3", "no unit"),
        (3.0, "no unit"),
        ("kPa", "number"),
        ("nan kPa", "number"),
        ("1e999 kPa", "finite"),
        ("3 kN", "not a force per area"),
        ("300 kg/m2", "kgf"),
        ("3 ton/m2", "not a known unit"),
    ],
)
def test_what_is_doubtful_is_refused(value, reason):
    with pytest.raises(ValueError, match=reason):
        to_si(value, PRESSURE)


def test_a_quantity_of_another_registry():
    assert to_si(pint.Quantity(3, "kN/m**2"), PRESSURE) == pytest.approx(3e3)
    with pytest.raises(ValueError, match="not a length"):
        to_si(pint.Quantity(3, "kN"), LENGTH)
