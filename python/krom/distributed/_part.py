"""What a worker does with one part."""

import gzip
import math
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Literal, TypeAlias

import distributed

from .. import _job, _native
from ..errors import LimitError, MemoryLimitError

Command: TypeAlias = Literal["count", "solve", "maxsat"]
Cube: TypeAlias = tuple[int, ...]
Whole: TypeAlias = _native.Formula | _native.WeightedFormula

#: A part that outlasts its time is cut into this many or more, each with this many times as long.
GROWTH = 4
#: The least time for a part that has been cut again.
MIN_SECONDS = 1.0
#: A part that does not fit after this many cuts is not expected to after more.
MAX_MEMORY_CUTS = 4
#: Parts stop when their worker holds this much of its memory. Dask pauses it at 80%, and kills it at 95%.
MEMORY_SHARE = 0.7
#: The same for reading and cutting, which must get through while the other parts are at their limit.
CUTTING_SHARE = 0.85
#: What the parts get between them on a worker that is full already.
MIN_MEMORY_SHARE = 0.1
#: The least `memory_limit` that a job takes.
MIN_MEMORY_BYTES = 1 << 20
POLL_SECONDS = 0.5


@dataclass(frozen=True)
class Outcome:
    """Facts about the models in which `cube` holds. They stay true however often the part is run."""

    cube: Cube
    #: If it is not settled: cubes that exclude each other and cover its models.
    parts: tuple[Cube, ...] = ()
    count: int | Fraction | None = None
    model: list[int] | None = None
    #: No model costs less. For a settled part of a solve or an optimisation, `None` says that there is no model.
    lower_bound: int | None = None


@dataclass(frozen=True)
class Orders:
    """What all the parts of a run share."""

    command: Command
    #: The key of the scheduler's metadata that holds the cost to beat, or nothing once the run is over.
    notice: str
    patience: float
    options: _job.Options


class _NotNeededError(Exception):
    """The part cannot beat the best model, by `lower_bound`; or that is `None`, and the run is over."""

    def __init__(self, lower_bound: int | None) -> None:
        self.lower_bound = lower_bound


def run_part(cube: Cube, cuts: int, *, orders: Orders, packed: bytes) -> Outcome:
    """Settles a part that has been through `cuts` cuts, or else cuts it again."""
    formula = _restricted(orders.command, packed, cube, _job.start(_within(CUTTING_SHARE, orders.options)))
    seconds = orders.patience if cuts == 1 else max(MIN_SECONDS, orders.patience * GROWTH ** (cuts - 1))
    deadline = time.monotonic() + seconds
    watch = _Watch(orders)
    try:
        job = _job.start({**_within(MEMORY_SHARE, orders.options), "time_limit": seconds, "progress": watch})
        if orders.options.get("memory_limit") is None and (portion := _portion(orders.notice)):
            job = job.with_portion(portion)
        watch.job = job
        if orders.command == "maxsat":
            watch.poll()
        outcome, is_settled = _attempt(orders.command, formula, cube, job)
    except _NotNeededError as stop:
        return Outcome(cube, parts=(cube,) if stop.lower_bound is None else (), lower_bound=stop.lower_bound)
    except LimitError as limit:
        bound = None if orders.command == "count" else int(limit.lower_bound or 0)
        outcome, is_settled = Outcome(cube, lower_bound=bound), False
    finally:
        # The job holds its watch, and the collector cannot see into the job.
        watch.job = None
    if is_settled or (outcome.lower_bound or 0) >= watch.cost_to_beat:
        return outcome
    if cuts > MAX_MEMORY_CUTS and time.monotonic() < deadline:
        raise MemoryLimitError("memory limit reached")
    parts = _native.cubes(formula, GROWTH, True, _job.start(_within(CUTTING_SHARE, orders.options)))
    return replace(outcome, parts=tuple((*cube, *part) for part in parts))


def _free(share: float) -> int:
    """How far this worker may grow until it holds `share` of its memory; zero if it has no limit."""
    worker = distributed.get_worker()
    limit = worker.memory_manager.memory_limit or 0
    least = MIN_MEMORY_SHARE * limit / worker.state.nthreads
    return int(max(share * limit - worker.monitor.get_process_memory(), least))


def _within(share: float, options: _job.Options) -> _job.Options:
    """A memory limit is on the growth of the whole process, so the parts on a worker all stop at the same size."""
    if options.get("memory_limit") is None and (free := _free(share)):
        return {**options, "memory_limit": max(free, MIN_MEMORY_BYTES)}
    return options


@lru_cache
def _portion(run: str) -> int:
    """One thread's share of what was free when `run` came to this worker, before its parts took any."""
    threads: int = distributed.get_worker().state.nthreads
    return _free(MEMORY_SHARE) // threads


def _restricted(command: Command, packed: bytes, cube: Cube, job: _native.Job) -> Whole:
    if command == "maxsat":
        units = "".join(f"h {literal} 0\n" for literal in cube).encode()
        return _native.WeightedFormula.read(("part.wcnf", gzip.decompress(packed) + units), job)
    formula = _native.Formula.read(("part.cnf", packed), None, job)
    for literal in cube:
        formula.add_clause([literal])
    return formula


def _attempt(command: Command, formula: Whole, cube: Cube, job: _native.Job) -> tuple[Outcome, bool]:
    """What was found, and whether that settles the part."""
    if isinstance(formula, _native.WeightedFormula):
        if (found := formula.maxsat(None, job)) is None:
            return Outcome(cube), True
        cost, lower_bound, best, _ = found
        return Outcome(cube, model=best, lower_bound=lower_bound), cost == lower_bound
    if command == "count":
        return Outcome(cube, count=formula.count(job.without_count_bounds())), True
    model = formula.solve(job)
    return Outcome(cube, model=model, lower_bound=None if model is None else 0), True


class _Watch:
    """A progress callback that hands a part the best cost to prune by, and stops it once it is not needed."""

    def __init__(self, orders: Orders) -> None:
        self.notice = orders.notice
        self.cost_to_beat: float = math.inf
        self.job: _native.Job | None = None
        self.next_poll = time.monotonic() + POLL_SECONDS

    def poll(self) -> None:
        # A part is worth finishing while the scheduler is slow to answer.
        with suppress(OSError):
            notice = distributed.get_client().get_metadata(self.notice, None)
            if notice is None:
                raise _NotNeededError(None)
            if notice and self.job is not None:
                self.cost_to_beat = int(notice)
                self.job.hear_of_cost(int(notice))
        self.next_poll = time.monotonic() + POLL_SECONDS

    def __call__(self, progress: _job.Progress) -> None:
        if time.monotonic() >= self.next_poll:
            self.poll()
        if (lower_bound := int(progress.lower_bound or 0)) >= self.cost_to_beat:
            raise _NotNeededError(lower_bound)
