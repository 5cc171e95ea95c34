import tomllib
from importlib.resources import files

import pytest

from esterification.campaign.fingerprint import _PROJECT_ROOT, _read
from esterification.model.mechanism import MECHANISM, Mechanism
from esterification.model.reactions import steps_of
from optimizer.compiling import _source_and_imports

TEXT = files("esterification.model").joinpath("mechanism.toml").read_text("utf-8")
K = ["esterification_equilibrium"]


def with_reaction(equation, **fields):
    content = tomllib.loads(TEXT)
    content["reactions"]["x"] = {
        "equation": equation,
        "rate_constant": "kd",
        "source": "-",
    } | fields
    return Mechanism.model_validate(content)


@pytest.mark.parametrize(
    ("equation", "fields", "fault"),
    [
        ("eg_end => acid + water", {}, r"C atoms do not balance \(2 against 0\)"),
        ("2 eg => deg", {}, "H atoms do not balance"),
        ("eg => acid + vinyl_end", {}, "bonds to terephthalate do not balance"),
        ("eg_end => acid + ethanal", {}, "ethanal is not among the species"),
        ("eg_end -> acid + acetaldehyde", {}, "should match pattern"),
        ("2 eg <=> deg + water", {}, "needs an equilibrium"),
        ("2 eg => deg + water", {"equilibrium": K}, "takes none"),
        ("2 eg => deg + water", {"reverse_ways": 2}, "reverse_ways needs"),
        ("2 eg <=> deg + water", {"equilibrium": ["k9"]}, "k9 is missing"),
        ("2 eg => deg + water", {"rate_constant": "kx"}, "kx is not among"),
        ("2 eg => deg + water", {"source": ""}, "at least 1 character"),
        ("3 eg => deg + eg + water", {}, "one or two reactants"),
        ("2 acid => dissolved_tpa", {}, "at most one `acid`"),
        ("eg_end <=> acid + acetaldehyde", {"equilibrium": K}, "only what is in the liquid"),
    ],
)
def test_a_faulty_reaction_is_refused_on_loading(equation, fields, fault):
    with pytest.raises(ValueError, match=fault):
        with_reaction(equation, **fields)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("61.060", "61.160", "C2H5O2 weighs 61.060"),
        ("ks = {", "kx = { rate_of = 'x' }\nks = {", "kx_prefactor is missing"),
        ('follows = "kp"', 'follows = "kq"', "follows must be one of"),
        ('kind = "gas"', 'kind = "volatile"', "acetaldehyde_vapour_c1 is missing"),
    ],
)
def test_a_faulty_species_or_constant_is_refused_on_loading(old, new, fault):
    with pytest.raises(ValueError, match=fault):
        Mechanism.model_validate(tomllib.loads(TEXT.replace(old, new)))


def test_acid_among_the_products_is_expanded_in_the_reverse_direction():
    mechanism = with_reaction("eg_end + eg <=> acid + deg", equilibrium=K, reverse_ways=3)
    steps = [(s.reactants, s.products, s.ways) for s in steps_of(mechanism.reactions["x"])]
    assert steps == [
        (("eg_end", "eg"), ("acid", "deg"), 1),
        (("acid_end", "deg"), ("eg_end", "eg"), 3),
        (("dissolved_tpa", "deg"), ("acid_end", "eg_end", "eg"), 6),
    ]


def test_a_reaction_of_free_tpa_balances_by_its_unit():
    mechanism = with_reaction("dissolved_tpa + eg => acid_end + eg_end + water")
    assert len(mechanism.reactions) == len(MECHANISM.reactions) + 1


def test_the_kernel_cache_and_the_run_store_count_the_file_as_source():
    module = "esterification.model.mechanism"
    assert b"[reactions.r1]" in _source_and_imports(_PROJECT_ROOT, module)[0]
    assert TEXT in _read(_PROJECT_ROOT, module)[0]
