"""The line's vessels, ranges, limits and prices, as a form that counts once it is applied."""

from typing import Any, Literal

from esterification.app.fields import (
    FieldError,
    Form,
    checked_at_fields,
    field_text,
    with_unit,
)
from esterification.app.figures import capitalised, quantity_choices
from esterification.app.renaming import follow_stages
from esterification.app.workspace import Workspace
from esterification.errors import InputError
from esterification.files.fields import PRICES
from esterification.quantities.numerals import exact_text
from esterification.quantities.table import (
    FEED,
    FEED_SETTINGS,
    LINE,
    LINE_SETTINGS,
    STAGE_SETTINGS,
    Kind,
    Quantity,
)
from esterification.scenario import Scenario
from esterification.scenario.line import ONE_OR_THE_OTHER
from esterification.scenario.wording import LEVELS, SIDES, Entry
from esterification.simulation.limits import edges
from esterification.simulation.memory import once_a_scenario
from esterification.simulation.simulator import Simulator

_SHARED = {LINE: LINE_SETTINGS, FEED: FEED_SETTINGS}
_NUMBERS = ("tanks", "volume_m3", "kla_per_min", "glycol_return")


class Range(Form):
    """Without ends, the setting is fixed."""

    current: str = ""
    low: str = ""
    high: str = ""
    unit: str


class Vessel(Form):
    """A stage. It keeps both its level and its residence time, and `holdup` says which counts."""

    was: str | None
    """Its name in the scenario. None for a new one."""
    name: str
    reactor: str
    holdup: Literal["level_pct", "residence_time_min"]
    tanks: str
    volume_m3: str
    kla_per_min: str
    glycol_return: str
    settings: dict[str, Range]


class LimitRow(Form):
    """Either side may be empty."""

    quantity: str
    at_least: str
    at_most: str


class LineForm(Form):
    """Quantities go by the names that they have in the scenario, whatever is being renamed."""

    name: str
    line: dict[str, Range]
    feed: dict[str, Range]
    stages: list[Vessel]
    limits: list[LimitRow]
    prices: dict[str, str]


def view(workspace: Workspace) -> dict[str, Any]:
    """The form, and what it is laid out by."""
    scenario = workspace.scenario
    return {
        "form": (workspace.typed(LineForm) or _form_of(scenario)).model_dump(),
        "pending": is_pending(workspace),
        "quantities": quantity_choices(scenario),
        "feed": [
            {"place": place, "key": key, "label": capitalised(kind.label)}
            for place, kinds in _SHARED.items()
            for key, kind in kinds.items()
        ],
        "settings": [
            {"key": key, "label": capitalised(kind.label), "optional": key in ONE_OR_THE_OTHER}
            for key, kind in STAGE_SETTINGS.items()
        ],
        "prices": [
            {"key": each.key, "label": capitalised(each.label.removeprefix("Price of "))}
            for each in PRICES
        ],
    }


def is_pending(workspace: Workspace) -> bool:
    """Whether the form holds changes that the scenario lacks."""
    form = workspace.typed(LineForm)
    return form is not None and form != _form_of(workspace.scenario)


def require_applied(workspace: Workspace) -> None:
    """For a change that the form would overwrite. Raises InputError."""
    if is_pending(workspace):
        raise InputError(
            "Line setup has changes that are not applied. Apply or discard them first."
        )


def discard(workspace: Workspace, _: Form) -> None:
    """Forget what was typed."""
    workspace.forms.pop(LineForm, None)


def apply(workspace: Workspace, form: LineForm) -> str:
    """Make the form the scenario. What the form does not show stays as it is."""
    before = workspace.scenario
    given: Entry = before.model_dump(mode="json") | {"name": form.name or before.name}
    for place, kinds in _SHARED.items():
        ranges = getattr(form, place)
        given[place] |= {
            k: _setting(before, place, kind, ranges.get(k)) for k, kind in kinds.items()
        }
    given["stages"] = [_stage(before, vessel) for vessel in form.stages]
    given["prices"] = {key: text or None for key, text in form.prices.items()}
    renamed = {vessel.was: vessel.name for vessel in form.stages if vessel.was}
    given["limits"] = [_limit(before, n, row, renamed) for n, row in enumerate(form.limits)]
    _require_calibrated_names(before, form)
    dropped = follow_stages(given, before, renamed)
    scenario = checked_at_fields(given, _field_of)
    Simulator(scenario), edges(scenario)  # lab values and relative limits may no longer fit
    workspace.change(scenario, "the changes in Line setup")
    workspace.forms.pop(LineForm, None)
    said = "Applied."
    if dropped:
        said += f" Dropped, as the line no longer has their quantities: {'; '.join(dropped)}."
    if scenario.lab and Simulator(scenario).current.tolist() != _currents(before):
        said += " The lab values now count as those of the new set-points: check them."
    return said


def _currents(scenario: Scenario) -> list[float]:
    return [setting.current for setting in scenario.settings.values()]


def _field_of(key: str) -> str:
    section, *way = key.split(".")
    if section == "stages" and len(way) > 1 and way[1] in STAGE_SETTINGS:
        way.insert(1, "settings")
    return ".".join([section, *way])


def _require_calibrated_names(scenario: Scenario, form: LineForm) -> None:
    fitted = scenario.parameters
    known = {*fitted.kla_factors, *fitted.glycol_return_factors}
    known |= set(fitted.calibration.equipment if fitted.calibration else ())
    remedy = "or first go back to the built-in constants, under Calibrate."
    places = {vessel.was: place for place, vessel in enumerate(form.stages)}
    for name in (name for name in scenario.stage_names if name in known):
        if name not in places:
            raise InputError(f"The calibration includes {name}. Keep that vessel, {remedy}")
        if form.stages[places[name]].name != name:
            fault = f"The calibration knows this vessel as {name}. Keep the name, {remedy}"
            raise FieldError({f"stages.{places[name]}.name": fault})


@once_a_scenario
def _form_of(scenario: Scenario) -> LineForm:
    quantities, settings = scenario.quantities, scenario.settings

    def ranges(place: str, kinds: dict[str, Kind]) -> dict[str, Range]:
        found = {key: Range(unit=kind.unit) for key, kind in kinds.items()}
        for key in kinds:
            if setting := settings.get(f"{place}.{key}"):
                quantity = quantities[f"{place}.{key}"]
                texts = {end: field_text(quantity, getattr(setting, end)) for end in LEVELS}
                if len(set(texts.values())) == 1:
                    texts = {"current": texts["current"]}
                found[key] = Range(unit=quantity.unit, **texts)
        return found

    def side(name: str, value: float | str | None) -> str:
        quantity = quantities[name]
        if isinstance(value, str):  # the 5 of current+5 is in the own unit, whatever is shown
            return with_unit(value, quantity.kind.unit, quantity.unit)
        return field_text(quantity, value)

    return LineForm(
        name=scenario.name,
        line=ranges(LINE, LINE_SETTINGS),
        feed=ranges(FEED, FEED_SETTINGS),
        stages=[
            Vessel(
                was=stage.name,
                name=stage.name,
                reactor=stage.reactor,
                holdup="level_pct" if stage.level_pct else "residence_time_min",
                settings=ranges(stage.name, STAGE_SETTINGS),
                **{key: _number_text(getattr(stage, key)) for key in _NUMBERS},
            )
            for stage in scenario.stages
        ],
        limits=[
            LimitRow(
                quantity=each.quantity, **{s: side(each.quantity, getattr(each, s)) for s in SIDES}
            )
            for each in scenario.limits
        ],
        prices={key: _number_text(price) for key, price in scenario.prices},
    )


def _number_text(value: float | None) -> str:
    return "" if value is None else exact_text(value)


def _stage(before: Scenario, vessel: Vessel) -> Entry:
    unused = {key for key in ONE_OR_THE_OTHER if key != vessel.holdup}
    given = vessel.model_dump(include={"name", "reactor", *_NUMBERS})
    if vessel.holdup != "level_pct":
        del given["volume_m3"]
    for key, kind in STAGE_SETTINGS.items():
        if key not in unused:
            # An empty range is a fault at its field here, where it would else be left out.
            given[key] = _setting(before, vessel.was, kind, vessel.settings.get(key)) or {}
    return {key: value for key, value in given.items() if value != "" or key == "name"}


def _setting(before: Scenario, place: str | None, kind: Kind, typed: Range | None) -> Entry | None:
    """None if nothing is typed. The step and the spread stay as they were."""
    texts = {end: text for end in LEVELS if typed and (text := getattr(typed, end))}
    if typed is None or not texts:
        return None
    name = f"{place}.{kind.key}"
    if name not in before.settings:
        return {end: with_unit(text, typed.unit, kind.unit) for end, text in texts.items()}
    earlier, quantity = before.settings[name].model_dump(), before.quantities[name]
    values = {end: _value(quantity, text, earlier[end]) for end, text in texts.items()}
    return {key: value for key, value in earlier.items() if key not in LEVELS} | values


def _value(quantity: Quantity, text: str, *earlier: object) -> object:
    """An untouched value stays exact, where the way through the shown unit would round it."""
    for value in earlier:
        if isinstance(value, float) and field_text(quantity, value) == text:
            return value
    return with_unit(text, quantity.unit, quantity.kind.unit)


def _limit(before: Scenario, place: int, row: LimitRow, renamed: dict[str, str]) -> Entry:
    field = f"limits.{place}.quantity"
    if (quantity := before.quantities.get(row.quantity)) is None:
        raise FieldError({field: "Choose a quantity from the list."})
    if quantity.place in before.stage_names and quantity.place not in renamed:
        raise FieldError({field: "Its vessel is removed. Remove this limit too, or change it."})
    if not row.at_least and not row.at_most:
        raise FieldError({f"limits.{place}.at_least": "Give a least or a greatest value."})
    earlier = [getattr(e, s) for e in before.limits if e.quantity == row.quantity for s in SIDES]
    sides = {s: _value(quantity, text, *earlier) for s in SIDES if (text := getattr(row, s))}
    return {
        "quantity": f"{renamed.get(quantity.place, quantity.place)}.{quantity.kind.key}",
        **sides,
    }
