"""Clusters on this machine's loopback that are unfit from the start, or die on the way."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from tests.support import ROOT, command, terzetto_cli

pytest.importorskip("distributed")
pytestmark = pytest.mark.slow


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        where = folder / "scheduler.json"
        options = ["--port", "0", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        self.scheduler = self.start("scheduler", *options, "--scheduler-file", where)
        while not (where.exists() and where.read_text().strip().endswith("}")):
            assert self.scheduler.poll() is None
            time.sleep(0.1)
        self.address = json.loads(where.read_text())["address"]

    def start(self, role, *options, before=""):
        program = f"{before}\nfrom distributed.cli.dask_{role} import main; main()"
        words = [sys.executable, "-c", program, "--host", "127.0.0.1", *options]
        environment = {**os.environ, "PYTHONPATH": str(ROOT)}
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.processes.append(subprocess.Popen(words, cwd=self.folder, env=environment, **quiet))
        return self.processes[-1]

    def worker(self, before=""):
        options = ["--no-nanny", "--nthreads", "1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]  # fmt: skip
        return self.start("worker", self.address, *options, before=before)


@pytest.fixture
def cluster(tmp_path):
    (tmp_path / "cluster").mkdir()
    cluster = Cluster(tmp_path / "cluster")
    yield cluster
    for process in cluster.processes:
        with suppress(OSError):
            process.kill()
        process.wait()


@pytest.mark.parametrize(
    ("before", "complaint"),
    [
        ("import sys; sys.modules['terzetto'] = None", "has no Terzetto; install it there"),
        ("import terzetto.version as v; v.__version__ = '9'", "has another Terzetto: 9 ("),
        ("import distributed; distributed.__version__ = '2020.1'", "has Dask 2020.1, and this is"),
    ],
)
def test_a_worker_with_other_software_is_named_at_the_start(cluster, before, complaint):
    cluster.worker(before)
    done = terzetto_cli("fuzz", "--count", 5, "--scheduler", cluster.address)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1), done.stderr
    assert complaint in done.stderr


def test_a_command_runs_in_the_campaigns_folder_or_is_refused(cluster, tmp_path):
    shutil.copy(ROOT / "terzetto" / "__main__.py", tmp_path / "mine.py")
    options = ["--count", 3, "--scheduler", cluster.address]
    options += ["--against", f"{shlex.quote(sys.executable)} mine.py run {{}}"]
    worker = cluster.worker()
    assert terzetto_cli("fuzz", *options, cwd=tmp_path).returncode == 0
    worker.terminate()
    worker.wait()
    # As on another machine, which has no such folder.
    cluster.worker(f"import os; d = os.path.isdir; os.path.isdir = lambda p: p != {str(tmp_path)!r} and d(p)")  # fmt: skip
    done = terzetto_cli("fuzz", *options, cwd=tmp_path)
    assert done.returncode == 2
    assert "does not answer as it does here" in done.stderr and "mine.py" in done.stderr


@pytest.mark.parametrize(
    ("victim", "how"),
    [("worker", signal.SIGKILL), ("scheduler", signal.SIGKILL), ("scheduler", signal.SIGSTOP)],
)
def test_a_campaign_outlives_its_cluster(cluster, tmp_path, victim, how):
    busy = tmp_path / "busy"
    worker = cluster.worker(f"""
import terzetto.differential.campaigns.campaign as c
generate = c.generate
def noting(seed, index, profile):
    if index == 100: open({str(busy)!r}, "w")
    return generate(seed, index, profile)
c.generate = noting""")
    words = command("fuzz", "--count", 10**6, "--json", "--scheduler", cluster.address)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    cluster.processes.append(campaign := subprocess.Popen(words, cwd=ROOT, **pipes))
    while not busy.exists():
        assert campaign.poll() is None, campaign.communicate()
        time.sleep(0.1)
    (worker if victim == "worker" else cluster.scheduler).send_signal(how)
    output, errors = campaign.communicate(timeout=90)
    report = json.loads(output)
    assert (campaign.returncode, errors, report["stopped"]) == (1, "", "failure")
    assert report["programs"] >= 25 and cluster.address in report["notes"][-1]
