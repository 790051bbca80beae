"""Solves the `project` instances of an output folder with OR-Tools CP-SAT, on all our cores.

Prints a row for each instance, with the mean makespan of Skerry's runs in that folder beside it.
"""

import argparse
import csv
import json
import os
import sqlite3
import sys
from pathlib import Path
from statistics import mean
from typing import Any

from ortools.sat.python import cp_model

Json = dict[str, Any]


def links(task: Json) -> list[Json]:
    plain = {"link": "FS", "min_lag": 0}
    return [a if isinstance(a, dict) else {"task": a, **plain} for a in task["after"]]


def build(instance: Json) -> cp_model.CpModel:
    """An interval for each task, whose length and demands follow its mode."""
    tasks = instance["tasks"]
    releases = {p["id"]: p["release"] for p in instance.get("projects", [])}
    release = [
        max(task.get("release", 0), releases.get(task.get("project"), 0))
        for task in tasks
    ]
    horizon = max(release)
    for task in tasks:
        horizon += max(mode["duration"] for mode in task["modes"])
        for link in links(task):
            least = 0 if link["min_lag"] == "none" else link["min_lag"]
            horizon += max(0, least, -link.get("max_lag", 0))

    model = cp_model.CpModel()

    def chosen(values: list[int], picks: list[cp_model.IntVar]) -> cp_model.LinearExprT:
        if len(set(values)) == 1:
            return values[0]
        value = model.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
        model.add(value == cp_model.LinearExpr.weighted_sum(picks, values))
        return value

    makespan = model.new_int_var(0, horizon, "makespan")
    ends, intervals, demands = {}, [], []
    for task, earliest in zip(tasks, release, strict=True):
        modes = task["modes"]
        picks = [model.new_bool_var("") for _ in modes]
        model.add_exactly_one(picks)
        start = model.new_int_var(earliest, horizon, "")
        duration = chosen([mode["duration"] for mode in modes], picks)
        finish = (
            start + duration
            if isinstance(duration, int)
            else model.new_int_var(0, horizon, "")
        )
        intervals.append(model.new_interval_var(start, duration, finish, ""))
        model.add(finish <= makespan)
        model.add(finish <= task.get("deadline", horizon))
        ends[task["id"]] = {"S": start, "F": finish}
        by_resource = zip(*(mode["demands"] for mode in modes), strict=True)
        demands.append([chosen(list(units), picks) for units in by_resource])
    for task in tasks:
        for link in links(task):
            leaves, enters = link["link"]
            lag = ends[task["id"]][enters] - ends[link["task"]][leaves]
            if link["min_lag"] != "none":
                model.add(lag >= link["min_lag"])
            if "max_lag" in link:
                model.add(lag <= link["max_lag"])
    for index, resource in enumerate(instance["resources"]):
        units = [row[index] for row in demands]
        if "budget" in resource:
            model.add(sum(units) <= resource["budget"])
        else:
            model.add_cumulative(intervals, units, resource["capacity"])
    model.minimize(makespan)
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="for each instance")
    parser.add_argument("--workers", type=int, default=len(os.sched_getaffinity(0)))
    arguments = parser.parse_args()
    with Path(arguments.folder, "runs.csv").open(encoding="utf-8-sig") as file:
        runs = list(csv.DictReader(file))
    store = sqlite3.connect(arguments.folder / "experiment.sqlite")
    query = "SELECT name, json FROM instances WHERE family = 'project' ORDER BY id"

    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["instance", "skerry", "cp_sat", "cp_sat_status"])
    for name, text in store.execute(query).fetchall():
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = arguments.seconds
        solver.parameters.num_workers = arguments.workers
        status = solver.solve(build(json.loads(text)))
        is_solved = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        ours = [int(r["best"]) for r in runs if r["instance"] == name and r["best"]]
        theirs = round(solver.objective_value) if is_solved else ""
        verdict = solver.status_name(status).lower()
        table.writerow([name, mean(ours) if ours else "", theirs, verdict])
        sys.stdout.flush()


if __name__ == "__main__":
    main()
