"""One result, whoever computes it."""

import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import nullcontext
from unittest.mock import Mock

import loky
import pytest

import pmlei
from pmlei.base import _progress
from pmlei.studies import _local, _run
from tests.support.features import has
from tests.support.studies import assert_identical, small_study, wait_until

pytestmark = pytest.mark.filterwarnings("ignore:.*fits failed:pmlei.PmleiWarning")
needs_dask = pytest.mark.skipif(not has("dask"), reason="Dask is not installed")
TINY = {"replicates": 2, "models": [pmlei.models.IID()]}


def dies_once(marker):
    """An estimator that ends the worker that runs it, the first time that one sees x[2] > 20."""
    tester = os.getpid()

    def estimator(x):
        if os.getpid() != tester and x[2] > 20 and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        print("chatter from an estimator")
        return 0.5

    return estimator


def test_local_workers_give_the_same_bits_even_if_one_is_killed(tmp_path):
    study = small_study({"deadly": dies_once(tmp_path / "killed")})
    variables = dict(os.environ)
    assert_identical(study.run(workers=2), study.run(workers=1))
    assert dict(os.environ) == variables
    assert (tmp_path / "killed").exists()


def test_a_batch_that_always_crashes_ends_the_study(monkeypatch):
    monkeypatch.setattr(_local, "_ATTEMPTS", 2)
    with pytest.raises(pmlei.InputError, match=r"died 2 times .*exit status 7"):
        small_study(estimators=[lambda x: os._exit(7)], **TINY).run(workers=2)
    assert not multiprocessing.active_children()


def test_a_function_that_exits_does_not_end_the_program():
    with pytest.raises(pmlei.InputError, match=r"called exit\(0\)"):
        small_study(estimators=[lambda x: sys.exit(0)], **TINY).run(workers=2)


def test_a_script_needs_no_main_guard_and_keeps_its_output(tmp_path):
    (tmp_path / "helper.py").write_text("def half():\n    print('half')\n    return 0.5\n")
    (tmp_path / "script.py").write_text(
        "import os, pmlei, helper\n"
        "from pmlei import studies\n"
        "print('started')\n"
        "parent = os.getpid()\n"
        "estimators = [lambda x: helper.half() * (os.getpid() != parent)]\n"
        "study = studies.Study([pmlei.models.IID()], estimators, n=8, replicates=4)\n"
        "print(study.run(workers=2).to_frame()['bias'][0])\n"
    )
    command = [sys.executable, tmp_path / "script.py"]
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, env=buffered)
    assert (done.stdout, done.stderr.replace("\n", "")) == ("started\n-0.5\n", "half" * 4)


def test_a_site_hook_and_the_current_folder_do_no_harm(tmp_path):
    (tmp_path / "hooks").mkdir()
    (tmp_path / "hooks" / "sitecustomize.py").write_text("print('hook', flush=True)")
    (tmp_path / "hooks" / "loud.py").write_text(
        "import os\ndef loud(x):\n    return os.write(1, b'loud') / 8 + len(os.read(0, 1))\n"
    )
    (tmp_path / "random.py").write_text("raise SystemExit('the wrong random')")
    (tmp_path / "hooks" / "study.toml").write_text(
        'n = 8\nreplicates = 4\nmodels = [{model = "iid"}]\n'
        'estimators = [{estimator = "loud:loud"}]'
    )
    command = [sys.executable, "-P", "-c", "from pmlei._cli.main import main; main()", "study"]
    path = os.pathsep.join([str(tmp_path / "hooks"), *sys.path])
    done = subprocess.run(
        [*command, "hooks/study.toml", "--workers", "2", "--json"],
        input="not for the workers",
        capture_output=True,
        text=True,
        timeout=120,
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
    )
    assert done.stdout.startswith("hook\n{"), done.stderr
    assert json.loads(done.stdout.removeprefix("hook"))["results"][0]["bias"] == -0.5
    assert done.stderr.count("loud") == 4
    assert "random" not in done.stderr


def test_a_process_that_may_start_no_other_runs_the_study_itself(monkeypatch):
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    tester = os.getpid()
    study = small_study(estimators=[lambda x: float(os.getpid() == tester)], **TINY)
    assert study.run(workers=2).to_frame()["bias"].tolist() == [0]


def test_a_system_without_processes_gets_a_remedy(monkeypatch):
    monkeypatch.setattr(loky, "ProcessPoolExecutor", Mock(side_effect=OSError("no semaphores")))
    with pytest.raises(pmlei.InputError, match=r"\(no semaphores\): use workers=1"):
        small_study().run(workers=2)


def test_what_cannot_be_sent_is_refused_with_a_remedy():
    lock = threading.Lock()
    study = small_study(estimators=[lambda x: float(lock.locked())])
    with pytest.raises(pmlei.InputError, match="workers=1"):
        study.run(workers=2)
    assert not study.run(workers=1).to_frame()["failed"].any()


def test_all_cores_are_used_by_default_with_few_batches_under_way(monkeypatch):
    under_way, seen = set(), {"most": 0}

    class Engine(nullcontext):
        def __init__(self, pickled, workers):
            seen["workers"] = workers
            super().__init__()
            self.slots = lambda: workers

        def submit(self, number):
            under_way.add(number)
            seen["most"] = max(seen["most"], len(under_way))

        def result(self, number):
            under_way.remove(number)
            return _run.run_batch(study._design, number)

    monkeypatch.setattr(_run, "LocalEngine", Engine)
    monkeypatch.setattr(loky, "cpu_count", lambda: 3)
    study = small_study()
    study.run()
    assert seen == {"workers": 3, "most": 12}
    assert study._design.n_batches > 24


def test_progress_counts_series(capsys, monkeypatch):
    reports = []
    small_study().run(workers=1, progress=lambda *report: reports.append(report))
    assert reports[:3] == [(3, 100), (6, 100), (9, 100)]
    assert reports[-2:] == [(98, 100), (100, 100)]
    monkeypatch.setattr(_progress, "_SECONDS_BETWEEN_LINES", 0)
    small_study(replicates=2).run(workers=1, progress=False)
    assert capsys.readouterr() == ("", "")
    small_study(replicates=2).run(workers=1)
    assert capsys.readouterr().err.endswith("Series: 4 of 4\n")
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    small_study(replicates=2).run(workers=1)
    assert "━" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"workers": 0}, "at least 1"),
        ({"workers": 2, "scheduler": "unused"}, "not both"),
        pytest.param({"scheduler": 3}, "Client or an address", marks=needs_dask),
    ],
)
def test_a_bad_engine_is_refused(options, message):
    with pytest.raises(pmlei.InputError, match=message):
        small_study().run(**options)


def loopback_cluster(**options):
    from distributed import LocalCluster

    # Without a dashboard the scheduler still serves a health page, by default on a fixed port.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(
        host="127.0.0.1", dashboard_address=None, scheduler_kwargs=scheduler, **options
    )


@pytest.fixture(scope="module")
def client():
    from distributed import Client

    with (
        loopback_cluster(n_workers=2, threads_per_worker=2) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@needs_dask
def test_dask_gives_the_same_bits_by_client_and_by_address(client):
    expected = small_study().run(workers=1)
    assert_identical(small_study().run(scheduler=client), expected)
    assert_identical(small_study().run(scheduler=client.scheduler.address), expected)
    assert client.status == "running"


@needs_dask
def test_an_interrupted_dask_study_leaves_no_tasks_and_goes_on_locally(client, tmp_path):
    def interrupt(done, total):
        if done > total / 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        small_study().run(scheduler=client, checkpoint=tmp_path / "c", progress=interrupt)
    wait_until(lambda: not client.cluster.scheduler.tasks)
    resumed = small_study().run(workers=1, checkpoint=tmp_path / "c")
    assert_identical(resumed, small_study().run(workers=1))


@needs_dask
def test_dask_survives_a_worker_killed_midway(client, tmp_path):
    before = set(client.nthreads())
    study = small_study({"deadly": dies_once(tmp_path / "killed")})
    assert_identical(study.run(scheduler=client), study.run(workers=1))
    assert before - set(client.nthreads())


@needs_dask
def test_a_lost_scheduler_is_named_and_the_progress_kept(tmp_path):
    import dask

    options = {"n_workers": 1, "threads_per_worker": 1, "processes": False, "protocol": "tcp://"}
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "2s"}),
        loopback_cluster(**options) as cluster,
        pytest.raises(pmlei.InputError, match="scheduler was lost"),
    ):
        small_study().run(
            scheduler=cluster.scheduler_address,
            checkpoint=tmp_path / "c",
            progress=lambda done, total: done == 9 and cluster.close(),
        )
    reports = []
    small_study().run(workers=1, checkpoint=tmp_path / "c", progress=lambda n, _: reports.append(n))
    assert reports[0] > 9


@needs_dask
def test_an_unreachable_scheduler_is_named():
    import dask

    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}),
        pytest.raises(pmlei.InputError, match=f"cannot reach a Dask scheduler at {address}"),
    ):
        small_study().run(scheduler=address)


def test_dask_is_asked_for_in_one_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ImportError, match=r"pip install .*\[dask\]"):
        small_study().run(scheduler=object())
