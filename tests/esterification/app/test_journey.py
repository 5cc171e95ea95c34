"""The app in a real Chromium, as its user meets it."""

import re
import threading

import pytest
from playwright.sync_api import expect

from esterification import apply_changes, load_scenario
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line

MARKUP = '<img src=x onerror="window.ran=1"><b>终聚'
SCREENS = {
    "Flowsheet": "flowsheet",
    "Reach a target": "adjust",
    "Optimize": "optimize",
    "Calibrate": "calibrate",
    "Line setup": "setup",
}
QUICK = {"search.population": 20, "search.generations": 10}

expect.set_options(timeout=60_000)


@pytest.fixture
def visit(browser, start):
    """Opens an app. Afterwards, any error of the page or request to elsewhere fails the test."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: faults.append(str(error)))
    # The browser logs each refusal of bad input, which is none of the page's faults.
    page.on(
        "console", lambda m: m.type == "error" and "422" not in m.text and faults.append(m.text)
    )

    def opened(scenario=None):
        client = start(scenario)
        own = (client.origin, f"blob:{client.origin}", "data:")
        page.on("request", lambda r: r.url.startswith(own) or faults.append(r.url))
        page.goto(client.address)
        page.wait_for_selector("[data-shown=flowsheet]")
        return page, client

    yield opened
    page.close()
    assert faults == []


def go(page, screen):
    page.get_by_role("navigation").get_by_role("link", name=screen).click()
    page.wait_for_selector(f"[data-shown={SCREENS[screen]}]")
    assert page.evaluate("document.getElementById('screen').scrollWidth") <= 1366


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def product_iv(page):
    return page.locator("#product .value").first


def saved(page, button, folder):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_from_a_set_point_through_a_target_and_the_front_to_a_saved_line(visit, tmp_path):
    page, client = visit(apply_changes(load_scenario(example="five-vessels"), QUICK))
    assert client.token not in page.url
    page.get_by_label("Finisher: pressure (kPa)").fill("0.195")
    expect(product_iv(page)).to_have_text("0.620")
    page.get_by_label("Finisher: temperature (°C)").fill("555")
    expect(page.get_by_label("Finisher: temperature (°C)")).to_have_accessible_description(
        re.compile("555 °C is impossible.*looks like K")
    )

    go(page, "Line setup")
    press(page, "+ Add a limit")
    page.get_by_label("Limit 1: quantity").select_option(label="Finisher: IV")
    page.get_by_label("Limit 1: at least").fill("high")
    press(page, "Apply")
    expect(page.get_by_label("Limit 1: at least")).to_be_focused()
    expect(page.locator("#limit-rows .fault")).to_contain_text("not a number")
    with page.expect_response("**/api/forms/setup"):
        page.get_by_label("Limit 1: at least").fill("0.625")
    page.reload()
    expect(page.get_by_label("Limit 1: at least")).to_have_value("0.625")
    press(page, "Apply")
    expect(page.locator("#unsaved")).to_be_visible()
    go(page, "Flowsheet")
    expect(page.get_by_label("Finisher: pressure (kPa)")).to_have_value("0.195")
    expect(page.locator("#limits .missed small")).to_contain_text("missed by 0.00")

    go(page, "Reach a target")
    page.get_by_label("Lab value: Finisher: IV").fill("0,63")
    page.get_by_label("Target: Finisher: IV").fill("0.645")
    press(page, "Find the options")
    expect(page.locator(".option.first")).to_contain_text("Finisher: pressure")
    assert load_scenario(saved(page, "Download workbook", tmp_path)).lab[0].value == 0.63
    press(page, "Show on the flowsheet")
    expect(page.locator("#showing")).to_contain_text("Option 1")
    assert float(product_iv(page).inner_text()) == pytest.approx(0.645, abs=0.002)

    go(page, "Optimize")
    press(page, "Remove objective 2")
    press(page, "Start the search")
    page.get_by_role("button", name="Explore the front").click()
    front = page.frame_locator("#front")
    front.locator("#list tbody button").nth(3).click()
    expect(front.locator("#list tbody tr").nth(3)).to_have_attribute("aria-current", "true")
    row = int(front.locator("#detail-title").inner_text().removeprefix("Point ")) - 1
    press(page, "Show the selected point on the flowsheet")
    expect(product_iv(page)).to_have_text(
        f"{client.workspace.results['optimize'].value.front['finisher.iv_dl_g'].iloc[row]:.3f}"
    )

    press(page, "Open…")
    press(page, "Fibre grade")
    expect(page.get_by_role("dialog")).to_contain_text("Your changes are not saved")
    press(page, "Cancel")
    press(page, "Save…")
    line = load_scenario(saved(page, "Download as a workbook", tmp_path))
    assert (line.limits[0].at_least, len(line.objectives)) == (0.625, 2)
    expect(page.locator("#unsaved")).to_be_hidden()
    press(page, "Quit")
    press(page, "Quit now")
    expect(page.get_by_text("petopt has stopped")).to_be_visible()
    assert client.workspace.closed.is_set()


def test_from_dropped_exports_to_a_calibrated_model_on_every_screen(visit, test_data):
    page, _ = visit()
    press(page, "Open…")
    press(page, "Default three-stage line")
    expect(page.locator("#line thead strong")).to_have_count(4)
    go(page, "Calibrate")
    expect(page.locator("#trust")).to_contain_text("Not calibrated.")
    dropped = page.evaluate_handle(
        """(bytes) => {
            const dropped = new DataTransfer();
            dropped.items.add(new File([new Uint8Array(bytes)], "march.csv"));
            return dropped;
        }""",
        list((test_data / "plant_export.csv").read_bytes()),
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    expect(page.get_by_label("TI-1201 holds")).to_have_value("esterification.temperature_c")
    for lab in ("esterification.es_pct", "cooh_meq_kg", "wt_pct"):
        page.locator(f"#mapping select:has([value$='{lab}']:checked)").select_option("ignore")
    page.get_by_label("TI-1201: unit").fill("bar")
    press(page, "Confirm and fit the model")
    expect(page.locator("#mapping .fault")).to_contain_text("not a unit")
    page.get_by_label("TI-1201: unit").fill("")
    press(page, "Confirm and fit the model")
    expect(page.locator("#fit")).to_contain_text("lab samples of march.csv")
    press(page, "Plots")
    expect(page.locator("#fit .chart .point").first).to_be_visible()
    expect(page.locator("#fit .chart")).to_have_count(2)  # of IV alone
    press(page, "Use this calibration")
    for screen in SCREENS:
        go(page, screen)
        expect(page.locator("#trust")).to_be_visible()
        expect(page.locator("#trust")).to_contain_text("fitted to march.csv")


def test_a_search_shows_its_progress_through_a_reload_and_can_be_cancelled(visit, monkeypatch):
    def endless(scenario, progress):
        while not threading.Event().wait(0.02):
            progress(2, 5)

    monkeypatch.setattr("esterification.questions.optimization.outcome.optimize", endless)
    page, client = visit()
    go(page, "Optimize")
    press(page, "Start the search")
    expect(page.locator("#job")).to_contain_text("40 %")
    page.goto(client.origin)
    page.get_by_label("Finisher: pressure (kPa)").fill("0.195")
    expect(product_iv(page)).to_have_text("0.620")
    press(page, "Cancel")
    expect(page.locator("#messages")).to_contain_text("Cancelled")
    expect(page.locator("#job")).to_be_hidden()
    assert client.workspace.results == {}


def test_it_works_from_the_keyboard(visit):
    finer_than_a_step = {"finisher.pressure_kpa.current": 0.160013}
    page, _ = visit(apply_changes(load_scenario(example="five-vessels"), finer_than_a_step))

    def tab_to(target, key="Tab"):
        for _ in range(60):
            page.keyboard.press(key)
            if target.evaluate("(node) => node === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {target}")

    tab_to(field := page.get_by_label("Finisher: pressure (kPa)"))
    for key in ["PageUp"] * 3 + ["ArrowUp"] * 6 + ["ArrowDown"]:
        page.keyboard.press(key)
    expect(field).to_have_value("0.195")
    expect(product_iv(page)).to_have_text("0.620")
    page.keyboard.press("Escape")
    expect(page.locator("#showing")).to_contain_text("Today's operation")
    tab_to(page.get_by_role("link", name="Reach a target"), "Shift+Tab")
    page.keyboard.press("Enter")
    tab_to(target := page.get_by_label("Target: Finisher: IV"))
    page.keyboard.type("0.62\n")
    expect(page.locator(".option.first")).to_be_visible()
    expect(target).to_be_focused()
    tab_to(page.get_by_role("button", name="Show on the flowsheet").first)
    page.keyboard.press("Enter")
    expect(product_iv(page)).to_have_text("0.620")


def test_users_text_stays_text(visit, tmp_path):
    given = example_line("five-vessels") | {"name": MARKUP}
    given["stages"][-1]["name"] = MARKUP
    page, _ = visit(apply_changes(checked_scenario(given), QUICK, [f"{MARKUP}.iv_dl_g>=0.6"]))

    def shows_it_as_text(place):
        expect(page.locator(place)).to_contain_text(MARKUP)
        assert page.locator("img[src=x], b").count() == 0

    shows_it_as_text("#line")
    shows_it_as_text("#limits")
    go(page, "Reach a target")
    page.get_by_label("Target: ").fill("0.62")
    press(page, "Find the options")
    shows_it_as_text(".option.first")
    go(page, "Optimize")
    page.get_by_label("The lowest cost").check()
    press(page, "Start the search")
    expect(page.get_by_label("The lowest cost")).to_have_accessible_description(
        re.compile("prices")
    )
    page.get_by_label("The most throughput").check()
    press(page, "Start the search")
    shows_it_as_text("#outcome")
    go(page, "Calibrate")
    heading = MARKUP.replace('"', '""')
    (export := tmp_path / "a.csv").write_text(f'time,"{heading}"\n2026-01-01,1\n', encoding="utf-8")
    page.locator("#drop input").set_input_files(export)
    shows_it_as_text("#mapping")
    assert page.evaluate("window.ran") is None
