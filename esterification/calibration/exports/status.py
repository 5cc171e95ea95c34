"""Which words and codes of a status column mean that a reading is good."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from esterification.files.open_question import OpenQuestion
from esterification.files.vocabulary import folded, spaced, words
from optimizer.arrays import Integers, Mask

EMPTY = "(empty)"
"""How an answer names the status of a cell that holds none."""

_CODE = re.compile(r"(-?\d{1,10})(?:[.,]0*)?|0x([\da-f]{1,8})", re.IGNORECASE)
_NEGATION = re.compile(r"\b(not|no|non|nicht|nao|не|tidak|khong|degil)\b|[不未非无無]|ไม่")
_LETTERS = {"g": True, "b": False, "u": False}
_OPC_GOOD = 0xC0
"""Both of these bits are set in a good quality of classic OPC, such as 192."""
_OPC_UA_NOT_GOOD = 0xC000_0000
_USUAL_OPC_CODES = {0, 4, 8, 12, 16, 20, 24, 28, 32, 64, 68, 80, 84, 88, 192, 216}
_MOST_NAMED = 12


@dataclass
class StatusCodes:
    """All the texts of a file's status columns of one kind, which share their meanings."""

    file: str
    place: str
    heading: str
    numbers: dict[str, int] = field(default_factory=dict)
    """A number for each text."""
    with_values: Counter[int] = field(default_factory=Counter)
    """How often each stands beside a number."""
    taken_as_good: list[str] = field(default_factory=list)

    def numbered(self, texts: list[str], codes: Integers, has_value: Mask) -> Integers:
        """The numbers of some cells, given as `codes` into `texts`."""
        known = [self.numbers.setdefault(_canonical(text), len(self.numbers)) for text in texts]
        numbers = np.array(known, dtype=np.int64)[codes]
        counts = np.bincount(numbers[has_value])
        self.with_values.update({int(n): int(counts[n]) for n in np.flatnonzero(counts)})
        return numbers

    def good(self, answer: str | None) -> Mask:
        """By number. The `answer` lists the good ones, for where the file does not settle it."""
        listed = self._listed(answer or "")
        verdicts = {text: verdict(text, self.heading) for text in self.numbers}
        verdicts |= self._of_codes([text for text in self.numbers if _CODE.fullmatch(text)])
        matter = [text for text, number in self.numbers.items() if self.with_values[number]]
        is_open = [text for text in matter if verdicts[text] is None]
        has_a_good_one = any(verdicts[text] for text in matter)
        if len(is_open) == 1 and not has_a_good_one:  # or nothing at all would be good
            verdicts[is_open[0]] = True
        elif (
            is_open
            and not listed & {folded(text) for text in matter}
            and not _is_listed(answer, matter)
        ):
            matter.sort(key=lambda text: -self.with_values[self.numbers[text]])
            counts = ", ".join(
                f"{text} ({self.with_values[self.numbers[text]]:,})"
                for text in matter[:_MOST_NAMED]
            )
            raise OpenQuestion(
                f"{self.place}: the status '{self.heading}' reads {counts}, and systems differ on "
                "what that means. Which mark a good value? If the column is no status, map it to "
                "'ignore'.",
                "good_status",
                matter[:_MOST_NAMED],
                several=True,
            )
        flags = np.array(
            [
                bool(is_good)
                or _is_listed(answer, [text])
                or (folded(text) in listed and not (text == "0" and is_good is False))
                for text, is_good in verdicts.items()
            ],
            dtype=bool,
        )
        self.taken_as_good = [text for text in matter if flags[self.numbers[text]]]
        return flags

    def _listed(self, answer: str) -> set[str]:
        """An item such as `lab: 1` is for the files whose names hold `lab`."""
        items = [item.partition(":") for item in re.split("[,;]", answer) if item.strip()]
        name = folded(self.file)
        own = [code for part, colon, code in items if colon and folded(part.strip()) in name]
        return {folded(_canonical(each)) for each in own or map("".join, items)}

    def _of_codes(self, texts: list[str]) -> dict[str, bool | None]:
        codes = {text: int(text) for text in texts}
        values = set(codes.values())
        if any(code < 0 or code >= 1 << 30 for code in values):
            return {text: not code & _OPC_UA_NOT_GOOD for text, code in codes.items()}
        if any(code > 0 and code & _OPC_GOOD == _OPC_GOOD for code in values):
            return {text: code & _OPC_GOOD == _OPC_GOOD for text, code in codes.items()}
        return {}


def verdict(text: str, heading: str = "") -> bool | None:
    """Whether a status in words is good. None for a code, and for a word that is not known."""
    plain = spaced(text)
    if text == EMPTY or words("cell.good").make_up(text):
        return True
    if plain in ("true", "false", "yes", "no", "y", "n", "0", "1") and text != "-1":
        says_good, says_bad = (
            words(f"heading.true_if_{w}").within(heading) for w in ("good", "bad")
        )
        return None if says_good == says_bad else says_good == (plain in ("true", "yes", "y", "1"))
    if words("cell.bad").within(text):
        return False
    if words("cell.good").within(text):
        return not _NEGATION.search(plain) or plain.startswith("good")
    return _LETTERS.get(plain)


def looks_like_status(texts: list[str], heading: str) -> bool:
    """Whether cells are a status, though their heading does not say so."""
    distinct = set(texts)
    if all(text.isdecimal() and len(text) < 4 for text in distinct):
        codes = set(map(int, distinct))
        return (
            192 in codes and codes <= _USUAL_OPC_CODES and (len(codes) > 1 or not heading.strip())
        )
    good = {t for t in distinct if words("cell.good").make_up(t) or spaced(t).startswith("good")}
    known = sum(text in good or words("cell.bad").within(text) for text in texts)
    return bool(good) and known >= 0.9 * len(texts)


def _canonical(text: str) -> str:
    if code := _CODE.fullmatch(text := text.strip()):
        return str(int(code[1]) if code[1] else int(code[2], 16))
    return text or EMPTY


def _is_listed(answer: str | None, texts: list[str]) -> bool:
    """For a status that holds a comma itself."""
    return any(re.search("[,;]", text) and folded(text) in folded(answer or "") for text in texts)
