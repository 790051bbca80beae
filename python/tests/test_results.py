import shutil
import signal
import subprocess
import sys
from pathlib import Path

import lab
import pytest
from lab import REPOSITORY, SMALL, running, status, wait_for, write_search

import skerry


def test_a_run_gives_what_the_command_gives_as_rows_frames_and_solutions():
    results = skerry.run(
        [SMALL, Path("instances/rcpsp/tight-60.sm")],
        algorithms=[Path("genetic.py"), "hga"],
        set={"population": [10, 20]},
        evaluations=6e2,
        no_early_stop=True,
        workers=1,
    )
    lab.skerry(
        f"run {SMALL} instances/rcpsp/tight-60.sm --algorithm genetic.py --algorithm hga "
        "--set population=10,20 --evaluations 600 --no-early-stop --out command"
    )
    assert lab.solutions(results.folder) == lab.solutions("command")
    frame = results.to_pandas()
    assert len(frame) == 8 and frame["evaluations"].sum() == 4800
    assert frame["best"].dtype == "int64" and frame["hypervolume"].dtype == "float64"
    assert len(results.to_pandas("summary")) == 4
    [solution] = results.solutions("tight-30", "genetic.py(population=20)")
    assert skerry.check(SMALL, solution) == solution["objectives"]
    assert "hga(population=10)" in repr(results)
    assert skerry.load("out").runs == results.runs


def test_names_stay_text_in_rows_and_in_a_notebook():
    for name in ("007", "-1", "<b>"):
        Path("<i>").mkdir(exist_ok=True)
        shutil.copy(SMALL, f"<i>/{name}.sm")
    results = skerry.run("<i>", evaluations=100, out="-<u>", quiet=True)
    assert {row["instance"] for row in results.runs} == {"007", "-1", "<b>"}
    page = results._repr_html_()
    assert "<td>&lt;i&gt;</td>" in page and not any(
        tag in page for tag in ("<b>", "<i>", "<u>")
    )


def test_a_folder_of_the_first_release_opens_and_stays_as_it_is():
    folder = Path(shutil.copytree(REPOSITORY / "tests/stores/format-1", "old"))
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    results = skerry.load(folder)
    assert {"missing"} < {row["status"] for row in results.runs}
    assert before == {
        path: path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def test_bad_input_raises_and_a_failed_run_warns():
    with pytest.raises(ValueError, match="nowhere.sm: no such file"):
        skerry.run("nowhere.sm")
    with pytest.raises(ValueError, match="--evaluation'"):
        skerry.run(SMALL, evaluation=5)
    with pytest.raises(ValueError, match="nowhere"):
        skerry.load("nowhere")
    write_search("mine.py", "def step(self): raise KeyError('lost')")
    with pytest.warns(UserWarning, match="KeyError: 'lost'"):
        assert skerry.run(SMALL, algorithms="mine.py").runs[0]["status"] == "failed"


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_the_experiment_stops_with_the_python_that_runs_it(sent):
    script = f"""
import signal, skerry
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    skerry.run({SMALL!r}, algorithms="genetic.py", time="1h", no_early_stop=True, workers=1)
except KeyboardInterrupt:
    print(skerry.load("out").runs[0]["status"])
"""
    with running(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, text=True
    ) as python:
        wait_for(lambda: status().get("running"))
        worker = status()["workers"][0]["name"].rpartition(":")[2]
        python.send_signal(sent)
        assert python.communicate()[0] == ("missing\n" if sent == signal.SIGINT else "")
    wait_for(lambda: not status()["live"] and not lab.is_alive(worker))
