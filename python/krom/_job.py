"""The options that every call takes."""

import functools
import os
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from fractions import Fraction
from typing import IO, Any, NamedTuple, ParamSpec, TypedDict, TypeVar

from . import _inputs, _native
from .errors import Error

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")
# Where the next job that starts may put an interrupt aside, so that its answer can take shape first.
_HELD: ContextVar[list[KeyboardInterrupt] | None] = ContextVar("held", default=None)
#: Where a certificate goes. The formula that it refers to goes beside it, with `.wcnf` or `.cnf` added.
Proof = str | os.PathLike[str] | None


class Progress(NamedTuple):
    """What a running job is doing. The bounds are on the optimum, or on the count."""

    stage: str
    fraction: float | None
    lower_bound: int | Fraction | None
    upper_bound: int | Fraction | None


class Options(TypedDict, total=False):
    """The keyword arguments that every call takes."""

    time_limit: float | None
    """Seconds, from the start of the call."""
    memory_limit: int | str | None
    """How far the process may grow: bytes, or a size such as "2G". By default, three quarters of what there is."""
    threads: int | None
    """By default, all cores."""
    seed: int | None
    """Seeds the heuristics and samples; by default it is 0. It never changes a count or a cost."""
    strict: bool
    """Refuse a file that departs from its format."""
    format: str | None
    """The file's format, by the command's names. By default it is told from the content."""
    no_abstract: bool
    """Leave a feature model's abstract features out, so that products which differ only in them count as one."""
    evidence: str | os.PathLike[str] | IO[Any] | Mapping[Any, object] | None
    """A network's observed states: a mapping from names to states, or a file as for the command's `--evidence`."""
    top: str | None
    """The gate to take as a fault tree's top event."""
    mission_time: _inputs.Number | None
    """For a fault tree's laws of failure, in the unit of their rates."""
    progress: Callable[[Progress], object] | None
    """Called on the caller's thread about 20 times a second. An exception from it stops the job."""


def start(
    options: Options, engine: str | _native.Study = "auto", proof: Proof = None, kind: type = Options
) -> _native.Job:
    """One call's settings, of which this `kind` has the names. Its time runs from now."""
    for name in options.keys() - kind.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    memory_limit, progress = options.get("memory_limit"), options.get("progress")
    settings = {
        **dict.fromkeys(Options.__optional_keys__),
        **options,
        "seed": 0 if options.get("seed") is None else options["seed"],
        "strict": options.get("strict", False),
        "memory_limit": None if memory_limit is None else str(memory_limit),
        "progress": None if progress is None else lambda *fields: progress(Progress(*fields)),
        "evidence": _inputs.evidence(options.get("evidence")),
        "proof": None if proof is None else os.fspath(proof),
        "held": _HELD.get(),
    }
    _HELD.set(None)
    if isinstance(engine, _native.Study):
        return _native.Job(settings, engine)
    return _native.Job(settings, None if engine == "auto" else _native.Study(engine))


def keeps_best(optimise: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """Gives a `KeyboardInterrupt` from `optimise` the attribute `best`: its answer so far, or `None`."""

    @functools.wraps(optimise)
    def kept(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Answer:
        held: list[KeyboardInterrupt] = []
        token, best = _HELD.set(held), None
        try:
            best = optimise(*arguments, **keywords)
            if not held:
                return best
        except KeyboardInterrupt as interrupt:
            vars(interrupt).setdefault("best", None)
            raise
        except Error:
            # A later step has met the cancelled budget.
            if not held:
                raise
        finally:
            _HELD.reset(token)
        vars(held[0])["best"] = best
        raise held[0]

    return kept
