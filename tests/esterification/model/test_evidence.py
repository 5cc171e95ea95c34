"""Each row of the table of evidence in docs/model.md, for both sets of constants."""

from itertools import product

import numpy as np
import pytest

from esterification.model import default_parameters
from esterification.model.line import LINE_RESULTS, STAGE_RESULTS
from esterification.model.parameters import first_parameters
from tools.plain_model import FIVE_VESSELS

# At 600 t/d, a full cubic metre holds the melt for 1440 x 1.17 / 600 minutes.
MINUTES = 2.808 * np.array([130 * 0.65, 55 * 0.58, 50 * 0.43, 70 * 0.30, 190 * 0.28])
STAGES = np.column_stack([[260, 265, 272, 277, 282], [160, 110, 10, 1.5, 0.16], MINUTES])
CURRENT = np.array([1.18, 250, *STAGES.flat])
SETS = first_parameters(), default_parameters()


@pytest.fixture
def figure(line_of):
    """A stage's result under the first set and the second, by set and row of settings."""

    def solve(key, stage=-1, settings=(CURRENT,), equipment=FIVE_VESSELS):
        solutions = [line_of(equipment, each).solve(settings) for each in SETS]
        return np.squeeze([s.stage_results[:, stage, STAGE_RESULTS.index(key)] for s in solutions])

    return solve


def test_vinyl_ends_lie_in_the_published_range(figure):
    first, second = figure("vinyl_meq_kg")
    assert 0.7 < second < 5.5 < first
    assert [first, second] == pytest.approx([16.1, 3.6], abs=0.05)


def test_the_highest_iv_is_that_of_melt_processes(figure):
    finishers = product(np.linspace(275, 290, 16), [0.1], np.linspace(200, 900, 29))
    settings = [[*CURRENT[:-3], *finisher] for finisher in finishers]
    first, second = figure("iv_dl_g", settings=settings).max(axis=1)
    assert first < 0.85 < second < 1.0
    # Both peaks lie at 275 C, and a coarser grid misses them.
    assert [first, second] == pytest.approx([0.777, 0.955], abs=0.001)


@pytest.mark.parametrize(
    ("ratio", "expected"), [(1.2, [0.46, 0.88]), (1.5, [0.08, 0.58]), (2.0, [0.02, 0.44])]
)
def test_the_acid_value_when_solid_tpa_is_gone_is_nearer_the_published(figure, ratio, expected):
    settings = [[ratio, 250, 260, 160, minutes] for minutes in np.geomspace(10, 600, 400)]
    solid, acid = (
        figure(key, settings=settings, equipment=[(None, 1, 1)])
        for key in ("solid_tpa_pct", "cooh_meq_kg")
    )
    clear = [np.interp(-0.1, -s, a) / 1000 for s, a in zip(solid, acid, strict=True)]
    assert clear == pytest.approx(expected, abs=0.012)
    assert 0.6 / 1.5 < clear[1] < 0.6 * 1.5


def test_es_after_each_esterifier(figure):
    assert figure("es_pct", 0) == pytest.approx([90.5, 91.4], abs=0.05)
    assert figure("es_pct", 1) == pytest.approx([95.8, 95.9], abs=0.05)


@pytest.mark.parametrize(
    ("key", "low", "high", "expected"),
    [
        ("iv_dl_g", 0.63, 0.65, [0.633, 0.647]),
        ("wt_pct", 0.9, 1.3, [1.05, 1.00]),
        ("cooh_meq_kg", 0, 32, [18.2, 20.6]),
    ],
)
def test_the_product_is_of_fibre_grade(figure, key, low, high, expected):
    assert low < figure(key)[1] < high
    assert figure(key) == pytest.approx(expected, rel=4e-3)


@pytest.mark.parametrize(
    ("key", "low", "high", "expected"),
    [("tpa_kg_t", 850, 860, [859, 859]), ("glycol_kg_t", 330, 340, [336, 334])],
)
def test_raw_materials_used_though_not_aimed_at(line_of, key, low, high, expected):
    solutions = [line_of(FIVE_VESSELS, each).solve([CURRENT]) for each in SETS]
    used = [each.line_results[0, LINE_RESULTS.index(key)] for each in solutions]
    assert low < used[1] < high
    assert used == pytest.approx(expected, abs=0.5)
