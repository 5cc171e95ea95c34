"""Print the table of docs/speed.md. The exit status is 1 if a target is missed.

python -m tools.speed [model] [commands] [adjust] [engine] [plant_data] [app] [--repeats 5]
"""

import argparse

from tools.speed.adjust import adjust_rows
from tools.speed.app import app_rows
from tools.speed.commands import command_rows
from tools.speed.engine import engine_rows
from tools.speed.model import model_rows
from tools.speed.plant_data import plant_data_rows

PARTS = {
    "model": model_rows,
    "commands": command_rows,
    "adjust": adjust_rows,
    "engine": engine_rows,
    "plant_data": plant_data_rows,
    "app": app_rows,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=", ".join(PARTS))
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    print("| Work | petopt | Against | Target | Ratio | Met |\n|---|--:|---|---|--:|---|")
    missed = False
    for part in arguments.parts:
        for *cells, met in PARTS[part](arguments.repeats):
            print(f"| {' | '.join(map(str, cells))} | {'yes' if met else '**no**'} |", flush=True)
            missed |= not met
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
