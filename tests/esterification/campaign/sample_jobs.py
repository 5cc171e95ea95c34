"""A job that worker processes can import, and that misbehaves on request."""

import os
import random
import time
from pathlib import Path


def draw(request):
    if "started" in request:
        (Path(request["started"]) / str(os.getpid())).touch()
    while "gate" in request and not Path(request["gate"]).exists():
        time.sleep(0.02)
    if request.get("crash"):
        os._exit(1)
    if request.get("fail"):
        raise ArithmeticError("no luck")
    return {"value": random.Random(request["seed"]).random(), "pair": (1, float("inf"))}


def whereabouts(request):
    return {"process": os.getpid(), "threads": os.environ.get("PETOPT_THREADS")}


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
