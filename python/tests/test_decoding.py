import pickle
import signal
import zipfile
from pathlib import Path

import numpy as np
import pytest
from lab import ONE_OF_EACH, SMALL

import skerry


@pytest.fixture
def decoder():
    return skerry.Decoder(skerry.read(SMALL))


@pytest.mark.parametrize("path", ONE_OF_EACH)
def test_a_batch_scores_as_its_rows_do_and_the_checker_agrees(path):
    instance = skerry.read(path)
    decoder = skerry.Decoder(instance)
    genotypes = decoder.sample(300)
    if instance.family == "staffing":
        # One person on each task, but for the skills.
        instance = skerry.read(path, skills=False, max_load=100)
        decoder = skerry.Decoder(instance)
    members = decoder.evaluate(genotypes)
    assert decoder.spent >= 300
    assert members[7].score == decoder.evaluate_one(genotypes[7].tolist()).score
    best = members.best(1)[0]
    assert best.violation == 0
    objectives = skerry.check(instance, decoder.solution(best.genome))
    assert tuple(objectives) == instance.objectives
    assert list(objectives.values()) == pytest.approx(np.abs(np.atleast_1d(best.score)))


def first_eligible(instance, order):
    left, listed = list(order), []
    while left:
        listed.append(
            next(t for t in left if set(instance.predecessors[t]) <= set(listed))
        )
        left.remove(listed[-1])
    return listed


def test_any_order_is_taken_by_its_first_eligible_task(decoder):
    instance, random = skerry.read(SMALL), np.random.default_rng(1)
    orders = np.array([random.permutation(instance.tasks) for _ in range(50)], np.int16)
    lists = decoder.evaluate(np.asfortranarray(orders)).genomes
    assert lists.tolist() == [
        first_eligible(instance, order) for order in orders.tolist()
    ]


@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize("parallel", [False, True])
def test_every_pass_is_counted_and_valid_and_justifying_never_lengthens(
    decoder, backward, parallel
):
    lists, how = decoder.sample(40), {"backward": backward, "parallel": parallel}
    plain = decoder.evaluate(lists, **how)
    justified = decoder.evaluate(lists, justify=True, **how)
    assert decoder.spent == 40 + 3 * 40
    assert (justified.scores <= plain.scores).all() and (
        justified.scores < plain.scores
    ).any()
    for member in plain + justified:
        assert skerry.check(SMALL, {"start": member.starts}) == {
            "makespan": member.score
        }
    assert (
        decoder.evaluate(justified.genomes, backward=backward).scores
        <= justified.scores
    ).all()
    assert (plain.starts == decoder.evaluate(lists).starts).all() != (
        backward or parallel
    )


@pytest.mark.parametrize("name", ["modes-30.mm", "lags-30.sch", "two-sites.toml"])
def test_a_project_is_justified_in_the_modes_that_its_genome_states(name):
    instance = skerry.read(Path("instances/project", name))
    decoder = skerry.Decoder(instance)
    members = decoder.evaluate(decoder.sample(60), backward=True, justify=True)
    valid = members[members.violations == 0]
    assert len(valid) > 0
    for member in valid:
        solution = {"start": member.starts, "mode": member.genome[1] + 1}
        assert skerry.check(instance, solution)["makespan"] <= member.score


def test_a_bad_genotype_is_explained_and_leaves_the_decoder_as_it_was(decoder):
    lists = decoder.sample(3)
    before = decoder.evaluate(lists).scores
    for value, cause in [
        (lists[2, 0], "twice"),
        (32, "tasks are 0 to 31"),
        (-1, "task -1"),
    ]:
        bad = lists.copy()
        bad[2, 5] = value
        with pytest.raises(ValueError, match=f"genotype 2 of the batch: .*{cause}"):
            decoder.evaluate(bad)
    with pytest.raises(ValueError, match="use evaluate_one"):
        decoder.evaluate(lists[0])
    with pytest.raises(TypeError, match="integers, not float64"):
        decoder.evaluate(lists / 1)
    assert (decoder.evaluate(lists).scores == before).all()
    assert len(decoder.evaluate([]) + decoder.evaluate(lists)) == 3


@pytest.mark.parametrize("path", ONE_OF_EACH)
def test_no_family_takes_a_gene_out_of_range(path):
    decoder = skerry.Decoder(skerry.read(path))
    genotype = decoder.sample(1)[0]
    genotype.flat[-1] = np.nan if genotype.dtype.kind == "f" else 70_000
    with pytest.raises(ValueError, match="task"):
        decoder.evaluate_one(genotype)


def test_a_family_without_backward_passes_says_so():
    decoder = skerry.Decoder(skerry.read(ONE_OF_EACH[3]))
    with pytest.raises(ValueError, match="sequencing has no backward passes"):
        decoder.evaluate(decoder.sample(1), justify=True)


def test_a_signal_interrupts_a_batch(decoder):
    batch = np.tile(decoder.sample(1), (400_000, 1)).astype(np.int8)

    def interrupt(*_):
        if decoder.spent > 0:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            raise KeyboardInterrupt

    signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.005, 0.005)
    with pytest.raises(KeyboardInterrupt):
        decoder.evaluate(batch, justify=True)
    assert 0 < decoder.spent < 3 * len(batch)


def test_the_best_are_valid_then_good_and_copies_come_last():
    rows = [(1, 5.0, 0), (2, 1.0, 3), (1, 5.0, 0), (3, 5.0, 0), (4, 2.0, 0)]
    population = skerry.Population.of(skerry.Member(*row) for row in rows)
    assert population.best().genomes.tolist() == [4, 1, 3, 2, 1]
    points = [(9, 9), (1, 8), (8, 1), (4, 4), (5, 5)]
    front = skerry.Population.of(skerry.Member(*row) for row in enumerate(points)).best(
        4
    )
    assert front.genomes.tolist() == [1, 2, 3, 4]


def test_an_instance_is_read_from_an_archive_by_name_and_pickles():
    with zipfile.ZipFile("set.zip", "w") as archive:
        archive.write(SMALL, "a.sm")
        archive.write("instances/rcpsp/tight-60.sm", "b.sm")
    instance = pickle.loads(pickle.dumps(skerry.read("set.zip", "b")))
    assert repr(instance) == "<rcpsp instance b with 62 tasks>"
    assert instance.demands.shape == (len(instance.durations), len(instance.capacities))
    assert 0 in instance.predecessors[instance.successors[0][0]]
    with pytest.raises(ValueError, match="has 2 instances; name one"):
        skerry.read("set.zip")


def test_bad_files_and_solutions_are_explained():
    Path("cut.sm").write_text(Path(SMALL).read_text()[:1500])
    with pytest.raises(ValueError, match=r"cut\.sm, line \d+"):
        skerry.read("cut.sm")
    with pytest.raises(ValueError, match="activity"):
        skerry.check(SMALL, {"start": [0] * 32})
