"""OR-Tools CP-SAT as an algorithm for `rcpsp` and `project`.

    python3 cp_sat.py INSTANCE.json SEED SECONDS THREADS

Prints each better schedule and each better bound as it is found.
"""

import json
import sys
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Json = dict[str, Any]
# What to print of a solution: under each key, a value for each task.
Fields = dict[str, list[cp_model.LinearExprT]]


def links(task: Json) -> list[Json]:
    plain = {"link": "FS", "min_lag": 0}
    return [a if isinstance(a, dict) else {"task": a, **plain} for a in task["after"]]


def build(instance: Json) -> tuple[cp_model.CpModel, Fields]:
    """An interval for each task, whose length and demands follow its mode."""
    tasks = instance["tasks"]
    for task in tasks:
        task.setdefault("modes", [task])  # A task of `rcpsp` is its own only mode.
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
    fields: Fields = {"start": [], "mode": []}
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
        fields["start"].append(start)
        fields["mode"].append(chosen(list(range(1, len(modes) + 1)), picks))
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
    if instance["problem"] == "rcpsp":
        del fields["mode"]
    return model, fields


def say(line: Json) -> None:
    # One write, since the solver's threads call this too.
    print(json.dumps(line) + "\n", end="", flush=True)


class Printer(cp_model.CpSolverSolutionCallback):
    def __init__(self, fields: Fields) -> None:
        super().__init__()
        self.fields = fields

    def on_solution_callback(self) -> None:
        say({key: [self.value(v) for v in row] for key, row in self.fields.items()})


def main(path: str, seed: str, seconds: str, threads: str) -> None:
    model, fields = build(json.loads(Path(path).read_bytes()))
    solver = cp_model.CpSolver()
    solver.parameters.random_seed = int(seed)
    solver.parameters.max_time_in_seconds = float(seconds)
    solver.parameters.num_workers = int(threads)
    solver.best_bound_callback = lambda bound: say({"bound": bound})
    status = solver.solve(model, Printer(fields))
    if status == cp_model.MODEL_INVALID:
        sys.exit(model.validate())
    if status == cp_model.INFEASIBLE:
        say({"infeasible": True})
    else:
        say({"bound": solver.best_objective_bound})


if __name__ == "__main__":
    main(*sys.argv[1:])
