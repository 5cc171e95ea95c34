"""The model's equations once more, with the second constants, in plain Python under LSODA.

It shares no code with the package, on purpose: tests check the fast model against it, and the
speed benchmark measures against it.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from scipy.integrate import odeint

from optimizer.arrays import Floats

Equipment = Sequence[tuple[int | None, float, float]]
"""For each stage: tanks (None for plug flow), kLa and glycol return."""

DEFAULT_LINE: Equipment = ((2, 1.0, 1.0), (2, 3.0, 0.0), (None, 3.0, 0.0))
FIVE_VESSELS: Equipment = ((1, 1.0, 1.0),) * 2 + ((1, 3.0, 0.0),) * 2 + ((None, 3.0, 0.0),)
FIRST_SET = {"ke": 2.08e6 / 7e5, "kv": 3.4e6 / 6.8e6, "ks": 3.6e10 / 1.4e10, "kdis": 0.4 / 4}
"""The first constants, as factors on the second."""
_RATES = ("ke", "kp", "kv", "kd", "ka", "ks", "kdis")
_RESIDENCE_TIMES_TO_SETTLE = 30


def vessel(
    celsius: float,
    kpa: float,
    antimony: float,
    kla: float,
    returned: float,
    factors: Mapping[str, float] | None = None,
) -> Floats:
    """All that is constant in one vessel, in the order in which `rates` unpacks it."""
    t = celsius + 273.15
    rt, ln_t = 8.314462618e-3 * t, math.log(t)
    constants = np.array(
        [
            7e5 * math.exp(-73.64 / rt),
            3.4e6 * antimony / 418 * math.exp(-77.40 / rt),
            6.8e6 * antimony / 418 * math.exp(-77.40 / rt),
            8.32e7 * math.exp(-124.68 / rt),
            8.32e7 * math.exp(-124.68 / rt),
            1.4e10 * math.exp(-158.16 / rt),
            4.0 * math.exp(-60 / 8.314462618e-3 * (1 / t - 1 / 533.15)),
            9062 * math.exp(-4877 / t),
            374 * math.exp(-3831 / t),
            math.exp(73.649 - 7258.2 / t - 7.3037 * ln_t + 4.1653e-6 * t**2),
            math.exp(84.09 - 10411 / t - 8.1976 * ln_t + 1.6536e-18 * t**6),
            math.exp(46.26595 - 10205.15 / t - 2.102723 * ln_t - 7.036466e-6 * t**2),
            1000 * kpa,
            kla,
            returned,
        ]
    )
    for name, factor in (factors or {}).items():
        constants[_RATES.index(name)] *= factor
    return constants


def rates(state: Floats, _: float, constants: Floats, inlet: Floats, flow: float) -> Floats:
    """Of 11 amounts, or of 15: then also of the EG, DEG and water boiled, and acetaldehyde."""
    solid, tpa, acid_end, eg_end, deg_end, vinyl, link, deg_link, eg, deg, water = state[:11]
    ke, kp, kv, kd, ka, ks, kdis = constants[:7]
    in_glycol, in_melt, p_water, p_eg, p_deg, pressure, kla, back = constants[7:]
    polymer = 132.118 * (1 - solid - tpa) + 166.132 * tpa + 17.007 * acid_end + 61.060 * eg_end
    polymer += 105.113 * deg_end + 43.045 * vinyl + 60.052 * link + 104.105 * deg_link
    glycols = 62.068 * eg + 106.121 * deg
    liquid = polymer + glycols + 18.015 * water
    per_litre = 1170 / liquid
    ke, kp, kv, kd = ke * per_litre, kp * per_litre, kv * per_litre, kd * per_litre

    acid = acid_end + 2 * tpa
    back1, back2 = ke * eg_end * water / 2.5, ke * deg_end * water / 2.5
    back3, back4 = ke * 2 * link * water / 1.25, ke * 2 * deg_link * water / 1.25
    r1, r2 = ke * 2 * acid * eg - back1, ke * 2 * acid * deg - back2
    r3, r4 = ke * acid * eg_end - back3, ke * acid * deg_end - back4
    p1 = kp * (eg_end * eg_end - 8 * link * eg)
    p2 = kp * (eg_end * deg_end - 8 * deg_link * eg)
    p3 = kp * (eg_end * deg_end - 8 * link * deg)
    p4 = kp * (deg_end * deg_end - 8 * deg_link * deg)
    d1, d2 = kd * 2 * eg_end * eg, kd * eg_end * eg_end
    a, s, v = ka * eg_end, ks * link, kv * vinyl * eg_end
    use = ke * (2 * eg + 2 * deg + eg_end + deg_end)
    make = back1 + back2 + back3 + back4 + d1 + d2 + a + s
    esters = eg_end + deg_end + vinyl + 2 * link + 2 * deg_link
    q = acid_end / esters if esters > 0 else 0.0
    solubility = glycols / liquid * in_glycol + (1 - glycols / liquid) * in_melt
    dissolve = kdis * solid * (solubility - 1000 * tpa / liquid)

    molecules = (tpa + (acid_end + eg_end + deg_end + vinyl) / 2 + eg + deg + water) / liquid
    shared = 1 + 1.3 * (polymer / liquid) ** 2
    p_water *= 18.015 * water / liquid * math.exp(shared - 18.015 * molecules)
    p_eg *= 62.068 * eg / liquid * math.exp(shared - 62.068 * molecules)
    p_deg *= 106.121 * deg / liquid * math.exp(shared - 106.121 * molecules)
    bubble = p_water + p_eg + p_deg
    boil = kla * (water + eg + deg) * (1 - pressure / bubble) / bubble if bubble > pressure else 0.0

    change = np.array(
        [
            -dissolve,
            dissolve - 2 * tpa * use + q * make,
            (2 * tpa - acid_end) * use + (1 - 2 * q) * make,
            r1 - r3 - 2 * p1 - p2 - p3 - d1 - 2 * d2 - a - v,
            r2 - r4 - p2 - p3 - 2 * p4 + d2,
            s - v,
            r3 + p1 + p3 - s + v,
            r4 + p2 + p4,
            -r1 + p1 + p2 - d1 - boil * p_eg * (1 - back),
            -r2 + p3 + p4 + d1 - boil * p_deg * (1 - back),
            r1 + r2 + r3 + r4 - boil * p_water,
            boil * p_eg,
            boil * p_deg,
            boil * p_water,
            a + v,
        ]
    )[: len(state)]
    change += flow * (inlet - state)
    return change


def quality(state: Floats) -> list[float]:
    """Mn, Es, Wt, COOH, IV and DP."""
    solid, tpa, acid_end, eg_end, deg_end, vinyl, link, deg_link, eg, deg, water = state.tolist()
    chains = solid + tpa + (acid_end + eg_end + deg_end + vinyl) / 2
    acid = acid_end + 2 * solid + 2 * tpa
    dry = 132.118 * (1 - solid - tpa) + 166.132 * (solid + tpa) + 17.007 * acid_end
    dry += 61.060 * eg_end + 105.113 * deg_end + 43.045 * vinyl + 60.052 * link + 104.105 * deg_link
    mass = dry + 62.068 * eg + 106.121 * deg + 18.015 * water
    mn, wt = dry / chains, 100 * 106.121 * (deg + deg_end + deg_link) / mass
    return [mn, 100 * (1 - acid / 2), wt, 1e6 * acid / mass, 2.1e-4 * mn**0.82, 1 / chains]


def outlets(
    settings: Floats,
    equipment: Equipment,
    rtol: float,
    rate_function: Callable[..., Floats] = rates,
    factors: Mapping[str, float] | None = None,
    amounts: int = 11,
) -> Iterator[Floats]:
    """Each stage's outlet. A tank is run from its inlet until it has settled."""
    state = np.zeros(amounts)
    state[0], state[8] = 1, settings[0]
    for (tanks, kla, returned), (celsius, kpa, minutes) in zip(
        equipment, np.reshape(settings[2:], (-1, 3)), strict=True
    ):
        constants = vessel(celsius, kpa, settings[1], kla, returned, factors)
        flow = tanks / minutes if tanks else 0.0
        span = _RESIDENCE_TIMES_TO_SETTLE / flow if tanks else minutes
        state = np.where(np.arange(amounts) < 11, state, 0.0)
        for _ in range(tanks or 1):
            arguments = (constants, state, flow)
            state = odeint(
                rate_function,
                state,
                [0, span],
                arguments,
                rtol=rtol,
                atol=rtol * 1e-4,
                mxstep=50_000,
            )[-1]
        yield state


def solve(
    settings: Floats,
    equipment: Equipment = DEFAULT_LINE,
    rtol: float = 1e-5,
    rate_function: Callable[..., Floats] = rates,
    factors: Mapping[str, float] | None = None,
) -> Floats:
    """The quality at each stage's outlet. `factors` multiply the rate constants that they name."""
    states = outlets(settings, equipment, rtol, rate_function, factors)
    return np.array([quality(state) for state in states])


def results(settings: Floats, equipment: Equipment, rtol: float = 1e-9) -> tuple[Floats, Floats]:
    """For each stage and for the line, in the order of the model's results."""
    states = list(outlets(settings, equipment, rtol, amounts=15))
    per_t = 1000 / sum(_masses(states[-1]))
    inlet, before = (166.132, 62.068 * settings[0], 0.0, 0.0), 60.0
    stages, eg_left, net_heat = [], 0.0, 0.0
    for state, (_, _, returned), (celsius, kpa, _) in zip(
        states, equipment, np.reshape(settings[2:], (-1, 3)), strict=True
    ):
        t, masses, qualities = celsius + 273.15, _masses(state), quality(state[:11])
        eg, deg, water, acetaldehyde = state[11:]
        boilup, r = 62.068 * eg + 106.121 * deg, t / 647.096
        heat = np.dot(inlet, [1.57, 3.1, 4.4, 2.0]) * (celsius - before) / 1000
        heat += water * 52.053 * (1 - r) ** (0.3199 - 0.212 * r + 0.25795 * r * r)
        heat += eg * 83.518 * (1 - t / 720) ** 0.42625 + deg * 96.05 * (1 - t / 744.6) ** 0.4575
        heat += 32 * (inlet[0] - masses[0]) / 166.132
        heat += returned * boilup * 3.1 * (celsius - 180) / 1000
        viscosity = 0.0098 * qualities[4] ** 5.145 * math.exp(6800 / t) + 4e-5 * qualities[0]
        traces = [1e6 * state[5] / sum(masses), 100 * masses[0] / sum(masses)]
        volume = sum(state[11:]) * 8.314462618 * t / kpa
        loads = per_t * np.array([max(heat, 0), boilup, 44.053 * acetaldehyde, volume])
        stages.append([*qualities, *traces, viscosity, *loads])
        eg_left, net_heat = eg_left + eg * (1 - returned), net_heat + heat
        inlet, before = masses, celsius
    line = [166.132, 62.068 * (settings[0] - eg_left), 62.068 * eg_left, net_heat]
    return np.array(stages), per_t * np.array(line)


def _masses(state: Floats) -> tuple[float, float, float, float]:
    """Of solid TPA, free glycols, water and the rest."""
    solid, tpa, acid_end, eg_end, deg_end, vinyl, link, deg_link, eg, deg, water = state[:11]
    rest = 132.118 * (1 - solid - tpa) + 166.132 * tpa + 17.007 * acid_end + 61.060 * eg_end
    rest += 105.113 * deg_end + 43.045 * vinyl + 60.052 * link + 104.105 * deg_link
    return 166.132 * solid, 62.068 * eg + 106.121 * deg, 18.015 * water, rest
