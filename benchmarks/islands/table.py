"""Prints the island tables of docs/benchmarks.md from the folders in out/islands.

A figure is a mean gap in percent to the best result that any run had on the same instance.
Tests are Wilcoxon's signed-rank over the instances, with Holm's correction within a row.
The last row is a sign test over all families.
"""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.stats import binomtest, wilcoxon

FOLDER = Path("out/islands")
FAMILIES = ["rcpsp", "sequencing", "drcpsp", "time-cost", "staffing"]

# A folder and a label in it.
Column = tuple[str, str]
# By family, column and instance. Less is better.
Losses = dict[str, dict[Column, dict[str, float]]]

TABLES: list[tuple[list[Column], list[tuple[int, int]]]] = [
    (
        [("million", "migrating"), ("million", "isolated"), ("million", "one")],
        [(0, 1), (0, 2)],
    ),
    (
        [("cluster-1", "one")]
        + [(f"cluster-{k}", way) for k in (8, 64) for way in ("migrating", "isolated")],
        [(1, 0), (3, 1), (1, 2), (3, 4)],
    ),
]


def read_losses() -> Losses:
    losses: Losses = defaultdict(lambda: defaultdict(dict))
    for path in FOLDER.glob("*/runs.csv"):
        with path.open(newline="") as file:
            for run in csv.DictReader(file):
                value = float(run["hypervolume"] or run["best"])
                is_gain = bool(run["hypervolume"]) or run["problem"] == "drcpsp"
                column = losses[run["problem"]][path.parent.name, run["algorithm"]]
                column[run["instance"]] = -value if is_gain else value
    return losses


def gaps(columns: dict[Column, dict[str, float]], own: Column) -> NDArray[np.float64]:
    names = sorted(columns[own])
    best = np.array([min(other[name] for other in columns.values()) for name in names])
    values = np.array([columns[own][name] for name in names])
    return np.asarray(100 * (values - best) / np.abs(best), dtype=np.float64)


def holm(p_values: list[float]) -> list[float]:
    adjusted, highest = [0.0] * len(p_values), 0.0
    for rank, index in enumerate(np.argsort(p_values)):
        highest = max(highest, min(1.0, (len(p_values) - rank) * p_values[index]))
        adjusted[index] = highest
    return adjusted


def row(samples: list[NDArray[np.float64]], duels: list[tuple[int, int]]) -> list[str]:
    leads = [samples[second] - samples[first] for first, second in duels]
    p_values = [float(wilcoxon(d[d != 0]).pvalue) if d.any() else 1.0 for d in leads]
    return [f"{sample.mean():.3g}" for sample in samples] + [
        f"{(lead > 0).sum()}–{(lead < 0).sum()}, {p:.2g}"
        for lead, p in zip(leads, holm(p_values), strict=True)
    ]


def sign_test(lead: NDArray[np.float64]) -> str:
    wins, losses = int((lead > 0).sum()), int((lead < 0).sum())
    return f"{wins}–{losses}, {binomtest(wins, wins + losses).pvalue:.2g}"


def main() -> None:
    losses = read_losses()
    for columns, duels in TABLES:
        names = [" ".join(column) for column in columns]
        print("| family |", *(f"{name} |" for name in names), end=" ")
        print(*(f"{names[a]} against {names[b]} |" for a, b in duels))
        table = [[gaps(losses[f], column) for column in columns] for f in FAMILIES]
        for family, samples in zip(FAMILIES, table, strict=True):
            print(f"| `{family}` |", " | ".join(row(samples, duels)), "|")
        pooled = np.concatenate(table, axis=1)
        tests = [sign_test(pooled[second] - pooled[first]) for first, second in duels]
        print("| all |", "| " * len(columns), " | ".join(tests), "|")
        print()


if __name__ == "__main__":
    main()
