"""Time `adjust` once it is loaded, in CPU seconds of all threads."""

import statistics
import time
from collections.abc import Iterator
from typing import Any

from esterification import adjust
from esterification.scenario.checks import checked_scenario
from esterification.scenario.defaults import example_line
from tools.adjustment_study import COOH, DEG, IV, random_question
from tools.speed.row import Row, within

RANDOM_QUESTIONS = 30
QUESTIONS: dict[str, dict[str, Any]] = {
    "one target": {"targets": {IV: 0.62}},
    "two targets": {"targets": {IV: 0.647, DEG: 0.9}},
    "three targets": {"targets": {IV: 0.66, DEG: 0.9, COOH: 25}},
    "a target that takes many settings": {"targets": {IV: 0.82}},
    "the same, with too few allowed": {"targets": {IV: 0.82}, "most_settings": 4},
    "a target out of reach, with what stops it": {
        "targets": {IV: 0.8, DEG: 0.9},
        "limits": [f"{COOH}<=21", "finisher.vapour_m3_h<=1.1*current"],
    },
}


def adjust_rows(repeats: int) -> Iterator[Row]:
    line = checked_scenario(example_line("five-vessels"))
    adjust(line, {IV: 0.62})

    def seconds(*arguments: Any, **options: Any) -> float:
        times = []
        for _ in range(repeats):
            start = time.process_time()
            adjust(*arguments, **options)
            times.append(time.process_time() - start)
        return statistics.median(times)

    for label, question in QUESTIONS.items():
        yield within(f"`adjust`, {label}", seconds(line, **question), 1, "s")
    slowest = max(seconds(*random_question(line, seed)) for seed in range(RANDOM_QUESTIONS))
    yield within(f"`adjust`, the slowest of {RANDOM_QUESTIONS} random questions", slowest, 1, "s")
