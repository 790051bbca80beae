"""Tunes hga on j120 with skerry tune, irace and Optuna's TPE, and tests each winner.

All get the same ranges, scales, training instances and number of runs, and start from the defaults.
Instances 1 to 7 of each class are for training, and 8 to 10 for the test. A winner is kept in the
output folder, so the same command again goes on where it stopped.
"""

import argparse
import csv
import json
import random
import statistics
import subprocess
import tempfile
import tomllib
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import optuna

EVALUATIONS = 1000
RUNS = 1000
TEST_REPEATS = 2
# No tuner sees this seed.
TEST_SEED = 1_000_000

Values = dict[str, int | float | str]
DEFAULTS: Values = {
    "population": 200,
    "crossover": 0.95,
    "mutation": 0.95,
    "swap": 0.05,
    "initial": "rule",
}
RANGES = [
    "population=2..1000",
    "crossover=0..1",
    "mutation=0..1",
    "swap=0.001..1",
    "initial",
]


@dataclass
class Lab:
    skerry: Path
    rscript: str
    training: list[Path]
    test: list[Path]

    def call(self, *arguments: str | Path) -> None:
        common = [
            "--evaluations",
            str(EVALUATIONS),
            "--set",
            "generations=0",
            "--workers",
            "1",
        ]
        command = [self.skerry, *arguments, *common, "--quiet"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

    def excess(
        self, values: Values, instances: list[Path], seed: int, repeats: int = 1
    ) -> float:
        """The mean percentage above the critical path."""
        with tempfile.TemporaryDirectory() as out:
            sets = [f"--set={key}={value}" for key, value in values.items()]
            options = [f"--seed={seed}", f"--repeats={repeats}", f"--out={out}"]
            self.call("run", *instances, "--algorithm=hga", *sets, *options)
            with Path(out, "summary.csv").open(newline="") as file:
                return float(next(csv.DictReader(file))["mean_above_critical_path"])


def by_skerry(lab: Lab, seed: int) -> Values:
    with tempfile.TemporaryDirectory() as out:
        ranges = [f"--range={text}" for text in RANGES]
        options = [f"--runs={RUNS}", "--test-share=0", f"--seed={seed}", f"--out={out}"]
        lab.call("tune", *lab.training, "--algorithm=hga", *ranges, *options)
        tuned = tomllib.loads(Path(out, "tuned.toml").read_text())["algorithms"][0][
            "set"
        ]
        return {key: tuned[key] for key in DEFAULTS}


def by_irace(test: str, lab: Lab, seed: int) -> Values:
    script = Path(__file__).with_name("irace.R")
    settings = [str(setting) for setting in (lab.skerry, EVALUATIONS, RUNS, test, seed)]
    printed = subprocess.check_output(
        [lab.rscript, script, *settings, *lab.training], text=True
    )
    pairs = [pair.split("=") for pair in printed.splitlines()[-1].split()]
    return {pair[0]: pair[1] for pair in pairs}


def by_optuna(instances_per_trial: int, lab: Lab, seed: int) -> Values:
    instances = random.Random(seed).sample(lab.training, instances_per_trial)

    def objective(trial: optuna.Trial) -> float:
        trial.suggest_int("population", 2, 1000, log=True)
        trial.suggest_float("crossover", 0, 1)
        trial.suggest_float("mutation", 0, 1)
        trial.suggest_float("swap", 0.001, 1, log=True)
        trial.suggest_categorical("initial", ["rule", "random"])
        return lab.excess(trial.params, instances, seed)

    study = optuna.create_study(
        sampler=optuna.samplers.TPESampler(seed=seed, multivariate=True)
    )
    study.enqueue_trial(DEFAULTS)
    study.optimize(objective, n_trials=RUNS // instances_per_trial)
    return study.best_params


TUNERS: dict[str, Callable[[Lab, int], Values]] = {
    "skerry": by_skerry,
    "irace-t": partial(by_irace, "t-test"),
    "irace-F": partial(by_irace, "F-test"),
    "tpe-5": partial(by_optuna, 5),
    "tpe-10": partial(by_optuna, 10),
    "tpe-20": partial(by_optuna, 20),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path, help="j120.sm.zip")
    parser.add_argument("--skerry", type=Path, default=Path("target/release/skerry"))
    parser.add_argument("--rscript", default="Rscript", help="of an R that has irace")
    parser.add_argument("--seeds", type=int, default=6)
    parser.add_argument("--tuners", nargs="+", choices=TUNERS, default=list(TUNERS))
    parser.add_argument("--out", type=Path, default=Path("out/tuning"))
    arguments = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.ERROR)

    folder = arguments.out.resolve()
    zipfile.ZipFile(arguments.archive).extractall(folder / "j120")
    files = sorted((folder / "j120").glob("*.sm"))
    test = [file for file in files if int(file.stem.split("_")[1]) >= 8]
    training = [file for file in files if file not in test]
    lab = Lab(arguments.skerry.resolve(), arguments.rscript, training, test)

    winners: dict[str, list[Values]] = {name: [] for name in arguments.tuners}
    for seed in range(1, arguments.seeds + 1):
        for name in arguments.tuners:
            kept = folder / f"{name}-{seed}.json"
            if not kept.exists():
                kept.write_text(json.dumps(TUNERS[name](lab, seed)))
            winners[name].append(json.loads(kept.read_text()))

    print("| tuner | mean | standard deviation | best | worst |\n|---|---|---|---|---|")
    for name, found in {"defaults": [DEFAULTS], **winners}.items():
        scores = [
            lab.excess(values, lab.test, TEST_SEED, TEST_REPEATS) for values in found
        ]
        spread = statistics.stdev(scores) if len(scores) > 1 else 0
        figures = (statistics.mean(scores), spread, min(scores), max(scores))
        print(
            f"| {name} | {' | '.join(f'{figure:.2f}' for figure in figures)} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
