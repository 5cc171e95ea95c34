"""The columns of a table of points that would be passed over, though they are meant to be set."""

from collections.abc import Sequence

from esterification.scenario.changes import change_keys
from esterification.scenario.checks import predicted_fault
from esterification.scenario.names import squeeze
from esterification.scenario.schema import Scenario

_RANGE_ENDS = ("low", "high", "p05", "p95")


def is_stale_result(heading: str, scenario: Scenario) -> bool:
    """Whether a column is an end of an earlier prediction's interval, or of its spread."""
    stem, _, end = heading.rpartition(".")
    quantity = scenario.names.find(stem) if end in _RANGE_ENDS else None
    return quantity is not None and (end.startswith("p") or quantity not in scenario.names.settings)


def misplaced_columns(headings: Sequence[str], scenario: Scenario) -> dict[int, str]:
    """By place, the fault of each column that looks like an input, but is no setting.

    Taken for a remark, it would leave the current value in force, unnoticed.
    """
    names = scenario.names
    found = [names.find_with_unit(heading) for heading in headings]
    given = {match[0].name for match in found if match}
    others = [place for place, match in enumerate(found) if not match]
    of_the_line = {squeeze(key) for key in change_keys(scenario)} if others else set()
    faults = {
        place: f"{predicted_fault(match[0])} Give that a column, or remove this one."
        for place, match in enumerate(found)
        if match
        and match[0].kind.role == "setting"
        and match[0] not in names.settings
        and f"{match[0].place}.level_pct" not in given
    }
    for place in others:
        heading = headings[place]
        if is_stale_result(heading, scenario):
            continue
        if lacking := names.conceivable(heading):
            if lacking[0].kind.role == "setting":
                faults[place] = names.unknown(heading)
        elif squeeze(heading) in of_the_line:
            faults[place] = (
                f"'{heading}' cannot differ from row to row. "
                "Change it in the scenario or with --set, and remove the column."
            )
        elif meant := names.setting_like(heading):
            faults[place] = (
                f"'{heading}' is not a setting of this line. Did you mean '{meant.name}'? "
                "A unit goes in brackets after the name. "
                "If the column is only a remark, give it a heading less like a setting's."
            )
    return dict(sorted(faults.items()))
