"""Photograph the report of the office sample for the README and the tutorial: python docs/scripts/take_screenshots.py

It needs Playwright, Pillow, and `chromium` on the PATH.
"""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import ifc2tall

ROOT = Path(__file__).resolve().parents[2]
PAGE_WIDTH = 1100
PALETTE_SIZE = 128  # enough for the shaded model, at a third of the size of a full-colour file


def open_report(browser, job, folder):
    """Analyse the office sample with a job of the samples, or with none, and return its report, fully drawn."""
    results = ifc2tall.analyse(ROOT / "samples" / "office.ifc", ROOT / "samples" / job if job else None)
    (report,) = results.write(folder, only="html")
    page = browser.new_page(viewport={"width": PAGE_WIDTH, "height": 820})
    page.goto(report.as_uri())
    page.wait_for_selector("body.ready", timeout=120_000)
    return page


def save(page, name, first, last):
    """Save the part of the page from the top of one element to the bottom of another, both given as selectors."""
    page.evaluate("scrollTo(0, 0)")
    top = page.locator(first).first.bounding_box()["y"]
    box = page.locator(last).first.bounding_box()
    clip = {"x": 0, "y": top - 6, "width": PAGE_WIDTH, "height": box["y"] + box["height"] - top + 12}
    picture = Image.open(io.BytesIO(page.screenshot(full_page=True, clip=clip))).convert("RGB")
    picture = picture.quantize(PALETTE_SIZE, Image.Quantize.FASTOCTREE)
    picture.save(ROOT / "docs" / "images" / f"{name}.png", optimize=True)


def main():
    """Take every picture."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))

        page = open_report(browser, None, folder)
        save(page, "tutorial-placeholders", "header", "#verdict")
        page.fill("#search", "Column 37")
        page.press("#search", "Enter")
        page.click("[data-viewpoint=oblique]")
        save(page, "tutorial-model", "#viewer", "#viewer")

        page = open_report(browser, "office-nbr.toml", folder)
        save(page, "report", "header", "#viewer")
        save(page, "tutorial-checks", "#checks", "#checks table")
        save(page, "tutorial-plots", "#results .charts", "#results .charts")
        browser.close()


if __name__ == "__main__":
    main()
