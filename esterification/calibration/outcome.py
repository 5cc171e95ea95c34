"""A calibration from start to end."""

from dataclasses import asdict, dataclass, fields
from datetime import date

import pandas as pd

from esterification.calibration.analysis import Analysis, analyse
from esterification.calibration.estimates import fitted_set
from esterification.calibration.findings import doubts, remarks, unused_in_scenario
from esterification.calibration.lag_check import checked_preparation
from esterification.calibration.lags import Lag
from esterification.calibration.log import Omission, Reason
from esterification.calibration.reading import Data, read_log, with_answers
from esterification.calibration.samples import Preparation
from esterification.model import ParameterSet
from esterification.model.calibration_record import CalibrationRecord
from esterification.scenario import Scenario
from esterification.scenario.changes import as_it_runs_today
from esterification.simulation.intervals import equipment_texts
from esterification.simulation.simulator import Progress


@dataclass(frozen=True)
class Calibration:
    """A fitted parameter set, and the evidence for it."""

    scenario: Scenario
    """The scenario that was given, now with the fitted set."""
    warnings: list[str]
    """Doubts about the fit, the gravest first. The set carries them into every report."""
    remarks: list[str]
    preparation: Preparation
    analysis: Analysis
    """This and `preparation` are for the report, and may change from version to version."""

    @property
    def parameters(self) -> ParameterSet:
        """The fitted set, with its record of the calibration."""
        return self.scenario.parameters

    @property
    def factors(self) -> pd.DataFrame:
        """By name: the `factor`, `low` and `high` of its 95 % interval, and `determined`."""
        table = pd.DataFrame(map(asdict, self.analysis.estimates)).set_index("name")
        return table[["factor", "low", "high", "determined"]]

    @property
    def errors(self) -> pd.DataFrame:
        """By quantity: the held-out errors of the `calibrated` and `uncalibrated` model and of the
        `mean`, that of the calibrated one `with_outliers`, and whether it `beats_mean`."""
        scores = {
            each.quantity.name: asdict(each.score)
            for each in self.analysis.measurements
            if each.score
        }
        return pd.DataFrame.from_dict(scores, orient="index").rename_axis("quantity")

    @property
    def lags(self) -> pd.DataFrame:
        """For each `measured` quantity and logged `setting`: `lag_min` and `average_min` at a
        typical sample, and their `basis`."""
        names = [each.name for each in fields(Lag)]
        return pd.DataFrame(map(vars, self.preparation.lags), columns=names).astype({"basis": str})

    @property
    def left_out(self) -> pd.DataFrame:
        """A row for each run of values that was left out, in the order of the file."""
        log = self.preparation.log
        left_out = list(log.omissions)
        for each in self.analysis.measurements:
            records, values = each.values.index.to_numpy(), each.values["measured"].to_numpy()
            flags = each.values["outlier"].to_numpy()
            records = records.copy()
            records[flags] = log.own_records(each.quantity.name, records[flags])
            left_out += log.omitted(Reason.OUTLIER, each.quantity.name, records, flags, values)
        table = pd.DataFrame(map(vars, left_out), columns=[each.name for each in fields(Omission)])
        return table.sort_values(["source", "first_row"], kind="stable", ignore_index=True)


def calibrate(
    scenario: Scenario,
    data: Data,
    *,
    energies: bool = False,
    progress: Progress | None = None,
    **answers: str | None,
) -> Calibration:
    """Fit the scenario's parameter set to a plant's settings and lab values.

    `data` is a table, the name of a file, or several of them. Columns and tags are named as
    quantities, or are mapped to them by the scenario's plant data. With `energies`, activation
    energies are fitted too. `answers` replace options of the plant data, such as `time_zone`.
    """
    scenario = with_answers(scenario, **answers)
    line = as_it_runs_today(scenario)
    preparation = checked_preparation(read_log(data, scenario), line)
    analysis = analyse(preparation.samples, line, energies, progress)
    warnings = doubts(analysis, preparation, line)
    fitted = fitted_set(scenario.parameters, analysis.estimates, preparation.log.name)
    record = CalibrationRecord(
        data=preparation.log.name,
        date=date.today().isoformat(),
        beats_mean=all(each.beats_mean for each in analysis.measurements),
        notes=tuple(warnings),
        fingerprint=fitted.fingerprint,
        factors=tuple(each.name for each in analysis.estimates),
        covariance=analysis.covariance.round(12).tolist(),
        equipment=equipment_texts(line),
        covered=analysis.covered,
        scatter={each.quantity.name: each.scatter for each in analysis.measurements},
    )
    parameters = fitted.model_copy(update={"calibration": record})
    return Calibration(
        scenario.model_copy(update={"parameters": parameters}),
        warnings,
        [*remarks(analysis, preparation, line), *unused_in_scenario(scenario)],
        preparation,
        analysis,
    )
