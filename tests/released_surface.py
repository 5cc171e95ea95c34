"""Describes what programs can rely on: public names, their arguments, commands and flags.

Run in a release's checkout, it prints the description that `test_promises.py` holds it to.
"""

import inspect
import json
import pkgutil
import re
import subprocess
import sys
from enum import Enum
from importlib import import_module


def arguments(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[each.name, each.kind.name, each.default is not each.empty] for each in parameters]


def members(cls):
    ours = [
        base for base in cls.__mro__ if base.__module__.startswith(("esterification", "optimizer"))
    ]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    names |= set(getattr(cls, "model_fields", ()))
    return {
        name: arguments(member) if inspect.isfunction(member := getattr(cls, name, None)) else None
        for name in sorted(names)
        if not name.startswith(("_", "model_"))
    }


def describe(thing):
    if inspect.isclass(thing):
        called = None if issubclass(thing, Enum) else arguments(thing)  # an Enum's are Python's own
        return {"arguments": called, "members": members(thing)}
    return {"arguments": arguments(thing) if inspect.isfunction(thing) else None, "members": {}}


def public_modules():
    for package in map(import_module, ("esterification", "optimizer")):
        yield package
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if hasattr(module := import_module(found.name), "__all__"):
                yield module


def flags_in(help_text):
    return sorted(
        set(
            re.findall(
                r"(?<![\w-])--?[a-z][a-z-]*",
                " ".join(
                    line.strip().partition("  ")[0]
                    for line in help_text.splitlines()
                    if line.startswith("  -")
                ),
            )
        )
    )


def help_of(*command):
    call = [sys.executable, "-m", "esterification", *command, "--help"]
    return subprocess.check_output(call, text=True, encoding="utf-8")


if __name__ == "__main__":
    commands = re.findall(r"(?m)^  ([a-z]+) ", help_of().partition("Commands:")[2])
    names = {
        module.__name__: {name: describe(getattr(module, name)) for name in module.__all__}
        for module in public_modules()
    }
    flags = {command: flags_in(help_of(command)) for command in commands}
    sys.stdout.write(json.dumps({"names": names, "flags": flags}, separators=(",", ":")))
