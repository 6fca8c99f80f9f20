"""`krom.distributed` on a real scheduler and two worker processes, on loopback."""

import gzip
import json
import os
import random
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import krom
import krom.distributed
import psutil
import pytest
from distributed import Client, LocalCluster, WorkerPlugin
from krom.distributed import _part, _run, _tally
from reference import VARIABLES, holds, models, pigeonhole, random_clauses

FIXTURES = Path(__file__).parent / "fixtures"
#: The independent sets of a cycle of 30 vertices number the 30th Lucas number.
CYCLE, LUCAS = [[-vertex, -(vertex % 30 + 1)] for vertex in range(1, 31)], 1_860_498


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    with _run._local_client(workers=2) as client:
        yield client


def records(journal: Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in journal.read_text().splitlines()[1:]]


def settled(journal: Path) -> list[list[int]]:
    return sorted(record["cube"] for record in records(journal) if not record["parts"])


def test_every_job_agrees_with_brute_force(client: Client) -> None:
    generator, options = random.Random(1), {"client": client, "parts": 3, "variables": VARIABLES}
    for _ in range(6):
        clauses, soft = random_clauses(generator), random_clauses(generator, 20)
        expected, weights = models(clauses), [generator.choice([0, 1, 2, 2**64 - 1]) for _ in soft]
        assert krom.distributed.count(clauses, **options) == len(expected)
        shown = {tuple(model[:3]) for model in expected}
        total = krom.distributed.count(clauses, show=[1, 2, 3], weights={1: "1/3", -1: -2}, **options)
        assert (total, type(total)) == (sum(Fraction(1, 3) if 1 in each else -2 for each in shown), Fraction)
        assert krom.distributed.solve(clauses, **options) in (expected or [None])
        costs = [sum(weight for weight, it in zip(weights, soft, strict=True) if not holds(it, m)) for m in expected]
        best = krom.distributed.maxsat(soft, weights=weights, hard=clauses, **options)
        assert (best and (best.cost, best.lower_bound)) == ((min(costs),) * 2 if costs else None)
    assert krom.distributed.solve(pigeonhole(4), client=client, parts=3) is None


def test_each_large_formula_reaches_its_own_parts(client: Client) -> None:
    for seed in range(2):
        generator = random.Random(seed)
        clauses = [[-generator.randint(1, 30_000), generator.randint(1, 30_000)] for _ in range(30_000)]
        model = krom.distributed.solve(clauses, client=client, parts=2)
        assert model is not None
        assert not any(map(set(model).isdisjoint, clauses))


def test_files_are_read_as_by_the_plain_functions(client: Client) -> None:
    path = "examples/sprinkler.cnf"
    assert krom.distributed.count(path, assume=["Wet"], client=client) == Fraction(7, 15)
    assert krom.distributed.maxsat("examples/seating.wcnf", client=client) == krom.maxsat("examples/seating.wcnf")


def test_a_killed_workers_parts_are_run_again_and_added_once(client: Client, tmp_path: Path) -> None:
    class KillAtSecondPart(WorkerPlugin):
        """Only the first worker to get that far dies, and it has by then given one answer."""

        def __init__(self, marker: Path) -> None:
            self.marker, self.started = marker, 0

        def transition(self, key: object, start: str, finish: str, **_: object) -> None:
            self.started += finish == "executing"
            if finish == "executing" and self.started == 2:
                try:
                    self.marker.symlink_to(str(os.getpid()))
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    before, journal = set(client.run(os.getpid).values()), tmp_path / "journal"
    client.register_plugin(KillAtSecondPart(tmp_path / "killed"), name="kill")
    assert krom.distributed.count(CYCLE, client=client, parts=12, journal=journal) == LUCAS
    client.wait_for_workers(2)
    client.unregister_worker_plugin("kill")
    assert before - set(client.run(os.getpid).values()) == {int(os.readlink(tmp_path / "killed"))}
    assert settled(journal) == sorted(records(journal)[0]["parts"])


def test_the_parts_on_a_worker_share_its_memory() -> None:
    """CaDiCaL takes over 300 MB for each part: one would just fit, and four would have the worker killed."""
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        LocalCluster(n_workers=1, threads_per_worker=4, memory_limit="600MB", **local) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        before, orders = client.run(os.getpid), _part.Orders("solve", "notice", float("inf"), {"threads": 1})
        client.set_metadata("notice", "")
        packed, cubes = gzip.compress(b"p cnf 2000000 1\n1 2 2000000 0\n"), [(3,), (4,), (5,), (6,)]
        for part in client.map(_part.run_part, cubes, [_part.MAX_MEMORY_CUTS + 1] * 4, orders=orders, packed=packed):
            assert isinstance(part.exception(), krom.MemoryLimitError)
        assert krom.distributed.count(CYCLE, client=client, parts=8) == LUCAS
        assert client.run(os.getpid) == before


def test_an_interrupted_job_resumes_from_its_journal(client: Client, tmp_path: Path) -> None:
    def interrupt(progress: krom.Progress) -> None:
        if progress.fraction == 5 / 12:
            raise KeyboardInterrupt

    journal = tmp_path / "journal"
    with pytest.raises(KeyboardInterrupt):
        krom.distributed.count(CYCLE, client=client, parts=12, journal=journal, progress=interrupt)
    assert len(settled(journal)) == 5
    kept = journal.read_text() + journal.read_text().splitlines(keepends=True)[-1]
    journal.write_text(kept + '{"cube":[1,-')
    assert krom.distributed.count(CYCLE, client=client, parts=7, journal=journal) == LUCAS
    # The repeated line stays, the torn one has gone, and only the other seven parts were run.
    assert journal.read_text().startswith(kept)
    assert len(settled(journal)) == 13


def test_a_journal_of_version_1_resumes(client: Client, tmp_path: Path) -> None:
    """The fixtures must never be written again: they stand for the journals that users have on disk."""
    journals = Path(shutil.copytree(FIXTURES, tmp_path / "journals"))
    total = krom.distributed.count("examples/sprinkler.cnf", client=client, journal=journals / "count-1.jsonl")
    best = krom.distributed.maxsat("examples/seating.wcnf", client=client, journal=journals / "maxsat-1.jsonl")
    assert (total, best and (best.cost, best.is_optimal)) == (krom.count("examples/sprinkler.cnf"), (3, True))


def test_a_file_that_is_not_the_jobs_journal_is_refused_and_left_alone(client: Client, tmp_path: Path) -> None:
    journal = tmp_path / "journal"
    journal.write_text('{"krom_jour')
    assert krom.distributed.solve(CYCLE, client=client, journal=journal, parts=1)
    text = journal.read_text()
    for function, clauses, content, message in [
        (krom.distributed.solve, CYCLE[1:], text, "another job"),
        (krom.distributed.count, CYCLE, text, "another job"),
        (krom.distributed.solve, CYCLE, text.replace('journal":1', 'journal":2'), "version 1, not 2"),
        (krom.distributed.solve, CYCLE, "notes with no line end", "expected a journal"),
        (krom.distributed.solve, CYCLE, text.replace('"parts"', "parts", 1), ":2:1: expected a part's outcome"),
        (krom.distributed.solve, CYCLE, text.replace("-", ""), ":3:1: .*breaks a clause"),
    ]:
        journal.write_text(content)
        with pytest.raises(krom.InputError, match=message):
            function(clauses, client=client, journal=journal)
        assert journal.read_text() == content


def test_a_count_of_any_length_goes_through_the_journal(client: Client, tmp_path: Path) -> None:
    for _ in range(2):
        total = krom.distributed.count([[1, 2]], variables=20_000, client=client, parts=2, journal=tmp_path / "journal")
        assert total == 3 << 19_998


def test_parts_that_outlast_their_time_are_cut_again(client: Client, tmp_path: Path) -> None:
    cells, journal = range(1, 65), tmp_path / "journal"
    grid = [[-cell, -cell - 1] for cell in cells if cell % 8] + [[-cell, -cell - 8] for cell in cells[:-8]]
    assert krom.distributed.count(grid, client=client, parts=2, patience=0, journal=journal) == 660_647_962_955
    assert len(settled(journal)) >= 2 * _part.GROWTH
    best = krom.distributed.maxsat([*CYCLE, *([vertex] for vertex in range(1, 31))], client=client, parts=2, patience=0)
    assert best and (best.cost, best.is_optimal) == (15, True)


def test_a_part_that_cannot_beat_the_best_model_stops(client: Client) -> None:
    """Without its last variable the formula is a pigeonhole that no part could finish, and costs at least 1."""
    hard = pigeonhole()
    escape = max(map(max, hard)) + 1
    whole = krom._native.WeightedFormula([[escape], *([*clause, escape] for clause in hard)], None, [], 0)
    packed = gzip.compress(krom._native.portable(whole, krom._job.start({}))[1])
    client.set_metadata("notice", "1")
    orders = _part.Orders("maxsat", "notice", float("inf"), {"threads": 1})
    outcome = client.submit(_part.run_part, (-escape,), 1, orders=orders, packed=packed).result()
    assert outcome.parts == () and outcome.lower_bound in (1, 2)


def test_a_time_limit_raises_and_frees_the_workers(client: Client) -> None:
    with pytest.raises(krom.TimeLimitError):
        krom.distributed.solve(pigeonhole(), client=client, parts=1, patience=float("inf"), time_limit=1)
    for worker in client.nthreads():
        assert client.submit(abs, -1, workers=[worker], pure=False).result() == 1


def test_an_open_part_keeps_the_best_model_unproved() -> None:
    tally = _tally.Tally("maxsat", krom._native.WeightedFormula([[1], [-1]], [3, 5], [], 0))
    tally.add(_part.Outcome((), parts=((1,), (-1,)), lower_bound=2))
    tally.add(_part.Outcome((-1,), model=[-1], lower_bound=3))
    assert (tally.is_done(), tally.repair()) == (False, krom.Repair(3, 2, [-1], [krom.Culprit(1, None, 3, [1])]))


@pytest.mark.parametrize("options", [{"parts": 0}, {"patience": -1}, {"workers": 2}, {"threads": 0}])
def test_bad_options_are_refused(client: Client, options: dict[str, Any]) -> None:
    with pytest.raises(krom.ArgumentError):
        krom.distributed.count(CYCLE, client=client, **options)


def test_the_local_cluster_listens_on_loopback_alone(client: Client) -> None:
    processes = [psutil.Process(), *map(psutil.Process, client.run(os.getpid).values())]
    sockets = [socket for process in processes for socket in process.net_connections() if socket.status == "LISTEN"]
    assert {socket.laddr.ip for socket in sockets} == {"127.0.0.1"}


def test_with_no_client_a_local_cluster_is_started() -> None:
    code = "import krom.distributed; print(krom.distributed.count([[1, 2], [-1, 3]], workers=1))"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert (run.stdout, run.stderr) == ("4\n", "")
