import numpy as np
import pytest

from esterification.model import Line, Reactor, default_parameters


@pytest.fixture
def line_of():
    """Makes a line from (tanks, kLa, glycol return) for each stage, with some constants changed."""

    def make(equipment, parameters=None, paste_c=60, returned_glycol_c=180, **constants):
        parameters = parameters or default_parameters()
        changed = {
            name: parameters.constants[name].model_copy(update={"value": value})
            for name, value in constants.items()
        }
        parameters = parameters.model_copy(update={"constants": parameters.constants | changed})
        reactors = [Reactor(f"stage {i}", *each) for i, each in enumerate(equipment)]
        return Line(reactors, parameters, paste_c=paste_c, returned_glycol_c=returned_glycol_c)

    return make


@pytest.fixture
def anywhere():
    """Draws settings from all the ranges that the parameter set is meant for."""

    def draw(count, stages, seed):
        ranges = default_parameters().ranges
        keys = ["eg_tpa_ratio", "antimony_ppm"]
        keys += ["temperature_c", "pressure_kpa", "residence_time_min"] * stages
        low, high = np.log([ranges[key] for key in keys]).T
        return np.exp(np.random.default_rng(seed).uniform(low, high, (count, len(keys))))

    return draw
