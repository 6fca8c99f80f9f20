"""The options that every call takes."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypedDict

from . import _allocator, _native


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
    seed: int
    """Seeds the heuristics and samples. It never changes a count or a cost."""
    strict: bool
    """Refuse a file that departs from its format."""
    format: str | None
    """The file's format, by the command's names. By default it is told from the content."""
    progress: Callable[[Progress], object] | None
    """Called on the caller's thread about 20 times a second. An exception from it stops the job."""


def start(options: Options, engine: str | _native.Study = "auto") -> _native.Job:
    """One call's settings. Its time runs from now."""
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {name!r}")
    _allocator.share_arenas_if_cramped()
    memory_limit, progress = options.get("memory_limit"), options.get("progress")
    settings = {
        **dict.fromkeys(Options.__optional_keys__),
        "seed": 0,
        "strict": False,
        **options,
        "memory_limit": None if memory_limit is None else str(memory_limit),
        "progress": None if progress is None else lambda *fields: progress(Progress(*fields)),
    }
    if isinstance(engine, _native.Study):
        return _native.Job(settings, engine)
    return _native.Job(settings, None if engine == "auto" else _native.Study(engine))
