"""One line of the benchmark's table."""

from typing import NamedTuple


class Row(NamedTuple):
    work: str
    ours: str
    against: str
    target: str
    result: str
    met: bool


def amount(value: float, unit: str) -> str:
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:#.3g} {unit}"


def faster(work: str, ours: float, peer: str, theirs: float, unit: str, least: float) -> Row:
    ratio, against = theirs / ours, f"{peer}: {amount(theirs, unit)}"
    target = f"{least:g} times faster"
    return Row(work, amount(ours, unit), against, target, amount(ratio, "times"), ratio >= least)


def within(work: str, ours: float, most: float, unit: str) -> Row:
    return Row(work, amount(ours, unit), "", f"at most {most:,g} {unit}", "", ours <= most)
