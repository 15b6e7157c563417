"""Impasse as a PyCSP3 `SolverProcess`, which runs a command and records the solutions in the model's variables."""

import shlex
import tempfile
from pathlib import Path
from typing import Any

import pycsp3
from pycsp3.solvers.solver import SolverProcess

from impasse import SolverError, executable

ANSWERS = ("s SATISFIABLE", "s UNSATISFIABLE", "s OPTIMUM FOUND", "s UNKNOWN")


class Impasse(SolverProcess):  # type: ignore[misc]
    """Runs a shell script that already holds the instance and every option."""

    def __init__(self, script: Path) -> None:
        super().__init__(name="Impasse", command=f"sh {script}", cp=None)

    def parse_general_options(self, *_options: object) -> str:
        return ""


def scratch_folder() -> "tempfile.TemporaryDirectory[str]":
    """A temporary folder whose path has no blank."""
    has_blank = len(tempfile.gettempdir().split()) > 1
    return tempfile.TemporaryDirectory(prefix="impasse-", dir="/tmp" if has_blank else None)


def run(arguments: list[str], *, keep_all: bool, filename: str | None, verbose: int) -> Any:
    """Solve the current model, and make this run the one that PyCSP3's functions report on."""
    instance, has_objective = pycsp3.compile(filename, verbose=verbose)
    with scratch_folder() as folder:
        # SolverProcess cuts its command at blanks and drops its stderr. Through a script, paths and errors survive.
        script, errors = Path(folder, "solve.sh"), Path(folder, "errors")
        command = shlex.join([executable(), "solve", *arguments, "--", instance])
        script.write_text(f"exec {command} 2>{shlex.quote(str(errors))}\n", encoding="utf-8")
        solver = pycsp3._solver = Impasse(script)
        solver.solve((None, has_objective), "limit=no" if keep_all else "", verbose=2 if verbose >= 0 else -1)
        if solver.last_log is None:
            raise SolverError("the model was already solved through PyCSP3's command-line options")
        with open(solver.last_log, encoding="utf-8") as log:
            lines = [line.rstrip() for line in log if line.startswith(("s ", "o "))]
        # A fault, such as a lack of memory, has the verdict UNKNOWN. Only its message tells it from a limit.
        message = errors.read_text(encoding="utf-8", errors="replace").strip()
        if message or not any(line.startswith(ANSWERS) for line in lines):
            raise SolverError(message or "Impasse gave no answer")
    if solver.n_solutions is None and solver.last_solution is not None:
        solver.n_solutions = max(1, sum(line.startswith("o ") for line in lines))
    return solver.status
