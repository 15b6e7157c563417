"""Solve PyCSP3 models with Impasse: `from impasse import solve`, after PyCSP3's own imports."""

import importlib.metadata
import shlex
import shutil
from collections.abc import Sequence
from typing import Any, Literal

__all__ = ["SolverError", "executable", "solve"]


class SolverError(RuntimeError):
    """Impasse is missing, refused the model or the options, or failed."""


def executable() -> str:
    """The path of the `impasse` command: the one installed with this package, or else the one on the PATH."""
    try:
        installed = importlib.metadata.files("impasse-solver") or []
    except importlib.metadata.PackageNotFoundError:
        installed = []
    candidates = [str(file.locate()) for file in installed if file.name == "impasse"] + ["impasse"]
    for candidate in candidates:
        if path := shutil.which(candidate):
            return path
    raise SolverError("the impasse command is not installed")


def solve(
    *,
    sols: int | Literal["all"] | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    options: str | Sequence[str] = (),
    filename: str | None = None,
    verbose: int = -1,
) -> Any:
    """Compile and solve the current PyCSP3 model, and return its status: SAT, UNSAT, OPTIMUM or UNKNOWN.

    Afterwards PyCSP3's `values`, `value`, `status`, `solution`, `n_solutions` and `bound` describe this run.

    :param sols: how many solutions to find, or ALL; with an objective, these are the improving ones
    :param time_limit: the seconds after which to stop with the best answer so far
    :param threads: how many threads search; by default, one for each core
    :param seed: the seed of the random choices
    :param options: further options of `impasse solve`
    :param filename: where to write the XCSP3 instance
    :param verbose: 0 or more to show the solver's output
    :raises SolverError: if Impasse refuses the model or an option, or fails
    """
    # Importing PyCSP3 parses the command line and registers an exit hook, which `executable` must not set off.
    from impasse import _process

    arguments = shlex.split(options) if isinstance(options, str) else list(options)
    if sols == "all":
        arguments.append("--all")
    valued = {"solutions": None if sols == "all" else sols, "time-limit": time_limit, "threads": threads, "seed": seed}
    arguments.extend(f"--{flag}={value}" for flag, value in valued.items() if value is not None)
    return _process.run(arguments, keep_all=sols is not None, filename=filename, verbose=verbose)
