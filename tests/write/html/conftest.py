import shutil
from contextlib import contextmanager

import pytest


@pytest.fixture(scope="package")
def opened(tmp_path_factory):
    """Opens a report in headless Chromium. Leaving it fails on any error or request that the page has made."""
    api = pytest.importorskip("playwright.sync_api", reason="needs Playwright")
    chromium = shutil.which("chromium") or pytest.skip("needs chromium on the PATH")

    @contextmanager
    def open_report(html, before=""):
        path = tmp_path_factory.mktemp("report") / "a report.html"
        path.write_bytes(html)
        page, faults = browser.new_page(viewport={"width": 1100, "height": 700}), []
        page.set_default_timeout(120_000)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url != path.as_uri() and faults.append(request.url))
        page.add_init_script(before)
        page.goto(path.as_uri())
        assert not faults
        page.wait_for_selector("body.ready")
        yield page
        page.close()
        assert not faults

    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])
        yield open_report
        browser.close()
