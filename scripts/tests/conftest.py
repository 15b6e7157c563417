"""These tests drive the `impasse` on the PATH, or else the debug build, as its users' tools do."""

import os
import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from minizinc_compilers import PackagedCompiler, SystemCompiler

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def impasse():
    path = shutil.which("impasse", path=os.pathsep.join([os.environ["PATH"], str(ROOT / "target/debug")]))
    assert path, "run `cargo build` first"
    return path


def pytest_addoption(parser):
    parser.addoption(
        "--minizinc",
        action="append",
        metavar="PACKAGE",
        help="the folder of an npm package `minizinc`, or `system`, to test the solver library with; may be repeated",
    )


def pytest_generate_tests(metafunc):
    if "compiler" in metafunc.fixturenames:
        chosen = metafunc.config.getoption("minizinc") or ["system", ROOT / "target/npm/node_modules/minizinc"]
        places = [Path(place) for place in chosen]
        metafunc.parametrize("compiler", places, ids=lambda path: path.name, indirect=True, scope="session")


@pytest.fixture(scope="session")
def library(impasse, tmp_path_factory):
    folder = tmp_path_factory.mktemp("solvers")
    subprocess.run([impasse, "install-minizinc", "--dir", folder], check=True)
    return folder / "impasse"


@pytest.fixture(scope="session")
def compiler(request, library):
    is_system = request.param == Path("system")
    with closing(SystemCompiler(library) if is_system else PackagedCompiler(library, request.param)) as compiler:
        yield compiler
