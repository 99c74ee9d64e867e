import os
import shlex

import pytest

import terzetto
from tests.support import EXAMPLES, required_tool, terzetto_cli

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def scheduler():
    settings = {"n_workers": 2, "threads_per_worker": 1, "silence_logs": 50}
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**settings, **loopback) as cluster:
        yield cluster.scheduler_address


@pytest.mark.slow
def test_a_cluster_gives_the_report_that_one_process_gives(scheduler):
    here = terzetto.fuzz(count=60, seed=5, jobs=1)
    assert terzetto.fuzz(count=60, seed=5, scheduler=scheduler).as_dict() == here.as_dict()


@pytest.mark.slow
def test_a_worker_that_dies_loses_no_program_and_no_finding(scheduler, tmp_path):
    died = tmp_path / "died"
    script = tmp_path / "once.sh"  # its first run on a worker ends that worker
    once = f"test $PPID != {os.getpid()} && mkdir {shlex.quote(str(died))} 2>/dev/null"
    script.write_text(f"{once} && kill -9 $PPID; echo wrong")
    options = {"count": 8, "against": f"sh {shlex.quote(str(script))} {{}}"}
    there = terzetto.fuzz(scheduler=scheduler, **options)
    assert died.exists()
    assert (there.programs, there.lost) == (8, [])
    assert there.findings
    assert there.as_dict() == terzetto.fuzz(jobs=1, **options).as_dict()


def test_an_address_that_is_none_is_a_usage_error():
    with pytest.raises(ValueError, match="cannot be used"):
        terzetto.fuzz(count=1, scheduler="nonsense://127.0.0.1")


@pytest.mark.slow
def test_a_class_is_checked_on_a_cluster(scheduler):
    required_tool("ocaml")
    options = ["--count", 5, "--scheduler", scheduler]
    done = terzetto_cli("check", "submission", "absent", *options, cwd=EXAMPLES)
    assert [line.split()[:2] for line in done.stdout.splitlines()[:2]] == [
        ["submission", "fail"],
        ["absent", "untested"],
    ]
