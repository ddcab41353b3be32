"""A worker on its own, with a stand-in for the solver, and a pool that loses one."""

import os
import signal
import subprocess
import sys
from contextlib import closing

import pytest

from exactief import BadInput, LimitReached
from exactief.budget import Budget
from exactief.claims.surveying.records import Batch, Series, solve_batch, solve_lines
from exactief.claims.workers import processes
from exactief.claims.workers.frames import BUSY, read_frame, write_frame
from exactief.claims.workers.messages import make_request, read_reply
from exactief.claims.workers.pool import in_order
from exactief.claims.workers.serving import in_worker

BATCH = Batch(Series("uniform", 3, 0, "utilitarian"), [0, 1], False)
HEAD = "import os, sys, threading, time\nfrom exactief.claims.workers import serving\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="This test needs POSIX processes.")

SPY = """
waiting = False

def read_frame(pipe, real=serving.read_frame):
    global waiting
    waiting = True
    try:
        return real(pipe)
    finally:
        waiting = False

def answer_request(request):
    import numpy
    return f"waiting: {waiting}".encode()

serving.read_frame, serving.answer_request = read_frame, answer_request
"""


def worker(code):
    command = [sys.executable, "-c", f"{HEAD}{code}\nserving.serve()"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    process = subprocess.Popen(command, **pipes)
    write_frame(process.stdin, make_request(solve_batch, BATCH))
    return process


def test_nothing_waits_on_standard_input_while_numpy_loads():
    with worker(SPY) as process:
        while (reply := read_frame(process.stdout)) == BUSY:
            pass
        assert reply == b"waiting: False"


def test_a_busy_worker_ends_quietly_when_its_parent_has_gone():
    with worker("serving.answer_request = lambda _: threading.Event().wait()") as process:
        try:
            assert read_frame(process.stdout) == BUSY
            process.stdout.close()
            assert (process.wait(60), process.stderr.read()) == (0, b"")
        finally:
            process.kill()


def test_an_idle_worker_ends_with_its_parent_despite_a_running_thread():
    with worker("threading.Thread(target=threading.Event().wait).start()") as process:
        try:
            process.stdin.close()
            assert process.wait(60) == 0
        finally:
            process.kill()


def ask(monkeypatch, code):
    monkeypatch.setattr(processes, "_START", f"{HEAD}{code}\nserving.serve()")
    with closing(processes.Processes(1)) as pool:
        return read_reply(pool.submit(make_request(solve_batch, BATCH)).result(60))


def test_a_slow_batch_gives_the_same_lines(monkeypatch):
    code = "serving._BUSY_SECONDS, real = 0.001, serving.answer_request\n"
    code += "serving.answer_request = lambda request: time.sleep(0.1) or real(request)"
    assert ask(monkeypatch, code) == list(solve_lines(BATCH))


@pytest.mark.parametrize("sent", [3, 50])
def test_a_worker_that_dies_halfway_through_a_reply_is_a_limit(monkeypatch, sent):
    code = f"""
import io
def send(pipe, message):
    if message:
        serving.write_frame(frame := io.BytesIO(), message)
        os.write(pipe.fileno(), frame.getvalue()[:{sent}])
        os._exit(1)
serving._send = send"""
    with pytest.raises(LimitReached, match="a worker was killed"):
        ask(monkeypatch, code)


def run(*statements):
    """Run each statement as a task on one worker, and expect every task to succeed."""
    with closing(processes.Processes(1)) as pool:
        list(in_order(pool, exec, [HEAD + text for text in statements], Budget(60)))


def test_a_task_prints_to_standard_error(capfd):
    run("print('line'); os.write(1, b'raw '); os.system('echo child')", "print('end', end='')")
    out, err = capfd.readouterr()
    assert (out, err.split()) == ("", ["line", "raw", "child", "end"])


def test_a_task_finds_standard_input_empty_and_may_close_the_streams():
    empty = "assert (sys.stdin.read(), os.read(0, 1)) == ('', b'')"
    run(empty, empty, "sys.stdout.close(); os.close(0); os.close(1)", "pass")


@posix_only
def test_a_task_may_print_when_standard_error_is_closed(monkeypatch):
    monkeypatch.setattr(processes, "_START", "import os; os.close(2)\n" + processes._START)
    run("print('lost')", "os.write(2, b'lost')")


def test_a_task_runs_in_the_main_thread_of_a_worker():
    assert not in_worker()
    run(
        "assert serving.in_worker()",
        "assert threading.current_thread() is threading.main_thread()",
        "assert os.environ['OMP_NUM_THREADS'] == '1'",
        f"import signal; signal.raise_signal({signal.SIGINT:d})",
    )


@posix_only
def test_a_forked_child_does_not_hide_the_death_of_a_worker(tmp_path):
    seen = tmp_path / "seen"
    task = f"""
if os.fork() == 0:
    for _ in range(900):
        if not os.path.exists({str(seen)!r}):
            time.sleep(0.1)
os._exit(1)"""
    try:
        with pytest.raises(LimitReached, match="a worker was killed"):
            run(task)
    finally:
        seen.touch()


def test_a_class_that_the_worker_cannot_import_is_bad_input(monkeypatch):
    local = type("Local", (), {"__module__": "__main__"})
    monkeypatch.setattr(sys.modules["__main__"], "Local", local, raising=False)
    with closing(processes.Processes(1)) as pool, pytest.raises(BadInput, match="main script"):
        list(in_order(pool, repr, [local()], Budget(60)))


def test_a_script_needs_no_main_guard(tmp_path):
    call = f"exactief.survey('levels', 3, 40, {str(tmp_path / 's.jsonl')!r}, workers=2)"
    (tmp_path / "script.py").write_text(f"import exactief\nprint({call}.status)")
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"]).strip() == b"complete"
