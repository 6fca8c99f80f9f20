import random
import unittest

import dimod
import dimod.testing
import krom
import pytest
from krom.dimod import Sampler
from reference import hard_edges


@dimod.testing.load_sampler_bqm_tests(Sampler)
class TestByDimod(unittest.TestCase):
    def test_the_interface(self):
        dimod.testing.assert_sampler_api(krom.dimod.Sampler())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("seed", range(6))
def test_the_best_states_agree_with_brute_force(vartype, seed):
    generator, labels = random.Random(seed), ["a", 3, (1, "b"), frozenset([2]), 0, "idle"]
    weight = (lambda: generator.uniform(-2, 2)) if seed % 2 else (lambda: generator.randint(-1, 1))
    pairs = {tuple(generator.sample(labels[:-1], 2)): weight() for _ in range(7)}
    bqm = dimod.BQM({label: 0 if label == "idle" else weight() for label in labels}, pairs, weight(), vartype)
    energies = sorted(dimod.ExactSolver().sample(bqm).record.energy)
    for reads in (1, 7, 100):
        samples = Sampler().sample(bqm, num_reads=reads)
        dimod.testing.assert_sampleset_energies(samples, bqm)
        assert list(samples.record.energy) == pytest.approx(energies[:reads])
        assert len(samples.aggregate()) == len(samples) == samples.info["proved"]
        assert samples.info["is_optimal"] and samples.info["is_proved"]


@pytest.mark.parametrize("reads", [1, 3])
def test_an_empty_model_has_one_state(reads):
    assert Sampler().sample(dimod.BQM({}, {}, 1.5, "SPIN"), num_reads=reads).record.energy.tolist() == [1.5]


@pytest.mark.parametrize("reads", [1, 3])
def test_a_limit_gives_unproved_states(reads):
    samples = Sampler().sample_ising({}, dict.fromkeys(hard_edges(), 1), num_reads=reads, time_limit=1.5)
    assert not samples.info["is_optimal"] and not samples.info["is_proved"]
    assert samples.info["lower_bound"] < samples.first.energy


def test_bad_parameters():
    with pytest.raises(krom.ArgumentError, match="num_reads"):
        Sampler().sample_qubo({}, num_reads=0)
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        Sampler().sample_qubo({}, num_sweeps=10)


def test_dimods_own_habits_get_an_answer_or_a_reason():
    assert Sampler().sample_qubo({(0, 0): -1}, seed=None).first.energy == -1
    assert krom.qubo(([1, -2], {(0, 1): 1})).value == -4
    with pytest.raises(TypeError, match="a dimod BQM, found a BinaryPolynomial"):
        krom.qubo(dimod.BinaryPolynomial({(0, 1, 2): 1}, "BINARY"))
