"""`scripts/slurm-batch` against an `sbatch` that runs each job at once, and an `scontrol` that states given limits."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

SBATCH = """
import json, os, subprocess, sys

start = next(i for i, word in enumerate(sys.argv) if i and not word.startswith("-"))
options = dict(word.partition("=")[::2] for word in sys.argv[1:start])
if "SBATCH_ARRAY_INX" in os.environ:
    options.setdefault("--array", os.environ["SBATCH_ARRAY_INX"])
first, last = map(int, options.get("--array", "0-0").partition("%")[0].split("-"))
if last >= int(os.environ["MAX_ARRAY_SIZE"]):
    sys.exit("Invalid job array specification")
with open("jobs", "a+") as jobs:
    print(json.dumps(options), file=jobs)
    jobs.seek(0)
    print(f"{len(jobs.readlines())};cluster")
for task in range(first, last + 1):
    subprocess.run(sys.argv[start:], env=os.environ | {"SLURM_ARRAY_TASK_ID": str(task)}, stdout=sys.stderr)
"""


@pytest.fixture
def submit(impasse, tmp_path):
    scontrol = '#!/bin/sh\necho "MaxArraySize   = $MAX_ARRAY_SIZE"; echo "SchedulerParameters = $SCHEDULER"\n'
    for name, text in {"sbatch": f"#!{sys.executable}{SBATCH}", "scontrol": scontrol}.items():
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o755)

    def run(*options, **variables):
        command = [ROOT / "scripts/slurm-batch", "5", "all.jsonl", *options, "--", ROOT / "formats/samples"]
        defaults = {"PATH": f"{tmp_path}:{Path(impasse).parent}:{os.environ['PATH']}", "MAX_ARRAY_SIZE": "1001"}
        environment = os.environ | defaults | variables
        ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=False)
        if ran.returncode:
            assert not (tmp_path / "jobs").exists()
            return ran.stderr.decode()
        results = map(json.loads, (tmp_path / "all.jsonl").read_text().splitlines())
        solved = [Path(line["batch"]["path"]).name for line in results if line["batch"]["part"] == 1]
        assert sorted(solved) == sorted(os.listdir(ROOT / "formats/samples"))
        jobs = map(json.loads, (tmp_path / "jobs").read_text().splitlines())
        return [(job.get("--array"), job.get("--dependency")) for job in jobs]

    return run


def test_one_array_is_followed_by_one_merging_job(submit):
    assert submit("--time=5", SBATCH_ARRAY_INX="1-3") == [("1-5", None), (None, "afterany:1")]


@pytest.mark.parametrize("limit", [{"MAX_ARRAY_SIZE": "4"}, {"SCHEDULER": "defer,max_array_tasks=3"}])
def test_shards_beyond_the_largest_array_go_into_another(submit, limit):
    assert submit(**limit) == [("1-3", None), ("1-2", None), (None, "afterany:1:2")]


@pytest.mark.parametrize("throttle", ["--throttle=2", "--throttle 2", "--array=%2", "-a%2", "-a %2"])
def test_a_throttle_holds_across_arrays(submit, throttle):
    jobs = submit(*throttle.split(), MAX_ARRAY_SIZE="5")
    assert jobs == [("1-4%2", None), ("1-1%2", "afterany:1"), (None, "afterany:1:2")]


@pytest.mark.parametrize("option", ["--array=1-9", "--array 1-9%2", "--arr=3", "-a1-9", "-a 1-9", "--throttle=0"])
def test_an_array_of_the_user_is_refused(submit, option):
    assert "throttle" in submit(*option.split())


def test_a_slurm_without_arrays_is_refused(submit):
    assert "MaxArraySize" in submit(MAX_ARRAY_SIZE="0")
