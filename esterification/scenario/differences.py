"""One scenario as a case of another, so that a study can say how its files differ."""

from esterification.errors import InputError
from esterification.quantities.numerals import exact_text
from esterification.scenario.changes import apply_changes
from esterification.scenario.checks import SEARCH
from esterification.scenario.draft import NOTHING, SIGNS
from esterification.scenario.line import EQUIPMENT, LineEquipment
from esterification.scenario.schema import Case, Scenario

_NO_PART_OF_A_RESULT = {"name", "cases", "sweep", "plant_data", "units", "adjust"}


def case_between(base: Scenario, other: Scenario) -> Case | None:
    """The case, under `other`'s name, that turns `base` into it. None if no case can.

    A case cannot change the list of stages or of objectives, or the parameter set. The cases and
    the sweep that `other` has itself are left out.
    """
    before, after = _changeable(base), _changeable(other)
    changes = {
        key: NOTHING if value is None else value
        for key, value in after.items()
        if before.get(key) != value
    }
    old, new = _limits(base), _limits(other)
    lifted = {side: f"{side}{NOTHING}" for side in old}
    # Limits are set anew where merely changing them would leave them in another order.
    for limits in (
        [limit for side, limit in (lifted | new).items() if limit != old.get(side)],
        [*lifted.values(), *new.values()],
    ):
        case = Case(name=other.name or "Case", changes=changes, limits=tuple(limits))
        try:
            changed = apply_changes(base, case.changes, case.limits, what_if=True)
        except InputError:
            return None
        if _essence(changed) == _essence(other):
            return case
    return None


def _essence(scenario: Scenario) -> object:
    return scenario.model_dump(exclude=_NO_PART_OF_A_RESULT)


def _changeable(scenario: Scenario) -> dict[str, float | str | None]:
    search = scenario.search.model_dump()
    search |= {key: "yes" if on else "no" for key, on in search.items() if isinstance(on, bool)}
    sections = [
        *((name, setting.model_dump()) for name, setting in scenario.settings.items()),
        *((stage.name, stage.model_dump(include=set(EQUIPMENT))) for stage in scenario.stages),
        *(
            (o.quantity, o.model_dump(include={"weight", "resolution"}))
            for o in scenario.objectives
        ),
        ("line", scenario.line.model_dump(include=set(LineEquipment.model_fields))),
        ("prices", scenario.prices.model_dump()),
        (SEARCH, search),
    ]
    return {f"{name}.{key}": value for name, entry in sections for key, value in entry.items()}


def _limits(scenario: Scenario) -> dict[str, str]:
    """Each side of each limit as `--limit` takes it, by its text up to the value."""
    return {
        f"{limit.quantity}{sign}": f"{limit.quantity}{sign}{exact_text(value)}"
        for limit in scenario.limits
        for side, sign in SIGNS.items()
        if (value := getattr(limit, side)) is not None
    }
