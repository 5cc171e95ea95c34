"""A report, and the bytes of each format in which it can be saved."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Any

import pandas as pd

from esterification.files.report_format import REPORT_FORMAT
from esterification.report.document import Sheet
from esterification.scenario import Scenario
from esterification.version import __version__
from optimizer.migration import VERSION

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Report:
    """Each part is built only if a format that needs it is asked for."""

    kind: str
    """The command that made it."""
    scenario: Scenario | None
    sheets: Callable[[], Sequence[Sheet]]
    table: Callable[[], pd.DataFrame]
    """What the CSV holds."""
    data: Callable[[], dict[str, Any]]
    """What the JSON holds besides the versions and the scenario. DataFrames become records."""
    page: Callable[[], str] | None = None
    further_scenarios: Sequence[Scenario] = ()
    """Those after the first, in a study of several."""
    parameter_set: Callable[[], str] | None = None
    """What the TOML holds, for a calibration."""

    @property
    def extensions(self) -> tuple[str, ...]:
        """The formats in which it can be saved."""
        optional = {".html": self.page, ".toml": self.parameter_set}
        return (".xlsx", ".csv", ".json", *(name for name, part in optional.items() if part))

    @property
    def always_saved(self) -> tuple[str, ...]:
        """A parameter set and the workbook that shows how far to trust it go together."""
        return (".toml", ".xlsx") if self.parameter_set else ()

    def render(self, extension: str) -> bytes:
        """The content of a file in one of `extensions`."""
        if extension == ".xlsx":
            from esterification.report.workbook.drawing import workbook_bytes

            return workbook_bytes(self.sheets(), self.scenario, self.further_scenarios)
        if extension == ".csv":
            return _csv_bytes(self.table())
        if extension == ".json":
            head = {VERSION: REPORT_FORMAT.version, "report": self.kind, "petopt": __version__}
            content = {**head, **self.data()}
            if self.scenario:
                content["scenario"] = self.scenario
            if self.further_scenarios:
                content["further_scenarios"] = self.further_scenarios
            return json.dumps(plain(content), indent=1, allow_nan=False).encode("ascii")
        if extension == ".html" and self.page:
            return self.page().encode("utf-8", errors="replace")
        if extension == ".toml" and self.parameter_set:
            return self.parameter_set().encode("utf-8", errors="replace")
        raise ValueError(f"A report of {self.kind} cannot be saved as {extension}.")


def plain(value: Any) -> Any:
    """`value` in JSON's types. What is no finite number becomes null, and times ISO 8601."""
    if isinstance(value, pd.DataFrame):
        return plain(value.to_dict(orient="records"))
    if isinstance(value, Scenario):
        return value.model_dump(mode="json")
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, date | time | timedelta):
        return None if value is pd.NaT else _time_text(value)
    if value is pd.NA:
        return None
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _time_text(value: date | time | timedelta) -> str:
    return (pd.Timedelta(value) if isinstance(value, timedelta) else value).isoformat()


def _as_text(value: Any) -> Any:
    """Excel runs a CSV field that looks like a formula, unless an apostrophe comes first."""
    if not isinstance(value, str) or not value.lstrip(" ").startswith(_STARTS_A_FORMULA):
        return value
    try:
        return value if math.isfinite(float(value)) else f"'{value}"
    except ValueError:
        return f"'{value}"


def _csv_bytes(table: pd.DataFrame) -> bytes:
    safe = table.rename(columns=_as_text)
    for column in safe.select_dtypes(exclude=["number", "datetime"]):
        safe[column] = safe[column].map(_as_text)
    text = safe.to_csv(index=False, lineterminator="\r\n")
    # Excel needs the mark to read UTF-8. Plain ASCII goes without, which suits other programs.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")
