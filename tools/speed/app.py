"""Time the app's flowsheet in Chromium, from a change of a set-point to the frame that shows it."""

import shutil
from collections.abc import Iterator

import numpy as np

from esterification import Scenario, apply_changes, calibrate, load_scenario
from esterification.app.serving import serving
from tools.speed.processes import PROJECT
from tools.speed.row import Row, within

CHANGES = 40
"""For each repeat."""
MOST_MS = 100

# The strip on calibration is filled last, with every answer, even where no figure changes.
# A task queued from an animation frame runs once that frame is painted.
_TIMED_CHANGE = """([name, text]) => new Promise((done) => {
  const field = document.querySelector(`input[data-key="${name}"]`);
  const watcher = new MutationObserver(() => {
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
  });
  watcher.observe(document.getElementById("trust"), { childList: true });
  const start = performance.now();
  field.value = text;
  field.dispatchEvent(new Event("input"));
})"""


def app_rows(repeats: int) -> Iterator[Row]:
    """The five-vessel line with limits and a lab match, and a line with prediction intervals."""
    limited = load_scenario(example="capacity")
    lines = {
        "five vessels, limits and a lab match": apply_changes(
            limited, {}, lab={"finisher.iv_dl_g": 0.64}
        ),
        "three stages, calibrated": calibrate(
            load_scenario(), PROJECT / "tests" / "data" / "plant_clean.csv"
        ).scenario,
    }
    for label, scenario in lines.items():
        median, slow = np.percentile(_milliseconds(scenario, CHANGES * repeats), [50, 95])
        work = f"Flowsheet, {label}: 95 % of changes (median {median:.0f} ms)"
        yield within(work, float(slow), MOST_MS, "ms")


def _milliseconds(scenario: Scenario, count: int) -> list[float]:
    from playwright.sync_api import sync_playwright

    dice, settings = np.random.default_rng(1), list(scenario.settings.items())
    with serving(scenario) as running, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium") or shutil.which("chromium-browser"),
            args=["--disable-background-networking", "--disable-component-update"],
        )
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(running.address)
        page.wait_for_selector("[data-shown=flowsheet]", timeout=300_000)
        return [
            page.evaluate(_TIMED_CHANGE, [name, f"{dice.uniform(setting.low, setting.high):.4g}"])
            for name, setting in (settings[place % len(settings)] for place in range(count))
        ]
