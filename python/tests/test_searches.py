import os
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from lab import (
    ONE_OF_EACH,
    REPOSITORY,
    SKERRY,
    SMALL,
    is_alive,
    running,
    runs,
    skerry,
    solutions,
    status,
    wait_for,
    write_search,
)

# A genome of its own in a list, for any family, and every source of chance that Python has.
SAMPLER = """
    islands = 3
    interval = 20

    def start(self, size=4):
        self.population = [self.draw() for _ in range(size)]

    def draw(self):
        genotypes = self.decoder.sample(2, np.random.default_rng(random.getrandbits(32)))
        index = (np.random.randint(2) + self.random.integers(2) + hash("a")) % 2
        member = self.decoder.evaluate_one(genotypes[index])
        return member.with_genome({"genes": member.genome.tolist(), "island": self.island})

    def step(self):
        # Immigrants change what is drawn.
        for member in self.population:
            random.seed(random.getrandbits(32) + member.genome["island"])
        self.population[random.randrange(len(self.population))] = self.draw()
"""


def count(query, out="out"):
    with closing(sqlite3.connect(f"{out}/experiment.sqlite", timeout=60)) as store:
        return store.execute(query).fetchone()[0]


def test_the_example_gives_one_result_on_any_number_of_workers_and_migration_matters():
    run = "run instances/rcpsp/tight-120.sm --algorithm genetic.py --evaluations 9000 --islands 3"
    run += " --set population=20"
    skerry(f"{run} --workers 1 --out one")
    skerry(f"{run} --workers 3 --out three")
    skerry(f"{run} --workers 1 --topology none --out apart")
    assert solutions("one") == solutions("three") != solutions("apart")
    [row] = runs("three")
    assert [row["algorithm"], row["workers"], row["evaluations"]] == [
        "genetic.py",
        "3",
        "9000",
    ]
    skerry(f"{run} --evaluations 180 --out brief".replace("--evaluations 9000", ""))
    assert int(row["best"]) < int(runs("brief")[0]["best"])


def test_a_list_of_members_searches_every_family_alike_on_any_number_of_workers():
    write_search("mine.py", SAMPLER)
    run = f"run {' '.join(ONE_OF_EACH)} --algorithm mine.py --evaluations 480 --no-early-stop"
    skerry(f"{run} --workers 1 --out one")
    skerry(f"{run} --workers 2 --checkpoint-interval 20ms --out two")
    skerry(f"{run} --workers 2 --topology none --out apart")
    assert solutions("one") == solutions("two") != solutions("apart")
    assert {row["islands"] for row in runs("two")} == {"3"}
    assert len({row["problem"] for row in runs("two")}) == 6


@pytest.mark.parametrize("search", ["mine.py", "genetic.py"])
def test_a_killed_worker_and_an_interrupt_leave_the_result_unchanged(search):
    write_search("mine.py", SAMPLER)
    # The same search, but it dawdles while a file exists, and notes each start.
    text = Path(search).read_text().rstrip()
    base = "Mine" if search == "mine.py" else "Genetic"
    Path("slow.py").write_text(
        f"""{text}
import os, time
class Slow({base}):
    def start(self):
        open({os.path.abspath("starts")!r}, "a").write("x")
        super().start(8)
    def step(self):
        time.sleep(0.2 * os.path.exists({os.path.abspath("hold")!r}) * (self.progress > 0.1))
        super().step()
"""
    )
    budget = 1500 if search == "mine.py" else 9000
    run = f"run instances/rcpsp/tight-60.sm --algorithm slow.py --evaluations {budget} --islands 3"
    run += " --no-early-stop --quiet"
    skerry(f"{run} --workers 1 --out calm")
    Path("starts").unlink()
    Path("hold").touch()
    with running(
        [SKERRY, *run.split(), "--workers=2", "--checkpoint-interval=50ms"]
    ) as process:
        wait_for(
            lambda: status().get("progress", 0) > 0.1 and len(status()["workers"]) == 2
        )
        wait_for(lambda: count("SELECT count(*) FROM checkpoints"))
        victim = status()["workers"][0]["name"]
        os.kill(int(victim.rpartition(":")[2]), signal.SIGKILL)
        wait_for(
            lambda: victim not in [worker["name"] for worker in status()["workers"]]
        )
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    Path("hold").unlink()
    Path("starts").write_text("")
    skerry(f"{run} --workers 1")
    assert solutions("out") == solutions("calm")
    assert Path("starts").read_text() == "", "it began again, and not from a checkpoint"


def test_an_exception_fails_its_run_alone_with_the_traceback():
    write_search(
        "mine.py",
        """
        def start(self, divisor=1):
            self.divisor = divisor
        def step(self):
            print("a step")
            self.decoder.evaluate(self.decoder.sample(10 // self.divisor))
        """,
    )
    skerry(
        f"run {SMALL} --algorithm mine.py --set divisor=0,1 --evaluations 50 --workers 1",
        1,
    )
    failed, solved = runs()
    assert [failed["status"], solved["evaluations"]] == ["failed", "50"]
    assert 'File "mine.py", line 11, in step' in failed["note"]
    assert (
        "10 // self.divisor" in failed["note"] and "ZeroDivisionError" in failed["note"]
    )


@pytest.mark.parametrize(
    ("step", "note"),
    [
        ("os._exit(3)", "exit status: 3"),
        ("raise SystemExit(0)", "SystemExit"),
        ("self.decoder.evaluate_one([0] * 32)", "names task 0 twice"),
    ],
)
def test_a_search_that_breaks_is_reported_and_the_others_finish(step, note):
    write_search("mine.py", f"def step(self): {step}")
    skerry(
        f"run {SMALL} --algorithm mine.py --algorithm hga --evaluations 100 --workers 1",
        1,
    )
    hga, mine = runs()
    assert hga["best"] and mine["status"] == "failed" and note in mine["note"]


@pytest.mark.parametrize(
    ("start", "note"),
    [
        ("self.rule = lambda: 0", "to pickle"),
        ("self.population = [[1, 2]]", "list of skerry.Member"),
    ],
)
def test_state_that_could_not_be_saved_or_sent_fails_at_once(start, note):
    write_search(
        "mine.py", f"def start(self): {start}\ndef step(self): raise skerry.Stop"
    )
    skerry(f"run {SMALL} --algorithm mine.py", 1)
    assert note in runs()[0]["note"]


@pytest.mark.parametrize(
    ("body", "more", "message"),
    [
        ("def step(self) pass", "", 'File "mine.py", line 6'),
        ("import nowhere", "", "No module named 'nowhere'"),
        ("pass", "", "Mine has no method `step`"),
        ("def start(self, size): pass\ndef step(self): pass", "", "needs a default"),
        (
            "def start(self, n=1): pass\ndef step(self): pass",
            "--set n=1.5",
            "a whole number",
        ),
        ("def start(self, size=1): pass\ndef step(self): pass", "--set sise=1", "size"),
        ("def start(self, islands=1): pass\ndef step(self): pass", "", "another name"),
        ("topology = 'star'\ndef step(self): pass", "", "topology must be one of"),
        ("families = ['rcsp']\ndef step(self): pass", "", "rcpsp"),
        ("families = ['project']\ndef step(self): pass", "", "none of the instances"),
    ],
)
def test_a_mistake_in_the_file_stops_the_experiment_before_any_run(body, more, message):
    write_search("mine.py", body)
    assert message in skerry(f"run {SMALL} --algorithm mine.py {more}", 2)
    assert not Path("out").exists()


def test_the_budget_holds_against_a_search_that_catches_its_end():
    write_search(
        "mine.py",
        """
        def step(self):
            for _ in range(5):
                try:
                    self.decoder.evaluate(self.decoder.sample(7), justify=True)
                except BaseException:
                    pass
        """,
    )
    skerry(f"run {SMALL} --algorithm mine.py --evaluations 50 --no-early-stop")
    assert runs()[0]["evaluations"] == "50"


def test_modules_and_files_travel_and_an_edit_of_one_makes_new_runs():
    write_search(
        "study/my search.py",
        """
        def start(self, scale: float = 1, wide=False, name=""):
            assert (scale, wide, name) == (0.5, True, "a b")
            self.decoder.evaluate(self.decoder.sample(helper.COUNT + int(open("data/n").read())))
            raise skerry.Stop
        def step(self): pass
        """,
        head="import helper",
    )
    Path("study/data").mkdir()
    Path("study/data/n").write_text("10")
    entry = "{ name = 'my search.py', files = ['data'], set = { scale = 0.5, wide = true, name = 'a b' } }"
    Path("study/study.toml").write_text(
        f"instances = '../{SMALL}'\nalgorithms = [{entry}]"
    )
    for count in (1, 1, 2):
        Path("study/helper.py").write_text(f"COUNT = {count}")
        skerry("run study/study.toml --out out")
    assert sorted(row["evaluations"] for row in runs()) == ["11", "12"]
    assert not Path("study/__pycache__").exists()


def test_slots_search_in_processes_of_their_own_which_end_with_a_killed_worker():
    note = os.path.abspath("hosts")
    write_search(
        "mine.py",
        f"""
        def step(self):
            open({note!r}, "a").write(f"{{os.getpid()}} {{os.getcwd()}}\\n")
            sum(range(10**15))  # It never lets go of the interpreter's lock.
        """,
    )
    Path(note).touch()
    coordinator = f"coordinator {SMALL} --algorithm mine.py --repeats 2 --quiet"
    with running([SKERRY, *coordinator.split()]):
        address = wait_for(lambda: status().get("address"))
        assert "--allow-commands" in skerry(f"worker --connect {address}", 1)
        with running(
            [SKERRY, "worker", "--connect", address, "--slots=2", "--allow-commands"]
        ):
            wait_for(lambda: Path(note).read_text().count("\n") == 2)
        hosts = dict(line.split(" ", 1) for line in Path(note).read_text().splitlines())
        assert len(hosts) == 2
        wait_for(lambda: not any(map(is_alive, hosts)))
        assert not any(map(os.path.exists, hosts.values()))


def test_given_schedules_lead_the_first_sample():
    skerry("run instances/rcpsp/tight-60.sm --evaluations 1000 --out earlier")
    write_search(
        "mine.py",
        """
        def start(self, best=0):
            first, second = (self.decoder.evaluate(self.decoder.sample(2)) for _ in range(2))
            assert (first.genomes[0] == self.given[0]).all()
            assert first.scores[0] <= best < min(first.scores[1], *second.scores)
        def step(self): raise skerry.Stop
        """,
    )
    options = (
        f"--start-from earlier --set best={runs('earlier')[0]['best']} --no-early-stop"
    )
    skerry(f"run instances/rcpsp/tight-60.sm --algorithm mine.py {options}")
    assert runs()[0]["evaluations"] == "4"


def test_the_manual_opens_with_the_example():
    example = Path("genetic.py").read_text()
    assert 25 <= len(example.splitlines()) <= 40
    assert example in (REPOSITORY / "docs/python.md").read_text()


def test_a_search_outlasts_the_sigterm_that_slurm_sends_to_a_whole_job():
    write_search(
        "mine.py",
        """
        def step(self):
            os.kill(os.getpid(), signal.SIGTERM)
            self.decoder.evaluate(self.decoder.sample(10))
        """,
        head="import signal",
    )
    skerry(f"run {SMALL} --algorithm mine.py --evaluations 30 --no-early-stop")
    assert runs()[0]["evaluations"] == "30"
