"""The page as its reader uses it, in headless Chromium."""

import tomllib
from dataclasses import replace

import pytest

import ifc2tall
from builders.report_kit import PUSHED, SAMPLES, Report, cantilevers, run_of
from ifc2tall.common.notes import ElementFate, Fate, Notice

NAME = "</script><b>x"
COLOURS = """() => {
  view.stage.draw();
  const { width, height } = view.stage.renderer.domElement;
  const copy = new OffscreenCanvas(width, height).getContext("2d");
  copy.drawImage(view.stage.renderer.domElement, 0, 0);
  const pixels = copy.getImageData(0, 0, width, height).data;
  const found = { blue: 0, green: 0, marked: 0, sum: 0 };
  for (let k = 0; k < pixels.length; k += 4) {
    const [r, g, b] = pixels.subarray(k, k + 3);
    found.blue += b > r + 90 && b > g + 40;
    found.green += g > r + 90 && g > b + 10;
    found.marked += r > 200 && g < 60 && b > 140;
    found.sum += (k % 997) * g;
  }
  return found;
}"""
PIXEL = """(point) => {
  const { x, y } = new libraries.Vector3(...point).project(view.stage.camera);
  const { clientWidth, clientHeight } = view.stage.renderer.domElement;
  return { x: ((1 + x) * clientWidth) / 2, y: ((1 - y) * clientHeight) / 2 };
}"""


def click_at(page, point):
    page.click("#view", position=page.evaluate(PIXEL, point))


@pytest.fixture(scope="module")
def named_html():
    """Four cantilevers, with markup in every name that a user can give."""
    building = cantilevers().building()
    material, section = building.bars[0].material, building.bars[0].section
    column = replace(building.bars[2], name=NAME, material=replace(material, name=NAME))
    building = replace(
        building,
        name=NAME,
        floors=tuple(replace(floor, name=NAME) for floor in building.floors),
        bars=(*building.bars[:2], replace(column, section=replace(section, name=NAME)), *building.bars[3:]),
        elements=(
            ElementFate("guid2", "IfcColumn", NAME, Fate.STRUCTURE),
            ElementFate(NAME, NAME, NAME, Fate.LOAD, NAME),
        ),
    )
    run = run_of(building, {"cases": {NAME: PUSHED["cases"]["X"]}, "combinations": {NAME: {NAME: 1.0}}})
    warning = Notice("code", f"{NAME} <!-- {{{{ 1 + 1 }}}}", ("guid2", "guid5"))
    return Report(replace(run, analysis=replace(run.analysis, warnings=(warning,), assumptions=(NAME,)))).html


@pytest.fixture(scope="module")
def named(opened, named_html):
    with opened(named_html) as page:
        yield page


@pytest.fixture(scope="module")
def office(opened, tmp_path_factory):
    job = tomllib.loads((SAMPLES / "office.toml").read_text(encoding="utf-8")) | {"design": {"fck": "30 MPa"}}
    folder = tmp_path_factory.mktemp("office")
    ifc2tall.analyse(SAMPLES / "office.ifc", job).write(folder)
    with opened((folder / "office.report.html").read_bytes()) as page:
        yield page


def test_a_click_shows_the_member_with_its_name_as_text(named):
    named.click("[data-viewpoint=oblique]")
    click_at(named, (6, 0, 1.5))
    assert named.inner_text("#details h4") == NAME
    facts = dict(zip(*(named.locator(f"#details {part}").all_inner_texts() for part in ("dt", "dd")), strict=True))
    assert (facts["GUID"], facts["Section"], facts["Material"]) == ("guid2", NAME, NAME)
    # A quarter of 20 kN, and of 10 kN at 3 m and at 6 m.
    assert {"5.00", "22.5"} <= set(named.inner_text("#details .forces").replace("−", "").split())
    assert named.evaluate(COLOURS)["marked"] > 100
    named.click("#view", position={"x": 3, "y": 3})
    assert named.inner_text("#details") == ""
    assert named.evaluate(COLOURS)["marked"] == 0


def test_names_make_no_markup(named):
    named.select_option("#colouring", "material")
    assert named.locator("b").count() == 0
    assert named.locator("script").count() == 2
    assert named.inner_text("h1") == NAME
    assert f"{NAME} <!-- {{{{ 1 + 1 }}}}" in named.inner_text(".warnings")
    for place in ("#view-legend", "#load-charts", "#assumptions", "#plans"):
        assert NAME in named.inner_text(place)


def test_a_warning_leads_to_its_elements(named):
    named.click(".warnings button")
    assert named.locator("#details .parts button").all_inner_texts() == [NAME, "B5"]
    assert named.evaluate(COLOURS)["marked"] > 100
    named.click("#details .parts li:last-child button")
    assert "guid5" in named.inner_text("#details")


def test_without_webgl_the_rest_of_the_page_works(opened, named_html):
    with opened(named_html, before="HTMLCanvasElement.prototype.getContext = () => null") as page:
        assert page.is_visible(".no-view")
        assert page.locator("[data-plan] svg").count() > 0
        page.fill("#search", "guid5")
        page.press("#search", "Enter")
        assert page.inner_text("#details h4") == "B5"


def test_the_view_draws_each_role_and_hides_it(office):
    drawn = office.evaluate(COLOURS)
    assert drawn["blue"] > 2000
    assert drawn["green"] > 2000
    office.uncheck("#view-legend label:has-text('Core') input")
    assert office.evaluate(COLOURS)["green"] == 0
    office.check("#view-legend label:has-text('Core') input")


def test_the_view_turns_zooms_and_deforms(office):
    pictures = [office.evaluate(COLOURS)["sum"]]
    office.drag_and_drop("#view", "#view", source_position={"x": 50, "y": 50}, target_position={"x": 120, "y": 60})
    pictures.append(office.evaluate(COLOURS)["sum"])
    office.dispatch_event("#view", "wheel", {"deltaY": -200})
    pictures.append(office.evaluate(COLOURS)["sum"])
    for group in ("Vibration", "Buckling", "Deformed under"):
        office.select_option("#shape", office.get_attribute(f"optgroup[label='{group}'] option", "value"))
        pictures.append(office.evaluate(COLOURS)["sum"])
    assert len(set(pictures)) == 6
    assert "times as large" in office.inner_text("#view-caption")
    office.select_option("#shape", "")
    assert office.evaluate(COLOURS)["sum"] == pictures[2]


def test_one_storey_alone_and_a_wall_picked_in_it(office):
    office.select_option("#highest", index=0)
    office.click("[data-viewpoint=front]")
    click_at(office, (7, 6, 2))
    assert "Core 1" in office.inner_text("#details")
    office.select_option("#highest", index=11)


def test_every_figure_is_drawn(office):
    titles = set(office.locator(".charts figcaption").evaluate_all("all => all.map((one) => one.firstChild.data)"))
    assert titles >= {"Sway", "Storey drift", "Storey shear", "Overturning moment", "Coupling-beam shear", "Bimoment"}
    assert office.locator("main figure:not(:has(svg path))").count() == 0
    assert "Shear centre" in office.inner_text("[data-core]")
    before = office.inner_html("#sway-charts")
    office.select_option("#sway-charts-choice", label="G+Q")
    assert office.inner_html("#sway-charts") != before


def test_a_designed_column_has_its_sketch_and_its_interaction_diagram(office):
    office.click("[data-colouring=utilization]")
    assert "Not designed" in office.inner_text("#view-legend")
    office.locator("#design tr", has_text="Column 600x600").locator("button").click()
    bars = int(office.inner_text("#details .sketch figcaption").split()[0])
    assert office.locator("#details .sketch svg > g:last-of-type path").count() == bars
    assert office.locator("#details .interaction svg").count() == 2


def test_print_leaves_the_controls_out(named):
    named.emulate_media(media="print")
    assert named.locator("button:visible, input:visible").all_inner_texts() == []
    assert named.is_visible("#view")
    named.emulate_media(media="screen")
