"""Reading and checking mechanism.toml, whose comments explain each field."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from importlib.resources import files
from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, model_validator

from esterification.model.calibration_record import Entry
from esterification.model.parameter_format import DEFAULT_SET, built_in

ACID = "acid"
"""In an equation: any acid group in the liquid."""
VAPOUR_TERMS = tuple(f"vapour_c{term}" for term in range(1, 6))
LATENT_TERMS = (*(f"latent_c{term}" for term in range(1, 5)), "critical_temperature")

_ATOMIC_MASS = {"C": 12.011, "H": 1.008, "O": 15.999}
_SIDE = r"(\d+ )?\w+( \+ (\d+ )?\w+)*"
_BONDS = "bonds to terephthalate"


class Substance(Entry):
    """Something with a formula, and a molar mass that agrees with it."""

    formula: str = Field(pattern=rf"^(({'|'.join(_ATOMIC_MASS)})\d*)+$")
    molar_mass: PositiveFloat

    @property
    def atoms(self) -> Counter[str]:
        """How many atoms of each element it has."""
        atoms: Counter[str] = Counter()
        for element, count in re.findall(r"([A-Z][a-z]?)(\d*)", self.formula):
            atoms[element] += int(count or 1)
        return atoms

    @model_validator(mode="after")
    def _mass_suits_the_formula(self) -> Self:
        mass = sum(_ATOMIC_MASS[element] * count for element, count in self.atoms.items())
        if abs(mass - self.molar_mass) > 0.005:
            raise ValueError(f"{self.formula} weighs {mass:.3f} g/mol, not {self.molar_mass:g}.")
        return self


class Species(Substance):
    """A molecule, or a group on a chain."""

    kind: Literal["solid", "dissolved", "end", "link", "volatile", "gas"]
    terephthalate_units: NonNegativeInt = 0
    acid_groups: NonNegativeInt = 0
    deg_units: NonNegativeInt = 0
    glycol: bool = False
    heat_capacity: str = "melt_heat_capacity"
    first_guess: NonNegativeFloat = 0.0

    @property
    def bonds(self) -> int:
        """Its bonds to the terephthalate units of a chain."""
        return {"end": 1, "link": 2}.get(self.kind, 0)


class RateConstant(Entry):
    """An Arrhenius constant that one or more reactions use."""

    rate_of: str
    catalysed: bool = False
    follows: str | None = None


class Reaction(Entry):
    """rate = k (forward_ways x reactants - reverse_ways x products / K)."""

    equation: str = Field(pattern=rf"^{_SIDE} <?=> {_SIDE}$")
    rate_constant: str
    forward_ways: PositiveFloat = 1
    reverse_ways: PositiveFloat = 1
    equilibrium: tuple[str, ...] = ()
    source: str = Field(min_length=1)

    @property
    def is_reversible(self) -> bool:
        """Whether it runs both ways."""
        return "<=>" in self.equation

    @property
    def sides(self) -> list[tuple[str, ...]]:
        """The reactants and the products, each as often as it takes part."""
        sides = (re.findall(r"(?:(\d+) )?(\w+)", side) for side in self.equation.split("=>"))
        return [tuple(name for n, name in side for _ in range(int(n or 1))) for side in sides]


class Mechanism(Entry):
    """Species and reactions. Every reaction balances, and names only what exists."""

    bound_unit: Substance
    species: dict[str, Species]
    rate_constants: dict[str, RateConstant]
    reactions: dict[str, Reaction]

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        faults = [
            f"reaction {name} ({reaction.equation}): {fault}"
            for name, reaction in self.reactions.items()
            for fault in self._faults_of(reaction)
        ]
        leaders = [name for name, each in self.rate_constants.items() if not each.follows]
        faults += [
            f"{name}: follows must be one of {', '.join(leaders)}"
            for name, each in self.rate_constants.items()
            if each.follows not in (None, *leaders)
        ]
        faults += [
            f"{constant} is missing from {DEFAULT_SET}"
            for constant in dict.fromkeys(self._constants())
            if constant not in built_in(DEFAULT_SET)["constants"]
        ]
        if faults:
            raise ValueError("; ".join(faults) + ".")
        return self

    def _constants(self) -> Iterator[str]:
        for name in self.rate_constants:
            yield from (f"{name}_prefactor", f"{name}_energy")
        for reaction in self.reactions.values():
            yield from reaction.equilibrium
        for name, species in self.species.items():
            yield species.heat_capacity
            if species.kind == "volatile":
                yield from (f"{name}_{term}" for term in VAPOUR_TERMS + LATENT_TERMS)

    def _faults_of(self, reaction: Reaction) -> Iterator[str]:
        if reaction.rate_constant not in self.rate_constants:
            yield f"{reaction.rate_constant} is not among the rate constants"
        if reaction.is_reversible != bool(reaction.equilibrium):
            yield "`<=>` needs an equilibrium, and `=>` takes none"
        if "reverse_ways" in reaction.model_fields_set and not reaction.is_reversible:
            yield "reverse_ways needs `<=>`"
        left, right = reaction.sides
        if unknown := sorted({*left, *right} - {*self.species, ACID}):
            yield f"{', '.join(unknown)} is not among the species"
            return
        for reactants in (left, right) if reaction.is_reversible else (left,):
            if len(reactants) not in (1, 2) or reactants.count(ACID) > 1:
                yield "a rate takes one or two reactants, and at most one `acid`"
            if any(self._species(name).kind in ("solid", "gas") for name in reactants):
                yield "only what is in the liquid can react"
        before, after = self._held_by(left), self._held_by(right)
        for part in sorted({*before, *after}):
            if before[part] != after[part]:
                yield f"{part} do not balance ({before[part]} against {after[part]})"

    def _species(self, name: str) -> Species:
        return self.species["acid_end" if name == ACID else name]

    def _held_by(self, side: tuple[str, ...]) -> Counter[str]:
        """Atoms and bonds. A unit within a molecule counts as a bound one with its two bonds."""
        held: Counter[str] = Counter()
        for species in map(self._species, side):
            units = species.terephthalate_units
            held[_BONDS] += species.bonds + 2 * units
            for element in _ATOMIC_MASS:
                atoms = species.atoms[element] - units * self.bound_unit.atoms[element]
                held[f"{element} atoms"] += atoms
        return held


MECHANISM = Mechanism.model_validate(
    tomllib.loads(files("esterification.model").joinpath("mechanism.toml").read_text("utf-8"))
)
