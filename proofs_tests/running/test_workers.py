"""The hard limits, and what happens when a worker dies."""

import signal
import subprocess
import sys
import time

import psutil
import pytest

from derivations import Claim, size_limits
from derivations.claims.about import About
from derivations.claims.options import Options
from derivations.files.source import Source
from derivations.running import check_tasks, pool
from derivations.running.agenda import run_tasks
from derivations.running.pool import Task

SUM = Task("operator", "add", (1, 2), 60)
SLEEP = Task("time", "sleep", (600,), 0.3)


def test_a_task_past_its_time_is_killed_and_the_next_one_runs():
    late, next_one = run_tasks([SLEEP, SUM], 1)
    assert "time ran out" in late.trouble
    assert next_one.value == 3


def test_a_task_past_its_memory_is_killed(monkeypatch):
    monkeypatch.setattr(size_limits, "MEMORY_MEGABYTES", 1)
    (answer,) = run_tasks([Task("time", "sleep", (600,), 600)], 1)
    assert "memory" in answer.trouble


def test_a_killed_worker_leaves_its_claim_undecided_and_the_others_unharmed(monkeypatch):
    run = pool.Worker.run

    def killing(worker, task, on_report):
        if task.args[0].id == "victim":
            worker.process.kill()
        return run(worker, task, on_report)

    monkeypatch.setattr(pool.Worker, "run", killing)
    claims = tuple(Claim("x + x = 2*x", id=name) for name in ("before", "victim", "after"))
    report = check_tasks.check_sources([Source(About("file"), claims)], Options(timeout=240), jobs=2)
    assert [result.verdict for result in report.claims] == ["proved", "undecided", "proved"]


def test_a_fault_in_a_task_is_reported_and_costs_only_that_task():
    faulty, sound = run_tasks([Task("operator", "truediv", (1, 0), 60), SUM], 1)
    assert "ZeroDivisionError" in faulty.trouble
    assert sound.value == 3


def test_a_module_in_the_users_folder_is_not_imported_by_a_worker(tmp_path):
    (tmp_path / "flint.py").write_text("open('executed', 'w')")
    script = "import sys; from derivations import check; sys.exit(not check('x = x', timeout=240))"
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=False).returncode == 0
    assert not (tmp_path / "executed").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="signals are sent differently there")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_no_worker_outlives_an_interrupted_run(ending):
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from derivations.running.agenda import Task, run_tasks\n"
        "run_tasks([Task('time', 'sleep', (600,), 600)] * 4, 2)"
    )
    parent = psutil.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL)
    while len(workers := parent.children()) < 2:
        assert parent.poll() is None
        time.sleep(0.05)
    parent.send_signal(getattr(signal, ending))
    parent.wait(120)
    for _ in range(1200):
        if not any(map(_is_at_work, workers)):
            break
        time.sleep(0.1)
    assert not any(map(_is_at_work, workers))


def _is_at_work(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
