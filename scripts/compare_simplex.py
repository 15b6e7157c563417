#!/usr/bin/env python3
"""Compare the root relaxation with the dual simplex method of HiGHS (`pip install highspy`).

scripts/compare_simplex.py [--perf target/release/impasse-perf] [--random COUNT] [MODEL ...]

For each model it prints both optima and the processor time of one solve, as a Markdown table. With --random it also
checks that the two agree on so many degenerate or badly scaled programs. It fails if they disagree on any.
"""

from __future__ import annotations

import argparse
import math
import random
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import highspy

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Solve:
    """The optimum, which is infinite without a solution, and what finding it took."""

    objective: float
    pivots: int
    seconds: float


def child_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def relax(perf: Path, model: Path, program: Path, repeats: int) -> tuple[Solve, float] | None:
    """Write the relaxation of `model` to `program`. Give the whole run and the exact bound, if there is a relaxation."""
    start = child_seconds()
    run = subprocess.run([perf, "relax", model, f"--repeats={repeats}"], capture_output=True, text=True, check=False)
    if "has no relaxation" in run.stderr:
        return None
    run.check_returncode()
    program.write_text(run.stdout)
    words = run.stdout.split("\n", 1)[0].split()
    fields = dict(zip(words[1::2], words[2::2], strict=True))
    bound = math.inf if fields["bound"] == "infeasible" else float(fields["bound"])
    objective = math.inf if math.isinf(bound) else float(fields["objective"])
    return Solve(objective, int(fields["pivots"]), child_seconds() - start), bound


def solve_with_highs(program: Path) -> Solve:
    """The faster of a solve with its presolve and one without."""
    solves = []
    for presolve in ("on", "off"):
        highs = highspy.Highs()
        for name, value in {"output_flag": False, "solver": "simplex", "threads": 1, "presolve": presolve}.items():
            highs.setOptionValue(name, value)
        highs.readModel(str(program))
        start = time.process_time()
        highs.run()
        seconds, info = time.process_time() - start, highs.getInfo()
        objectives = {"kOptimal": info.objective_function_value, "kInfeasible": math.inf}
        solves.append(
            Solve(objectives.get(highs.getModelStatus().name, math.nan), info.simplex_iteration_count, seconds)
        )
    return min(solves, key=lambda solve: (math.isnan(solve.objective), solve.seconds))


def agrees(ours: Solve, bound: float, theirs: Solve) -> bool:
    """Whether both the optimum and the exact bound are those of HiGHS."""
    if math.isinf(theirs.objective):
        return math.isinf(bound)
    slack = 0.02 + TOLERANCE * abs(theirs.objective)
    return abs(ours.objective - theirs.objective) <= slack and -slack <= bound - theirs.objective <= 1 + slack


def random_model(seed: int) -> str:
    """A FlatZinc program whose rows mostly pass through one vertex, in units that differ by up to a million."""
    rng = random.Random(seed)
    width, spread = rng.randint(10, 120), rng.choice([0, 0, 3, 6])
    units = [10 ** rng.randint(0, spread) for _ in range(width)]
    point = [unit * rng.randint(0, 2) for unit in units]
    lines = [f"var 0..{2 * unit}: x{column} :: output_var;" for column, unit in enumerate(units)]
    lines.append(f"var {-(10**12)}..{10**12}: cost;")

    def random_sum(count: int) -> tuple[list[int], list[int]]:
        columns = rng.sample(range(width), count)
        return [rng.choice([-3, -1, 1, 1, 2, 7]) * 10**spread // units[column] for column in columns], columns

    def post(name: str, factors: list[int], names: list[str], limit: int) -> None:
        lines.append(f"constraint int_lin_{name}({factors}, [{', '.join(names)}], {limit});")

    for _ in range(rng.randint(5, width)):
        factors, columns = random_sum(rng.randint(4, 9))
        total = sum(factor * point[column] for factor, column in zip(factors, columns, strict=True))
        room = rng.choice([0, 0, 0, 0, 0, 1, 1, -1]) * 10**spread
        post(rng.choice(["le", "le", "le", "eq"]), factors, [f"x{column}" for column in columns], total + room)
    factors, columns = random_sum(width // 2)
    post("eq", [*factors, -1], [*(f"x{column}" for column in columns), "cost"], 0)
    return "\n".join([*lines, "solve minimize cost;", ""])


def compare_random(perf: Path, count: int, folder: Path) -> int:
    """Give the number of disagreements."""
    model, program, compared, faults = folder / "random.fzn", folder / "random.lp", 0, 0
    for seed in range(count):
        model.write_text(random_model(seed))
        if (ours := relax(perf, model, program, 1)) and not math.isnan((theirs := solve_with_highs(program)).objective):
            compared += 1
            if not agrees(*ours, theirs):
                faults += 1
                print(f"seed {seed}: {ours} against {theirs}")
    print(f"{compared} random programs compared, {faults} disagree")
    return faults


def compare_models(perf: Path, models: list[Path], repeats: int, folder: Path) -> int:
    """Give the number of disagreements. Reading and presolve are taken out of our time by solving several times."""
    program, faults = folder / "model.lp", 0
    print("| Model | Optimum | HiGHS's | Pivots | HiGHS's | ms | HiGHS's |\n|---|---|---|---|---|---|---|")
    for model in models:
        once, often = (relax(perf, model, program, count) for count in (1, 1 + repeats))
        if once and often:
            ours, theirs, seconds = once[0], solve_with_highs(program), (often[0].seconds - once[0].seconds) / repeats
            faults += not agrees(*once, theirs)
            optima = f"{ours.objective:.2f} | {theirs.objective:.2f}"
            times = f"{1000 * seconds:.0f} | {1000 * theirs.seconds:.0f}"
            print(f"| {model.stem} | {optima} | {ours.pivots} | {theirs.pivots} | {times} |")
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--perf", type=Path, default=Path("target/release/impasse-perf"))
    parser.add_argument("--random", type=int, default=0, metavar="COUNT")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("models", type=Path, nargs="*", metavar="MODEL")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        faults = compare_models(arguments.perf, arguments.models, arguments.repeats, Path(folder))
        faults += compare_random(arguments.perf, arguments.random, Path(folder))
    sys.exit(faults > 0)


if __name__ == "__main__":
    main()
