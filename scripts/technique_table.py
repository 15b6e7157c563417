#!/usr/bin/env python3
"""Measure what each technique of the four papers gains on generated families, and print the table of docs/techniques.md.

Every run is whole, on one thread, so its nodes are the same on every machine. Build first:

    cargo build --release -p impasse -p impasse-perf
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

VERDICTS = {"UNSAT", "OPTIMUM"}
NO_SYMMETRIES = "most_size_for_symmetries=0,symmetry_rule_ticks=0"
NO_CACHE = "most_size_for_caching=0"
NO_STATES = f"{NO_CACHE},most_vars_for_states=0"
INCREASING = "--nogoods incng"
COMBINED = "--combine all --derive"
PLAIN_MAC = "--restarts none --nogoods none --var-order dom --value-order min-conflict"


@dataclass(frozen=True)
class Comparison:
    """A family of impasse-perf, and the flags that leave a technique out and put it in."""

    technique: str
    family: str
    without: str
    with_it: str = ""
    common: str = ""
    conflicts: int = 100_000
    """After these, a run counts as undecided."""


@dataclass(frozen=True)
class Run:
    is_decided: bool
    answer: tuple[str, int | None]
    nodes: int
    seconds: float


COMPARISONS = [
    Comparison("Symmetries", "colouring 40", f"--set {NO_SYMMETRIES}"),
    Comparison("Cached subproblems", "pigeons 12", f"--set {NO_STATES}", common="--no-presolve", conflicts=2_000_000),
    Comparison("Cached subproblems", "stacks-by-sequence 16", f"--set {NO_CACHE}"),
    Comparison("Cached subproblems", "stacks-by-times 18", f"--set {NO_CACHE}"),
    Comparison("Partial states", "pigeons 11", "--states none", "--states ent", "--no-presolve", 2_000_000),
    Comparison("Restart nogoods", "binary 30 25 131 320", "--nogoods none", "--nogoods nld"),
    Comparison("Combined nogoods", "binary 30 25 131 320", INCREASING, COMBINED, "--restarts luby:10"),
    Comparison("Discrepancies", "job-shop 10 10 25", PLAIN_MAC, "--search yields"),
    Comparison("Discrepancies", "latin-square 30 320", PLAIN_MAC, "--search yields"),
    Comparison("Discrepancies", "latin-square 30 320", "", "--search yields"),
]


def solve(solver: Path, instance: Path, flags: str, conflicts: int) -> Run:
    command = [str(solver), "solve", str(instance), "--json", "--threads", "1", "--conflict-limit", str(conflicts)]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command + flags.split(), capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode != 0:
        sys.exit(f"{instance.name} with `{flags}`: exit status {done.returncode}: {done.stderr.strip()}")
    result = json.loads(done.stdout.splitlines()[-1])
    status, objective = result["status"], result["objective"]
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    is_decided = status in VERDICTS or (status == "SAT" and objective is None)
    return Run(is_decided, (status, objective), result["stats"]["nodes"], seconds)


def cells(runs: list[Run]) -> str:
    """Mean nodes and seconds. Where the limit cut a run short, they are lower bounds."""
    mark = "" if all(run.is_decided for run in runs) else "> "
    nodes, seconds = sum(run.nodes for run in runs) / len(runs), sum(run.seconds for run in runs) / len(runs)
    return f"{mark}{nodes:,.0f} | {mark}{seconds:.2f}"


def label(flags: str) -> str:
    if flags.startswith("--set"):
        return "the same without it"
    return {"": "the default", PLAIN_MAC: "plain MAC"}.get(flags, f"`{flags}`")


def row(comparison: Comparison, binaries: Path, seeds: int) -> str:
    without: list[Run] = []
    with_it: list[Run] = []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(seeds):
            instance = Path(folder, f"{comparison.family.replace(' ', '-')}-{seed}.xml")
            write = [str(binaries / "impasse-perf"), "write", "--seed", str(seed), *comparison.family.split()]
            instance.write_bytes(subprocess.run(write, capture_output=True, check=True).stdout)
            for runs, flags in (without, comparison.without), (with_it, comparison.with_it):
                runs.append(solve(binaries / "impasse", instance, f"{comparison.common} {flags}", comparison.conflicts))
            if len({run.answer for run in (without[-1], with_it[-1]) if run.is_decided}) > 1:
                sys.exit(f"{instance.name}: the two settings give different answers")
    setting = f"{label(comparison.with_it)} against {label(comparison.without)}"
    setting += f", under `{comparison.common}`" if comparison.common else ""
    return f"| {comparison.technique} | `{comparison.family}` | {setting} | {cells(without)} | {cells(with_it)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binaries", type=Path, default=Path("target/release"), help="where both programs are")
    parser.add_argument("--seeds", type=int, default=3, help="the instances of each family")
    parser.add_argument("--only", default="", help="measure only the techniques whose name contains this")
    arguments = parser.parse_args()
    for program in "impasse", "impasse-perf":
        if not (arguments.binaries / program).is_file():
            parser.error(f"{arguments.binaries / program} is not built")
    if arguments.seeds < 1:
        parser.error("--seeds takes at least 1")
    print("| Technique | Family | Run | Nodes without | CPU s | Nodes with | CPU s |\n|---|---|---|--:|--:|--:|--:|")
    for comparison in COMPARISONS:
        if arguments.only.lower() in comparison.technique.lower():
            print(row(comparison, arguments.binaries.resolve(), arguments.seeds), flush=True)


if __name__ == "__main__":
    main()
