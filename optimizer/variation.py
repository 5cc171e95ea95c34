"""Making children: simulated binary crossover, then polynomial mutation.

Random numbers are drawn outside the kernels, from the search's one generator.
"""

import numpy as np

from optimizer.arrays import Floats, Integers, Mask
from optimizer.compiling import inner_kernel, kernel

# The same for crossover and mutation. The larger it is, the closer a child stays to its parents.
DISTRIBUTION_INDEX = 20.0
LEAST_NUDGE, LARGEST_NUDGE = 1e-5, 0.1  # shares of a range


def draw_chances(rng: np.random.Generator, children: int, variables: int) -> Floats:
    """For each child and variable: whether to cross, how widely, and whether and how to mutate."""
    return rng.random((children, 3, variables))


def sibling_pairs(
    parents: Floats,
    couples: Integers,
    lower: Floats,
    upper: Floats,
    rng: np.random.Generator,
    integers: Mask | None = None,
) -> Floats:
    """Two children for each couple, which is a pair of row numbers in `parents`."""
    chances = draw_chances(rng, 2 * len(couples), len(lower))
    chances[1::2, :2] = chances[::2, :2]  # siblings are the two sides of one crossover
    both_ways = couples.take([0, 1, 1, 0], axis=1).reshape(-1, 2)
    return one_child_each(parents, both_ways, chances, lower, upper, integers)


@kernel
def one_child_each(
    parents: Floats,
    couples: Integers,
    chances: Floats,
    lower: Floats,
    upper: Floats,
    integers: Mask | None = None,
) -> Floats:
    """One child for each couple. On average one of its free variables is mutated.

    A mutation moves one of the `integers` by at least 1, or rounding would undo most of them.
    """
    free = 0
    for variable in range(len(lower)):
        free += lower[variable] < upper[variable]
    children = np.empty((len(couples), len(lower)))
    for child in range(len(couples)):
        for variable in range(len(lower)):
            low, high = lower[variable], upper[variable]
            value = _crossed(
                parents[couples[child, 0], variable],
                parents[couples[child, 1], variable],
                chances[child, 0, variable],
                chances[child, 1, variable],
            )
            value = _clipped(value, low, high)
            chance = chances[child, 2, variable] * free  # uniform again, if below 1
            if chance < 1.0 and low < high:
                moved = _mutated(value, low, high, chance)
                if integers is not None and integers[variable] and abs(moved - value) < 1.0:
                    moved = value - 1.0 if chance <= 0.5 else value + 1.0
                value = _clipped(moved, low, high)
            children[child, variable] = value
    return children


@kernel
def change_one_variable(
    children: Floats,
    parents: Floats,
    chances: Floats,
    shares: tuple[float, float],
    space: tuple[Floats, Floats, Mask],
) -> None:
    """Redraw one variable in the first share of the children, and nudge one in the second.

    A redraw leaps out of a local optimum. A nudge, of any order of size alike, refines a point
    further than mutation can. All nudges and half the redraws start from the child's row of
    `parents`, so that nothing else changes. Each child has four `chances`.
    """
    redrawn, nudged = shares
    lower, upper, integers = space
    for child in range(len(children)):
        kind, coin, size = chances[child, 0], chances[child, 1] < 0.5, chances[child, 2]
        if kind >= redrawn + nudged:
            continue
        if kind >= redrawn or coin:
            for variable in range(len(lower)):
                children[child, variable] = parents[child, variable]
        variable = int(chances[child, 3] * len(lower))
        low, high = lower[variable], upper[variable]
        if kind >= redrawn:
            step = (high - low) * LEAST_NUDGE * (LARGEST_NUDGE / LEAST_NUDGE) ** size
            step = max(step, 1.0) if integers[variable] else step
            value = children[child, variable] + (step if coin else -step)
        elif integers[variable]:
            value = np.floor(low + size * (high - low + 1.0))
        else:
            value = low + size * (high - low)
        children[child, variable] = _clipped(value, low, high)


@inner_kernel
def _crossed(own: float, other: float, choice: float, chance: float) -> float:
    """Half the variables are crossed, and half of those land on the other parent's side."""
    if choice < 0.5:
        return own
    base = 2.0 * chance if chance <= 0.5 else 0.5 / (1.0 - chance)
    spread: float = base ** (1.0 / (DISTRIBUTION_INDEX + 1.0))
    half_gap = 0.5 * (own - other)
    return other + half_gap + (spread if choice < 0.75 else -spread) * half_gap


@inner_kernel
def _mutated(value: float, low: float, high: float, chance: float) -> float:
    """A step down or up with equal chance, whose distribution ends at the bound on that side."""
    power = DISTRIBUTION_INDEX + 1.0
    down = chance <= 0.5
    room = (value - low if down else high - value) / (high - low)
    share = 2.0 * (chance if down else 1.0 - chance)
    step: float = 1.0 - (share + (1.0 - share) * (1.0 - room) ** power) ** (1.0 / power)
    return value + (-step if down else step) * (high - low)


@inner_kernel
def _clipped(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value
