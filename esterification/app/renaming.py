"""Keeping the rest of a scenario in step when its stages are renamed or removed."""

from esterification.scenario import Scenario
from esterification.scenario.wording import TAG_ROLES, Entry, names_in


def follow_stages(given: Entry, before: Scenario, renamed: dict[str, str]) -> list[str]:
    """Mend in place all that names a quantity, but for the limits. Returns what had to go.

    `given` has the new line, and `renamed` the new name of each earlier stage that stays.
    """
    names, dropped = names_in(given), []

    def moved(text: str) -> str:
        """A key or a limit that starts with a stage's name, under the new name."""
        stages = [name for name in renamed if text.startswith(f"{name}.")]
        stage = max(stages, key=len, default="")
        return renamed.get(stage, "") + text.removeprefix(stage)

    def stays(name: str, what: str = "") -> bool:
        quantity = before.quantities[name]
        is_removed = quantity.place in before.stage_names and quantity.place not in renamed
        found = not is_removed and names.find(moved(name)) is not None
        if what and not found:
            dropped.append(f"{what} {quantity.title}")
        return found

    def kept(entries: list[Entry], what: str) -> list[Entry]:
        return [
            each | {"quantity": moved(each["quantity"])}
            for each in entries
            if each["quantity"] in TAG_ROLES or stays(each["quantity"], what)
        ]

    adjust, data = given["adjust"], given["plant_data"]
    given["lab"] = kept(given["lab"], "the lab value of")
    adjust["targets"] = kept(adjust["targets"], "the target for")
    adjust["move"] = [moved(name) for name in adjust["move"] if stays(name, "the leave to move")]
    data["tags"] = kept(data["tags"], "the column of")
    given["units"] = {moved(name): unit for name, unit in given["units"].items() if stays(name)}
    given["today"] = {moved(key): value for key, value in given["today"].items()}
    if objectives := kept(given.pop("objectives"), "the objective"):
        given["objectives"] = objectives
    for case in given["cases"]:
        case["changes"] = {moved(key): value for key, value in case["changes"].items()}
        case["limits"] = list(map(moved, case["limits"]))
    if given["sweep"]:
        given["sweep"]["key"] = moved(given["sweep"]["key"])
    return dropped
