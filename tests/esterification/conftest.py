import os
import shutil

import pytest
from playwright.sync_api import Error, sync_playwright


@pytest.fixture(scope="module")
def browser():
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(
                executable_path=shutil.which("chromium") or shutil.which("chromium-browser"),
                args=[*quiet, "--enable-unsafe-swiftshader"],
            )
        except Error:
            if os.environ.get("PETOPT_REQUIRE_BROWSER"):
                raise
            pytest.skip("the page's tests need a browser: run `playwright install chromium`")
        yield chromium
        chromium.close()
