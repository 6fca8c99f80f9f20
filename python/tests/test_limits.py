import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import krom
import pytest
from reference import hard_edges, pigeonhole

# Only reached if what a test relies on to end a job is broken.
BACKSTOP = 60


def test_the_time_limit() -> None:
    with pytest.raises(krom.TimeLimitError, match=r"^time limit reached$") as caught:
        krom.count_independent_sets(hard_edges(), time_limit=0.2)
    assert type(pickle.loads(pickle.dumps(caught.value))) is krom.TimeLimitError


def test_the_time_limit_holds_on_a_silent_pipe(tmp_path: Path) -> None:
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(krom.TimeLimitError):
        krom.count(tmp_path / "pipe", time_limit=0.1)
    (tmp_path / "pipe").write_text("")


def test_the_memory_limit() -> None:
    with pytest.raises(krom.MemoryLimitError):
        krom.solve([[1, 50_000_000], [2, 3]], memory_limit="1M")


UNDER_A_LIMIT = """
import mmap, resource, krom, psutil
ballast = mmap.mmap(-1, 1 << 30, flags=mmap.MAP_PRIVATE)
limit = psutil.Process().memory_info().{size} + (150 << 20)
resource.setrlimit(resource.{kind}, (limit, limit))
for limit in [None, "10G"]:
    try:
        krom.solve([[1, 2, 3_000_000]], memory_limit=limit)
    except krom.MemoryLimitError:
        print(krom.count([[1, 2, 3]], threads=64))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the limits are read from /proc")
@pytest.mark.parametrize(("kind", "size"), [("RLIMIT_AS", "vms"), ("RLIMIT_DATA", "data")])
def test_a_large_interpreter_outlives_the_end_of_its_address_space(kind: str, size: str) -> None:
    script = UNDER_A_LIMIT.format(kind=kind, size=size)
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["7", "7"]


def test_an_optimiser_answers_with_its_best_at_a_limit() -> None:
    cut = krom.max_cut(hard_edges(), time_limit=1.5)
    assert not cut.is_optimal
    assert len(cut.edges) == cut.value == cut.lower_bound < cut.upper_bound


def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_job() -> None:
    is_running = threading.Event()
    threading.Thread(target=lambda: is_running.wait() and os.kill(os.getpid(), signal.SIGINT), daemon=True).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            krom.solve(pigeonhole(), progress=lambda _: is_running.set(), time_limit=BACKSTOP)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert krom.count([[1, 2]]) == 3


def test_the_gil_is_released(tmp_path: Path) -> None:
    """The job cannot end until a Python thread has seen it open the pipe, and has written its input."""
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_text, args=["p cnf 2 1\n1 2 0\n"], daemon=True).start()
    assert krom.count(tmp_path / "pipe", time_limit=BACKSTOP) == 3


def test_the_progress_callback_can_stop_a_job() -> None:
    def stop(progress: krom.Progress) -> None:
        if progress.upper_bound is not None:
            raise LookupError(progress)

    with pytest.raises(LookupError) as caught:
        krom.max_cut(hard_edges(), progress=stop, time_limit=BACKSTOP)
    progress = caught.value.args[0]
    assert progress.stage and progress.lower_bound < progress.upper_bound


def interrupted(optimise, problem, **keywords):
    """The interrupt that Ctrl-C raises once there is a solution."""

    def press(progress: krom.Progress) -> None:
        if progress.upper_bound is not None and progress.lower_bound is not None:
            os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            optimise(problem, progress=press, time_limit=BACKSTOP, **keywords)
    finally:
        signal.signal(signal.SIGINT, previous)
    return caught.value


def test_ctrl_c_keeps_the_best_answer() -> None:
    edges = hard_edges()
    cut = interrupted(krom.max_cut, edges).best
    assert sum((a in cut.sides[0]) != (b in cut.sides[0]) for a, b in edges) == cut.value < cut.upper_bound
    cover = interrupted(krom.vertex_cover, edges).best
    assert all(a in cover.nodes or b in cover.nodes for a, b in edges) and not cover.is_optimal
    terms = {edge: (-1) ** sum(edge) if index % 3 else 1 for index, edge in enumerate(edges)}
    least = interrupted(krom.qubo, terms, ising=True).best
    assert least.value == sum(w if (a in least.ones) == (b in least.ones) else -w for (a, b), w in terms.items())
    soft = [[sign * a, sign * b] for a, b in edges for sign in (1, -1)]
    for repair in (interrupted(krom.maxsat, soft).best, interrupted(krom.Solver.weighted(soft).maxsat, ()).best):
        assert repair.lower_bound < repair.cost == len(repair.culprits)


def test_an_interrupt_before_any_answer_has_none() -> None:
    def interrupt(_: krom.Progress) -> None:
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        krom.maxsat([[1]], hard=pigeonhole(), progress=interrupt, time_limit=BACKSTOP)
    assert caught.value.best is None
