"""The stored form of a search: a NumPy .npz archive of a JSON header and arrays, with no pickle."""

import io
import json
import zipfile
from typing import Any

import numpy as np

from optimizer.migration import NewerFormatError, StoredFormat
from optimizer.population import Population

_DAMAGED = "This is not a checkpoint, or it is damaged. Start the search without it."


def _add_progress_within_a_step(header: dict[str, Any]) -> None:
    """Format 1 knew no half-evaluated step, and did not say if the algorithm was set up.

    It was, unless the budget ended with the first population, which was then all of its state.
    """
    settings, state = header["settings"], header["state"]["mapping"]
    own_state = set(state["algorithm"]["mapping"]) - {"population", *settings["algorithm options"]}
    unfinished = state["evaluations"] < settings["evaluations"]
    started = state["evaluations"] > state["failures"]
    state.update({"answered": [], "set up": started and (unfinished or bool(own_state))})


FORMAT = StoredFormat([_add_progress_within_a_step])


def pack(settings: dict[str, Any], state: dict[str, Any]) -> bytes:
    """Store a search's `state`, with the `settings` under which alone it may be resumed."""
    arrays: dict[str, Any] = {}
    header = {
        "format_version": FORMAT.version,
        "settings": {name: value for name, value in _plain(settings).items() if value is not None},
        "state": _encoded(state, arrays),
    }
    stream = io.BytesIO()
    np.savez(stream, header=np.frombuffer(json.dumps(header).encode("ascii"), np.uint8), **arrays)
    return stream.getvalue()


def unpack(checkpoint: bytes, settings: dict[str, Any]) -> dict[str, Any]:
    """The stored state. A ValueError says why, if a search with these settings cannot use it.

    A setting that is not stored counts as None. A finished search may be given more evaluations.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(checkpoint)) as archive:
            arrays = {
                name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
            }
        header = json.loads(arrays["header"].tobytes())
        version = int(header["format_version"])
    except Exception as error:  # damaged bytes make zipfile and NumPy raise errors of many kinds
        raise ValueError(_DAMAGED) from error
    try:
        header = FORMAT.upgraded(header)
        stored, state = header["settings"], _decoded(header["state"], arrays)
        if stored["evaluations"] == state["evaluations"] < settings["evaluations"]:
            stored["evaluations"] = settings["evaluations"]
    except NewerFormatError as error:
        raise ValueError(
            f"The checkpoint has format {version}, and this version reads up to {FORMAT.version}. "
            "Upgrade, or start the search without it."
        ) from error
    except KeyError as error:
        raise ValueError(_DAMAGED) from error
    differing = [name for name, value in _plain(settings).items() if stored.get(name) != value]
    if differing:
        raise ValueError(
            f"The checkpoint is of a search with other settings: {', '.join(differing)}. "
            "Use the same settings, or start the search without it."
        )
    return dict(state)


def _plain(settings: dict[str, Any]) -> Any:
    """The settings as they come back from JSON."""
    arrays: dict[str, Any] = {}
    encoded = _encoded(settings, arrays)
    lists = {name: array.tolist() for name, array in arrays.items()}
    return json.loads(json.dumps(_decoded(encoded, lists)))


def _encoded(value: Any, arrays: dict[str, Any]) -> Any:
    """`value` for JSON, with its arrays moved to `arrays`."""
    match value:
        case np.generic():
            return _encoded(value.item(), arrays)
        case None | bool() | int() | float() | str():
            return value
        case np.ndarray() if not value.dtype.hasobject:
            name = str(len(arrays))
            arrays[name] = value
            return {"array": name}
        case Population():
            parts = [value.variables, value.objectives, value.violation]
            return {"population": _encoded(parts, arrays)}
        case list():
            return [_encoded(item, arrays) for item in value]
        case tuple():
            return {"tuple": _encoded(list(value), arrays)}
        case dict() if all(isinstance(key, str) for key in value):
            return {"mapping": {key: _encoded(item, arrays) for key, item in value.items()}}
    raise ValueError(
        f"A checkpoint cannot hold a {type(value).__name__}. Keep an algorithm's state in "
        "numbers, strings, arrays, populations and lists of those."
    )


def _decoded(value: Any, arrays: dict[str, Any]) -> Any:
    match value:
        case list():
            return [_decoded(item, arrays) for item in value]
        case {"array": name}:
            return arrays[name]
        case {"population": parts}:
            return Population(*_decoded(parts, arrays))
        case {"tuple": items}:
            return tuple(_decoded(items, arrays))
        case {"mapping": items}:
            return {key: _decoded(item, arrays) for key, item in items.items()}
    return value
