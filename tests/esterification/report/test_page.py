"""The page in a real Chromium."""

from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from esterification import Execution, apply_changes, compare, load_scenario, optimize, study
from esterification.report.contents.comparison_report import comparison_report
from esterification.report.contents.optimization_report import optimization_report
from esterification.report.contents.study_report import study_report

QUICK = {"search.population": 30, "search.generations": 20}
MN, WT, ES = "final_polymerization.mn_g_mol", "final_polymerization.wt_pct", "esterification.es_pct"
HEAT = "final_polymerization.temperature_c"
MARKUP = '</script><img src=x onerror="window.ran=1"><b>终聚釜</b>'
HERE = Execution(workers=1)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report. Afterwards, any error or request of the page fails the test."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}, offline=True), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda said: said.type == "error" and faults.append(said.text))
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))

    def opened(report):
        (tmp_path / "report.html").write_bytes(report.render(".html"))
        page.goto((tmp_path / "report.html").as_uri())
        return settled(page)

    yield opened
    page.close()
    assert faults == []


@pytest.fixture(scope="module")
def outcome(calibration):
    limits = ["final_polymerization.cooh_meq_kg<=45"]
    return optimize(apply_changes(calibration.scenario, QUICK, limits))


def settled(page):
    page.wait_for_selector("body[aria-busy=false]")
    return page


def selected(page):
    """The selected point's row in the front."""
    return int(settled(page).locator("#detail-title").inner_text().split()[-1]) - 1


def add_filter(page, name, side, value):
    page.select_option("#filter-quantity", name)
    page.click("#add-filter")
    page.locator(".filter").last.locator("input").nth(int(side == "at most")).fill(value)


def download(page, within):
    with page.expect_download() as started:
        page.locator(f"{within} .primary").click()
    started.value.save_as("points.csv")
    return pd.read_csv("points.csv")


def test_it_opens_on_the_recommended_point_with_its_margins_and_intervals(show, outcome):
    page = show(optimization_report(outcome))
    point = outcome.front.iloc[selected(page)]
    assert "recommended" in point["choice"]
    expect(page.locator("#roles")).to_contain_text("Recommended")
    detail = page.locator("#detail-body")
    for text in (f"{point[MN]:,.0f}", f"{point[f'{WT}.high']:.3f}", "COOH at most 45"):
        expect(detail).to_contain_text(text)
    expect(page.locator("#profile-table thead th")).to_have_count(4)
    expect(page.locator("#not-running")).to_be_hidden()
    assert page.evaluate("document.documentElement.scrollWidth") <= 1366


def test_filters_and_weights_move_the_recommendation(show, outcome):
    page, front = show(optimization_report(outcome)), outcome.front
    for label in ("High Mn", "High Es"):
        page.get_by_label(f"Weight of {label}").fill("0")
    assert selected(page) == front[WT].idxmin()
    expect(page.locator("#roles")).not_to_contain_text("Recommended")

    least, most = round(front[ES].median(), 1), round(front[HEAT].quantile(0.9)) + 1
    add_filter(page, ES, "at least", str(least).replace(".", ","))
    add_filter(page, HEAT, "at most", str(most))
    passing = front[(front[ES] >= least) & (front[HEAT] <= most)]
    expect(page.locator("#count")).to_have_text(f"Points that pass: {len(passing)} of {len(front)}")
    assert selected(page) == passing[WT].idxmin()

    add_filter(page, MN, "at least", "90,000")
    expect(page.locator("#detail-body")).to_contain_text("No point passes the filters")


def test_a_click_on_a_chart_selects_and_a_drag_on_an_axis_filters(show, outcome):
    page, front = show(optimization_report(outcome)), outcome.front
    page.locator("#pairs").scroll_into_view_if_needed()
    dots = page.locator("#pairs .plot").last.locator(".scatterlayer .point")
    lowest = max((dot.bounding_box() for dot in dots.all()), key=lambda b: b["y"] + b["height"] / 2)
    page.mouse.click(lowest["x"] + lowest["width"] / 2, lowest["y"] + lowest["height"] / 2)
    expect(page.locator("#roles")).to_contain_text("Lowest DEG")

    axis = page.locator(f'#parallel .handle[data-name="{ES}"]')
    axis.scroll_into_view_if_needed()
    box = axis.bounding_box()
    page.mouse.move(box["x"] + 10, box["y"] + 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 10, box["y"] + box["height"] / 3, steps=2)
    page.mouse.up()
    least = float(settled(page).locator(".filter input").first.input_value())
    count = (front[ES] >= least).sum()
    assert 0 < count < len(front)
    expect(page.locator("#count")).to_contain_text(f": {count} of")


def test_points_pinned_by_keyboard_download_and_simulate_the_same(show, outcome, petopt):
    page = show(optimization_report(outcome))
    rows = [selected(page)]
    page.locator("#pairs .plot").last.focus()
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Enter")
    rows.append(selected(page))
    assert outcome.front[WT][rows[1]] > outcome.front[WT][rows[0]]

    assert len(download(page, "#downloads")) == 2
    expect(page.locator("#downloads code")).to_have_text(
        "petopt simulate report.html --points points.csv"
    )
    petopt("simulate", "report.html", "--points", "points.csv", "-o", "a.csv", "-o", "a.xlsx")
    assert pd.read_csv("a.csv")[MN].tolist() == pytest.approx(outcome.front[MN][rows].tolist())


def test_the_five_vessel_line_fits_a_laptop_and_downloads_in_its_own_units(show, in_mbar, petopt):
    result = optimize(apply_changes(in_mbar, {"search.population": 12, "search.generations": 4}))
    page, vacuum = show(optimization_report(result)), "finisher.pressure_kpa"
    for part in ("html", "#parallel", "#opening .wide"):
        assert page.locator(part).first.evaluate("e => e.scrollWidth <= e.clientWidth"), part
    for part in ("#verdict .lead", "#opening section:nth-child(2)"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    recommended = result.chosen[vacuum][0]
    row = page.locator("#set-points tr", has_text="Pressure (mbar)")
    expect(row).to_contain_text(f"{10 * recommended:.2f}")
    assert download(page, "#downloads")[vacuum].tolist() == [recommended]


def test_one_objective_has_no_trade_offs_to_explore(show):
    page = show(optimization_report(optimize(apply_changes(load_scenario(), QUICK, maximize=[MN]))))
    expect(page.locator("#explorer")).to_be_hidden()
    expect(page.locator("#roles")).to_contain_text("Recommended")
    expect(page.locator("#profile-table")).to_contain_text("Melt viscosity")


def test_a_study_overlays_its_cases_and_their_names_stay_text(show, petopt):
    line = apply_changes(load_scenario(), QUICK)
    other = apply_changes(line, {"feed.antimony_ppm": 180}).model_copy(update={"name": "=1+1"})
    result = study([line.model_copy(update={"name": MARKUP}), other], HERE)
    page = show(study_report(result))
    expect(page.locator("h1")).to_contain_text(MARKUP)
    expect(page.locator("#count")).to_contain_text(f"of {len(result.fronts)}")
    assert page.evaluate("[window.ran, document.images.length]") == [None, 0]
    assert download(page, "#downloads")["case"].tolist() == [MARKUP, "'=1+1"]

    page.locator("#legend input").first.uncheck()
    expect(page.locator("#count")).to_contain_text(f"of {len(result.outcomes['=1+1'].front)}")
    page.pdf(path="printed.pdf")
    assert Path("printed.pdf").stat().st_size > 20_000


def test_a_comparison_overlays_the_algorithms(show):
    result = compare(apply_changes(load_scenario(), QUICK), runs=2, execution=HERE)
    page = show(comparison_report(result))
    expect(page.locator("#legend")).to_contain_text("MOEA/D-UR")
    expect(page.locator("#count")).to_contain_text(f"of {sum(map(len, result.fronts.values()))}")
