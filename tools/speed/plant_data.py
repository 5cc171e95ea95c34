"""Calibrate from a synthetic year of minute data in long form, with its lab file.

python -m tools.speed.plant_data FOLDER [DAYS] only writes the two files.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from esterification import load_scenario
from esterification.files import scenario_toml
from esterification.scenario.plant_data import PlantData, Tag
from tools.speed.processes import usage
from tools.speed.row import Row, within
from tools.synthetic_plants import EXAMPLE_FACTORS, LAB_NOISE, Plant

_TAGS = 16
"""For 8.4 million rows a year. Those beyond the line's settings are mapped to `ignore`."""


def write_exports(folder: Path, days: int) -> list[str]:
    """The arguments of `calibrate`. The rows go tag by tag, as a historian lists them."""
    line, rng = load_scenario(), np.random.default_rng(0)
    log = Plant(line, EXAMPLE_FACTORS).minute_log(days, seed=1)
    lab = log[["time", *LAB_NOISE]].dropna()
    lab.to_csv(folder / "lab.csv", index=False, float_format="%.5g")
    settings = [name for name in line.settings if name in log]
    meanings = [*settings, *["ignore"] * (_TAGS - len(settings))]
    tags = [Tag(column=f"PET1.AI-{1100 + n}.PV", quantity=each) for n, each in enumerate(meanings)]
    times = log["time"].dt.strftime("%d/%m/%Y %H:%M:%S")
    with (folder / "historian.csv").open("w", encoding="utf-8", newline="") as file:
        file.write("SYNTHETIC\r\nTimestamp,TagName,Value,Quality\r\n")
        for tag in tags:
            values = log.get(tag.quantity, pd.Series(rng.normal(50, 5, len(log))))
            status = np.where(rng.random(len(log)) < 0.001, "Bad", "Good")
            rows = zip(times.tolist(), values.tolist(), status.tolist(), strict=True)
            file.writelines(f"{t},{tag.column},{v:.7g},{s}\r\n" for t, v, s in rows)
    mapped = line.model_copy(update={"plant_data": PlantData(tags=tuple(tags))})
    (folder / "line.toml").write_text(scenario_toml(mapped), encoding="utf-8")
    files = [str(folder / name) for name in ("historian.csv", "lab.csv", "line.toml", "fit.toml")]
    return [*files[:2], "--scenario", files[2], "-o", files[3]]


def plant_data_rows(repeats: int) -> Iterator[Row]:
    """Each size runs once: it takes long, and CPU time varies little."""
    measured = []
    for days in (91, 365):
        with tempfile.TemporaryDirectory() as folder:
            arguments = write_exports(Path(folder), days)
            measured.append(usage("-m", "esterification", "calibrate", *arguments))
    (_, few_seconds, few_megabytes), (_, seconds, megabytes) = measured
    yield within("`petopt calibrate`, 8.4 million rows in long form, CPU time", seconds, 60, "s")
    yield within("Its memory", megabytes, 2000, "MB")
    yield within("Its time over that of a quarter of the rows", seconds / few_seconds, 4, "times")
    yield within("Its memory over that", megabytes / few_megabytes, 4, "times")


if __name__ == "__main__":
    print(*write_exports(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 365))
