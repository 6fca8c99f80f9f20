"""The client's side of a run. Dask places the parts on workers, and runs a lost worker's parts again."""

import gzip
import math
import os
import queue
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import cast

from distributed import Client, Future, LocalCluster

from .. import _inputs, _job, _native
from ..errors import ArgumentError, InternalError, TimeLimitError
from ._journal import Journal
from ._part import Command, Cube, Orders, Outcome, Whole, run_part
from ._tally import Tally

#: More parts even out the workers' loads, and add to the total work.
PARTS_PER_THREAD = 4
#: For a cluster whose workers have yet to come.
MIN_THREADS = 2
PATIENCE_SECONDS = 60.0
POLL_SECONDS = 0.05


class Options(_job.Options, total=False):
    """Those of `krom.Options`, of which `threads` (by default 1) and `memory_limit` are for each part, and these."""

    client: Client | None
    """By default, a cluster of local processes on loopback is started for the call."""
    workers: int | None
    """The size of that local cluster. By default, one for each core."""
    parts: int | None
    """How many parts to start with. By default, four for each of the cluster's threads, or more if those are uneven."""
    patience: float
    """Seconds after which a part is cut again. By default 60, and four times as long after each cut."""
    journal: str | os.PathLike[str] | None
    """A file that records each part's outcome. The same call with the same file resumes from it."""


class Run:
    """One call. Its time runs from when it is made."""

    def __init__(self, options: Options) -> None:
        own = Options.__optional_keys__ - _job.Options.__optional_keys__
        self.common = cast(_job.Options, {name: value for name, value in options.items() if name not in own})
        self.options, self.job = options, _job.start(self.common)
        limit = options.get("time_limit")
        self.deadline = math.inf if limit is None else time.monotonic() + limit
        self.patience = options.get("patience", PATIENCE_SECONDS)
        if not self.patience >= 0:
            raise ArgumentError(f"patience: expected a number of seconds, found {self.patience!r}")
        for name, number in [("parts", options.get("parts")), ("workers", options.get("workers"))]:
            if number is not None and _inputs.natural(name, number, bits=20) == 0:
                raise ArgumentError(f"{name}: expected at least 1")
        if options.get("client") is not None and options.get("workers") is not None:
            raise ArgumentError("workers is the size of the local cluster, so it does not go with a client")
        self.journal: Journal | None = None

    def finish(self, command: Command, whole: Whole) -> Tally:
        """The tally once the job is done, or at the time limit if it has a model."""
        (name, text), tally = _native.portable(whole, self.job), Tally(command, whole)
        with ExitStack() as stack:
            if (path := self.options.get("journal")) is not None:
                self.journal = Journal(stack.enter_context(open(path, "a+b")), name, tally)
            if not tally.is_done():
                client = self.options.get("client") or stack.enter_context(_local_client(self.options.get("workers")))
                self._cut(client, tally)
                self._gather(client, tally, gzip.compress(text, compresslevel=1))
        bound = tally.lower_bound()
        if tally.best is None and tally.open:
            raise TimeLimitError("time limit reached", bound if command == "maxsat" else None)
        if tally.best is None and bound is not None:
            raise InternalError("a part gave way to a model that is not on record")
        return tally

    def _add(self, tally: Tally, outcome: Outcome) -> None:
        if (news := tally.add(outcome)) is not None and self.journal is not None:
            self.journal.record(news)

    def _cut(self, client: Client, tally: Tally) -> None:
        """Makes the first parts, unless the journal had them."""
        if any(part.cuts == 0 for part in tally.open.values()):
            asked = self.options.get("parts")
            parts = asked or PARTS_PER_THREAD * max(MIN_THREADS, sum(client.nthreads().values()))
            cubes = _native.cubes(tally.whole, parts, asked is None, self.job)
            self._add(tally, Outcome((), parts=tuple(map(tuple, cubes))))

    def _gather(self, client: Client, tally: Tally, packed: bytes) -> None:
        options: _job.Options = {
            "threads": self.common.get("threads") or 1,
            "memory_limit": self.common.get("memory_limit"),
            "seed": self.common.get("seed", 0),
        }
        orders = Orders(tally.command, f"krom-{uuid.uuid4().hex}", self.patience, options)
        # Given to `map`, a large formula would become a task of its own, with the same key in every run.
        run = partial(run_part, orders=orders, packed=packed)
        running: set[Future[Outcome]] = set()
        finished: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()

        def submit(cubes: Iterable[Cube]) -> None:
            cubes = list(cubes)
            cuts = [tally.open[cube].cuts for cube in cubes]
            for future in client.map(run, cubes, cuts, pure=False):
                running.add(future)
                future.add_done_callback(finished.put)

        def post() -> None:
            client.set_metadata(orders.notice, "" if tally.best is None else str(tally.best.cost))

        try:
            post()
            submit(tally.open)
            while not tally.is_done() and (seconds := self.deadline - time.monotonic()) > 0:
                try:
                    future = finished.get(timeout=min(POLL_SECONDS, seconds))
                except queue.Empty:
                    self._report(tally)
                    continue
                try:
                    # This waits if the worker has been lost since, with the result.
                    outcome, best = future.result(timeout=seconds if math.isfinite(seconds) else None), tally.best
                except TimeoutError:
                    if time.monotonic() < self.deadline:
                        raise
                    break
                running.remove(future)
                self._add(tally, outcome)
                if tally.best is not best:
                    post()
                if outcome.parts:
                    submit(outcome.parts)
                self._report(tally)
        finally:
            # A cluster that has gone must not hide the reason.
            if client.status == "running":
                with suppress(OSError):
                    client.cancel(list(running))
                    client.set_metadata(orders.notice, None)

    def _report(self, tally: Tally) -> None:
        if (progress := self.common.get("progress")) is not None:
            fraction, best = tally.settled / (tally.settled + len(tally.open)), tally.repair()
            bounds = (best.lower_bound, best.cost) if best and tally.command == "maxsat" else (None, None)
            progress(_job.Progress("running parts", fraction, *bounds))


@contextmanager
def _local_client(workers: int | None) -> Iterator[Client]:
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        # The scheduler serves its health over HTTP even without a dashboard.
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client
