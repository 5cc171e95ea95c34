"""The quantities that are proposed for unknown tags. All data are synthetic."""

from pathlib import Path

import pandas as pd
import pytest

from esterification import load_scenario
from esterification.calibration.mapping import UnknownColumnsError
from esterification.calibration.reading import read_log
from esterification.scenario.plant_data import PlantData

DATA = Path(__file__).parents[3] / "data"
LINE = load_scenario()


def unknown(data, scenario=LINE):
    with pytest.raises(UnknownColumnsError) as caught:
        read_log(data, scenario)
    return caught.value


def meanings(scenario):
    return {tag.column: tag.quantity for tag in scenario.plant_data.tags if tag.quantity != "time"}


@pytest.mark.parametrize(
    ("mapping", "files"), [("line", ["historian", "lab"]), ("plant", ["plant"])]
)
def test_the_examples_get_their_true_mapping_proposed(mapping, files):
    true = load_scenario(DATA / f"synthetic_{mapping}.toml")
    paths = [DATA / f"synthetic_{name}.csv" for name in files]
    draft = unknown(paths, true.model_copy(update={"plant_data": PlantData()})).draft
    assert meanings(draft) == meanings(true)
    assert read_log(paths, draft).readings.keys() == read_log(paths, true).readings.keys()


def test_the_example_value_is_the_median_and_not_that_of_a_shutdown():
    table = pd.read_csv(DATA / "synthetic_plant.csv", skiprows=[0, 2])
    first = unknown(DATA / "synthetic_plant.csv").columns[0]
    assert float(first.example) == pytest.approx(table["TI-110"].median())
    assert 250 < first.low < first.high < 280


def test_words_units_and_values_each_give_a_proposal():
    columns = {
        "A1 (°C)": (274.0, "prepolymerization.temperature_c", ""),
        "Endreaktor Vakuum": (1.3, "final_polymerization.pressure_kpa", "mbar"),
        "酯化温度": (536.0, "esterification.temperature_c", "K"),
        "Вязкость": (0.64, "final_polymerization.iv_dl_g", ""),
        "TIC-301.SP": (281.0, "ignore", ""),
        "Finisher jacket temperature": (290.0, "ignore", ""),
        "TI-9": (1e308, "", ""),
        "X9": (5.5e6, "", ""),
    }
    table = pd.DataFrame({name: [value, value * 1.001] for name, (value, *_) in columns.items()})
    found = {each.heading: (each.proposal, each.proposed_unit) for each in unknown(table).columns}
    assert found == {name: tuple(meant) for name, (_, *meant) in columns.items()}


def test_a_list_of_tags_describes_them_and_next_month_only_new_tags_are_asked_for(tmp_path):
    times = pd.date_range("2026-01-01", periods=3, freq="D")
    legend = pd.DataFrame(
        {"Tag": ["N1", "N2"], "Text": ["Finisher vacuum", "Chip IV"], "EU": ["Pa", "dL/g"]}
    )
    values = pd.DataFrame({"Time": times, "N1": [130.5, 131, 132], "N2": [0.64, 0.65, 0.63]})
    draft = unknown([values, legend]).draft
    assert read_log(values, draft).readings["final_polymerization.pressure_kpa"].values[0] == 0.1305
    later = unknown(values.assign(N3=[30.5, 31, 29]), draft)
    assert [each.heading for each in later.columns] == ["N3"]
    assert [(each.heading, each.example) for each in later.known] == [
        ("N1", "0.131"),
        ("N2", "0.64"),
    ]
    assert meanings(draft).items() <= meanings(later.draft).items()
