"""Conversions against the factors of NIST Special Publication 811, appendix B."""

import pytest

from ifc2tall.write.html.units import DisplayUnits

SI, US = DisplayUnits("SI"), DisplayUnits("US")


@pytest.mark.parametrize(
    ("kind", "symbol", "size"),
    [
        ("length", "ft", 0.3048),
        ("sway", "in", 0.0254),
        ("area", "ft²", 9.290304e-2),
        ("section_area", "in²", 6.4516e-4),
        ("volume", "yd³", 7.645549e-1),
        ("inertia", "ft⁴", 8.630975e-3),
        ("section_inertia", "in⁴", 4.162314e-7),
        ("mass", "lb", 4.535924e-1),
        ("force", "kip", 4.448222e3),
        ("line_load", "kip/ft", 1.459390e4),
        ("moment", "kip·ft", 1.355818e3),
        ("pressure", "psf", 4.788026e1),
        ("stress", "ksi", 6.894757e6),
        ("speed", "mph", 4.4704e-1),
        ("unit_weight", "pcf", 1.601846e1 * 9.80665),
    ],
)
def test_us_customary_units(kind, symbol, size):
    assert US.symbol(kind) == symbol
    assert US.table[kind].size == pytest.approx(size, rel=1e-6)


@pytest.mark.parametrize(
    ("value", "kind", "shown"),
    [
        (1234567.0, "force", "1,235"),
        (-12345.0, "force", "−12.3"),
        (0.000123, "sway", "0.123"),
        (-1e-12, "sway", "0"),
        (-0.001, "length", "0.00"),
        (None, "number", "–"),
        (float("inf"), "number", "–"),
    ],
)
def test_figures(value, kind, shown):
    assert SI.figure(value, kind) == shown


def test_messages_gain_their_equivalents_but_names_do_not():
    message = 'Under "5 kN" it sways 25.4 mm at -3.048 m, with 30 GPa, 25 kN/m³ and 1,000 kN·m, on 3 members.'
    assert SI.with_equivalents(message) == message
    assert US.with_equivalents(message).replace("\N{NO-BREAK SPACE}", " ") == (
        'Under "5 kN" it sways 25.4 mm [1.00 in] at -3.048 m [−10.00 ft], with 30 GPa [4,351 ksi], '
        "25 kN/m³ [159 pcf] and 1,000 kN·m [738 kip·ft], on 3 members."
    )
