import os
import signal
import subprocess
import sys
import time

import pytest
import sympy as sp

from symqueue import InputError
from symqueue.checking.effort import attempt
from symqueue.checking.workers import Stopped, run, run_each


def spin():
    while True:
        pass


def test_results_keep_their_order():
    assert run_each(pow, [(2, k) for k in range(6)], seconds=60) == [1, 2, 4, 8, 16, 32]


def test_a_stuck_task_is_stopped_and_the_next_one_runs():
    assert "time limit" in run(time.sleep, 600, seconds=0.5).reason
    assert run(abs, -3, seconds=60) == 3


def test_a_dying_worker_costs_one_task():
    results = run_each(lambda k: os._exit(1) if k == 1 else k, [(0,), (1,), (2,)], seconds=60)
    assert results[::2] == [0, 2]
    assert "died" in results[1].reason


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits a worker's memory")
def test_memory_is_limited():
    assert run(bytearray, 5 * 2**30, seconds=60) == Stopped("the memory limit was reached")


def test_a_generator_keeps_its_last_result_when_it_fails():
    def improving():
        yield "first"
        yield "second"
        os._exit(1)

    assert run(improving, seconds=60) == "second"


def test_bad_input_is_raised_in_the_caller():
    def refuse():
        raise InputError("no such queue")

    with pytest.raises(InputError, match="no such queue"):
        run(refuse, seconds=60)


def test_printing_does_not_disturb_the_reply():
    assert run(lambda: print("noise") or 7, seconds=60) == 7


def test_trees_travel_unevaluated():
    x = sp.Symbol("x", real=True)
    tower = sp.Pow(9, sp.Pow(9, sp.Pow(9, 9, evaluate=False), evaluate=False), evaluate=False)
    tree = sp.Add(x, x, sp.Function("f")(x), tower, evaluate=False)
    assert run(lambda same: same, tree, seconds=60).args == tree.args


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), float("inf"), None, "5"])
def test_a_senseless_time_limit_is_refused(seconds):
    with pytest.raises(InputError, match="timeout"):
        run(abs, 1, seconds=seconds)


def test_what_cannot_be_sent_is_refused():
    with pytest.raises(InputError, match="cannot be sent"):
        run(list, (k for k in range(3)), seconds=60)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import symqueue\nprint(symqueue.check('1 + 1 = 2', timeout=120).verdict)\n")
    assert subprocess.check_output([sys.executable, script], text=True) == "proved\n"


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_an_interrupt_stops_the_command_and_its_workers(tmp_path):
    paper = tmp_path / "stuck.py"
    paper.write_text(
        "import os, sys, time\n"
        "from symqueue.words import Paper, for_each\n"
        "def stuck(case):\n"
        "    print(os.getpid(), file=sys.stderr, flush=True)\n"
        "    time.sleep(600)\n"
        "paper = Paper('stuck')\n"
        "paper.claim('1', for_each({'one': 1}, stuck))\n"
    )
    command = [sys.executable, "-m", "symqueue", "verify", paper]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        worker = int(process.stderr.readline())
        process.send_signal(signal.SIGINT)
        assert process.stderr.read() == ""
    assert process.returncode == 130
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


@pytest.mark.skipif(os.name != "posix", reason="needs the processor timer")
def test_attempts_end_and_nest():
    assert attempt(lambda: 5, seconds=10) == 5
    assert attempt(lambda: (attempt(spin, seconds=0.05), "next"), seconds=10) == (None, "next")
    assert attempt(lambda: (attempt(spin, seconds=600), "next"), seconds=0.05) is None
