"""Tasks that report on their way, and tasks that are added while others run."""

import pytest

from derivations.running import pool
from derivations.running.agenda import Agenda
from derivations.running.pool import Task


@pytest.fixture
def generators(tmp_path, monkeypatch):
    (tmp_path / "generators.py").write_text(
        "import time\n"
        "def upto(n): yield from range(n)\n"
        "def faulty(): yield 1; yield 1 / 0\n"
        "def endless():\n"
        "    while True: yield time.sleep(0.001)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    pool.close()  # an idle worker does not know the folder
    yield "generators"
    pool.close()


def test_a_report_may_add_a_task(generators):
    agenda, answers = Agenda(1), []

    def square(number):
        agenda.add(Task("operator", "mul", (number, number), 60), lambda answer: answers.append(answer.value), rank=0)

    agenda.add(Task(generators, "upto", (4,), 60), lambda answer: None, square, rank=1)
    agenda.finish()
    assert answers == [0, 1, 4, 9]


def test_tasks_of_a_lower_rank_start_first():
    agenda, answers = Agenda(1), []
    for rank in (2, 0, 1, 0):
        agenda.add(Task("operator", "pos", (rank,), 60), lambda answer: answers.append(answer.value), rank=rank)
    agenda.finish()
    assert answers == [0, 0, 1, 2]


@pytest.mark.parametrize(("name", "seconds", "trouble"), [("faulty", 60, "ZeroDivision"), ("endless", 0.5, "time ran")])
def test_a_task_that_fails_or_never_ends_keeps_what_it_reported(generators, name, seconds, trouble):
    agenda, answers, reports = Agenda(1), [], []
    agenda.add(Task(generators, name, (), seconds), answers.append, reports.append)
    agenda.finish()
    assert reports
    assert trouble in answers[0].trouble
