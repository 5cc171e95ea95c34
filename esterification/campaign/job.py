"""One job, as a worker sees it."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from esterification.errors import InputError

Json = dict[str, Any]
JobFunction = Callable[[Json], Json]

# Each worker has one core. These tell the process model and the linear algebra libraries so.
ONE_THREAD = dict.fromkeys(
    [
        "PETOPT_THREADS",
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
    ],
    "1",
)


@dataclass(frozen=True)
class JobFailure:
    """Stands in the place of the result of a job that raised or crashed."""

    message: str


Answer = str | JobFailure


def execute(function: JobFunction, request: str) -> Answer:
    """Run one job from JSON text to JSON text, so that it is the same wherever it runs."""
    try:
        return json.dumps(function(json.loads(request)))
    except InputError as error:
        return JobFailure(str(error))
    except Exception as error:
        return JobFailure(f"{type(error).__name__}: {error}")
