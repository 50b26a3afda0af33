"""Speed, as ratios measured side by side in one run. Use a quiet machine.

python benchmarks/speed.py [claims proofs integration works scaling startup] [--baseline SCRIPT]
python benchmarks/speed.py documents [FILE...]

SCRIPT takes a file of cases and --numeric, and prints one JSON line a case with `answer`, `seconds` and `how`.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import mpmath
import psutil
import sympy
from flint import fmpq

from derivations import Claim, clock, verify
from derivations.claims.meaning.problem import Problem, pose
from derivations.claims.options import Options
from derivations.claims.reading.written import read_claim
from derivations.files.sources import load
from derivations.notation.symbolic.sympy_writer import to_sympy
from derivations.prove.prover import Prover
from derivations.running.check_tasks import check_claims
from numeric.balls import to_mpf, working_digits
from numeric.tape import Tape
from numeric.taylor import Solution

CASES = Path(__file__).parent.parent / "proofs_tests" / "engine" / "cases.jsonl"
COMMAND = [sys.executable, "-c", "from derivations.cli import main; main()"]
ARGUMENTS = argparse.Namespace()


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def _summary(name: str, right: int, times: list[float], late: list[bool]) -> None:
    lost = sum(time for time, is_late in zip(times, late, strict=True) if is_late)
    print(f"{name}: {right} right, {sum(times):.1f} s, median {statistics.median(times):.2f} s", end="; ")
    print(f"{sum(late)} out of time, which took {lost:.1f} s of that")


def claims() -> None:
    cases = [json.loads(line) for line in CASES.read_text(encoding="utf-8").splitlines()]
    # The baseline's times leave out its imports, so the worker too loads sympy and Z3 beforehand.
    check_claims([Claim("integral(log(u), u, 1, v) > 0", given=("v > 1",)), Claim("u^4 + 1 > u")], Options(), jobs=1)
    results = check_claims(
        [Claim(case["states"], given=tuple(case["given"])) for case in cases], Options(timeout=10), jobs=1
    )
    right = sum(
        result.verdict in (("proved", "supported") if case["truth"] else ("refuted",))
        for result, case in zip(results, cases, strict=True)
    )
    ours, we_are_late = [result.seconds for result in results], ["time" in result.reason for result in results]
    _summary("rederive", right, ours, we_are_late)
    if not ARGUMENTS.baseline:
        return
    output = subprocess.run([sys.executable, ARGUMENTS.baseline, CASES, "--numeric"], capture_output=True, check=True)
    rows = [json.loads(line) for line in output.stdout.splitlines()]
    right = sum(row["answer"] == case["truth"] for row, case in zip(rows, cases, strict=True))
    theirs, it_is_late = [row["seconds"] for row in rows], [row["how"] == "timeout" for row in rows]
    _summary("baseline", right, theirs, it_is_late)
    in_time = [place for place in range(len(cases)) if not we_are_late[place] and not it_is_late[place]]
    ratio = sum(theirs[place] for place in in_time) / sum(ours[place] for place in in_time)
    print(f"{sum(theirs) / sum(ours):.2f} times as fast in total, and {ratio:.2f} where neither ran out of time")


def _by_sympy(problem: Problem) -> Callable[[], object] | None:
    """`simplify` for a plain identity, and `checkodesol` for the solution of one equation."""
    (goal, *more), equations = problem.goals, [law for law in problem.laws if law.op == "="]
    if more or goal.op != "=" or goal.has("integral", "sum", "limit", "product") or not goal.symbols:
        return None
    if not goal.functions and all(fact.op != "=" for fact in problem.facts):
        return lambda: sympy.simplify(to_sympy(goal.difference))
    if (
        len(equations) == 1
        and equations[0].left.order == 1
        and goal.left.name == equations[0].left.name not in goal.right.functions
        and not goal.left.order
    ):
        ode, solution = (sympy.Eq(to_sympy(item.left), to_sympy(item.right)) for item in (equations[0], goal))
        return lambda: sympy.checkodesol(ode, solution)
    return None


def proofs() -> None:
    """Both keep their caches from claim to claim, as they would in use."""
    ratios: dict[str, list[float]] = {"simplify": [], "checkodesol": []}
    for claim in (claim for source in load([]) for claim in source.claims if not claim.expect):
        problem = pose(read_claim(claim))
        if rival := _by_sympy(problem):
            with clock.allowed(3), suppress(AttributeError):  # sympy fails on a few, which are left out
                ours = seconds(lambda problem=problem: Prover(problem).proof())
                ratios["checkodesol" if problem.laws else "simplify"].append(seconds(rival) / ours)
    ratios["both"] = ratios["simplify"] + ratios["checkodesol"]
    for name, values in ratios.items():
        print(f"beside {name}: median {statistics.median(values):.1f} times faster on {len(values)} claims")


SYSTEMS = {
    "logistic": (lambda t, y: [y[0] * (3 - y[0]) / 2], [1]),
    "Bernoulli": (lambda t, y: [-y[0] / 8 - y[0] * (1 + t) / 50, -y[0] / 64 - y[1] * (1 + t) / 50], [1, 1]),
    "Duvillard": (
        lambda t, y: [
            -y[0] * (1 + t * t) / 90,
            -y[1] * (1 + t * t) / 90 - y[1] / (8 + t),
            (1 - 1 / (5 + t)) * y[1] / (8 + t) - y[2] * (1 + t * t) / 90,
            -y[1] / ((5 + t) * (8 + t)),
        ],
        [1, 1, 0, 1],
    ),
}


def integration() -> None:
    for name, (slopes, start) in SYSTEMS.items():

        def ours(slopes=slopes, start=start):
            return Solution(Tape(slopes, len(start)), fmpq(0), list(map(fmpq, start)), digits=50)(fmpq(5))

        def reference(slopes=slopes, start=start):
            with mpmath.workdps(50):
                return mpmath.odefun(slopes, 0, start)(5)

        with working_digits(60):
            gap = max(abs(to_mpf(a) - b) for a, b in zip(ours(), reference(), strict=True))
        print(f"{name}: {seconds(reference, 3) / seconds(ours, 3):.0f} times faster; gap {mpmath.nstr(gap, 1)}")


def _verifying(*arguments: object) -> tuple[float, str]:
    """The time of `rederive verify`, and a sentence with that time, the peak memory and the exit status."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen([*COMMAND, "verify", *map(str, arguments)], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max([peak, *(member.memory_info().rss for member in (process, *process.children()))])
        time.sleep(0.1)
    taken = time.perf_counter() - started
    return taken, f"{taken:.1f} s, at most {peak / 2**20:.0f} MB a process, exit {process.returncode}"


def works() -> None:
    times = []
    for jobs in ARGUMENTS.jobs:
        taken, sentence = _verifying(*ARGUMENTS.works, "--jobs", jobs)
        times.append(taken)
        print(f"{jobs} jobs: {sentence}")
    if times[1:]:
        print(f"the first run is {times[1] / times[0]:.2f} times faster than the second")


def _section(k: int) -> str:
    """Its figures are its own, so that no cache can answer for it. One section in ten has a slip."""
    sign = "-" if k % 10 == 0 else "+"
    return (
        f"## Section {k}\n\nLet $y = (x + {k})^2$. Since ${k} \\times 3 = {3 * k}$, we have\n\n"
        f"$$3y = 3(x + {k})(x + {k}) = 3x^2 {sign} {6 * k}x + {3 * k * k}.$$\n\n"
        f"Hence\n\n$$\\frac{{dy}}{{dx}} = 2x + {2 * k}.$$\n\n"
    )


def documents() -> None:
    jobs = ("--jobs", ARGUMENTS.jobs[0])
    if ARGUMENTS.documents:
        reference, sentence = _verifying(*ARGUMENTS.works, *jobs)
        print(f"the works: {sentence}", flush=True)
    for path in ARGUMENTS.documents:
        taken, sentence = _verifying(path, *jobs)
        print(f"{path.name}: {taken / reference:.2f} times the works; {sentence}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        times, path = [], Path(folder) / "book.md"
        for size in (ARGUMENTS.sections, 10 * ARGUMENTS.sections):
            path.write_text("".join(map(_section, range(1, size + 1))))
            taken, sentence = _verifying(path, *jobs)
            times.append(taken)
            print(f"{size:,} sections: {sentence}", flush=True)
    print(f"ten times the text: {times[1] / times[0]:.1f} times the time")


def scaling() -> None:
    def claim_file(folder: Path, size: int) -> str:
        return "".join(f'[[claim]]\nstates = "(x + {k})^2 = x^2 + {2 * k}*x + {k * k}"\n' for k in range(1, size // 20))

    def table_file(folder: Path, size: int) -> str:
        (folder / "table.csv").write_text("t,N\n" + "".join(f"{t},{t**0.5:.4f}\n" for t in range(1, size * 2)))
        return '[[table]]\nfile = "table.csv"\nrules = ["N(t) ~= sqrt(t)"]'

    for name, content in (("claims", claim_file), ("cells", table_file)):
        with tempfile.TemporaryDirectory() as folder:
            times, path = [], Path(folder) / "file.toml"
            for size in (50, 500, 5000):  # the first run only warms the worker
                path.write_text(content(Path(folder), size))
                times.append(seconds(lambda path=path: verify(path, jobs=1)))
        print(f"ten times the {name}: {times[2] / times[1]:.1f} times the time")


def startup() -> None:
    def timed(*command: str) -> float:
        return seconds(lambda: subprocess.run(command, capture_output=True, check=True), 5)

    importing = timed(sys.executable, "-c", "import sympy")
    for args in (("--help",), ("check", "(x + 1)^2 = x^2 + 2*x + 1")):
        print(f"{args[0]}: {timed(*COMMAND, *args) / importing:.2f} times `import sympy` ({importing:.2f} s)")


if __name__ == "__main__":
    benchmarks = (claims, proofs, integration, works, documents, scaling, startup)
    every = {function.__name__: function for function in benchmarks}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(every))
    parser.add_argument("--baseline")
    parser.add_argument("--works", nargs="*", default=[], help="for `works`; by default all five")
    parser.add_argument("--jobs", nargs="*", type=int, default=[2, 1], help="for `works`; `documents` takes the first")
    parser.add_argument("--sections", type=int, default=300, help="for `documents`: the smaller of its two texts")
    parser.parse_args(namespace=ARGUMENTS)
    # A path among the names is a document.
    ARGUMENTS.documents = [Path(name) for name in ARGUMENTS.names if name not in every]
    if missing := [path for path in ARGUMENTS.documents if not path.is_file()]:
        parser.error(f"{missing[0]} is neither a benchmark nor a file")
    for chosen in [name for name in ARGUMENTS.names if name in every] or every:
        print(f"== {chosen}", flush=True)
        every[chosen]()
