"""Easy inputs must stay easy: the time and memory of each job at some size, and at ten times that."""

import random
from collections.abc import Callable
from functools import partial

from . import cases, optimising, solvers
from .bench import Bench, header, row
from .families import FAMILIES, Cnf, generate
from .measure import Run, run

#: Takes a seed and a number of variables, and gives a file's extension and text.
Maker = Callable[[int, int], tuple[str, str]]

#: The exit codes of an answer.
ANSWERED = {0, 10, 20}


def clauses(family: Callable[..., Cnf], seed: int, size: int) -> tuple[str, str]:
    return "cnf", generate(seed, family, [size]).dimacs()


def implications(_: random.Random, size: int) -> Cnf:
    return Cnf(size, [(-variable, variable + 1) for variable in range(1, size)])


def xors(length: int, step: int, is_cycle: bool, seed: int, size: int) -> tuple[str, str]:
    """Each line has `length` variables in a row, and starts `step` after the last. Then all are shuffled."""
    starts = range(0, size if is_cycle else size - length + 1, step)
    system = Cnf(size, [tuple((start + place) % size + 1 for place in range(length)) for start in starts])
    first, *lines = generate(seed, lambda _: system, []).dimacs().splitlines()
    return "cnf", "".join([f"{first}\n", *(f"x{line}\n" for line in lines)])


def groups(kind: str, count: int, _seed: int, size: int) -> tuple[str, str]:
    """A feature model of `count` large groups, each under an optional feature."""
    lines = ["features", "\tRoot", "\t\toptional"]
    for group in range(count):
        members = (f"\t\t\t\t\tF{group}_{member}" for member in range(size // count))
        lines += [f"\t\t\tG{group}", f"\t\t\t\t{kind}", *members]
    return "uvl", "\n".join(lines) + "\n"


INPUTS: dict[str, Maker] = {
    "path": partial(clauses, FAMILIES["path"]),
    "tree": partial(clauses, FAMILIES["tree"]),
    "implications": partial(clauses, implications),
    "XOR chain": partial(xors, 3, 2, False),
    "XOR band": partial(xors, 5, 1, True),
    "alternative": partial(groups, "alternative", 1),
    "20 alternatives": partial(groups, "alternative", 20),
    "or-group": partial(groups, "or", 1),
    "20 or-groups": partial(groups, "or", 20),
}
#: Each with its input and its smaller size.
JOBS = [
    ("solve", "XOR chain", 10_000),
    ("count", "XOR chain", 10_000),
    ("count", "XOR band", 10_000),
    ("query backbone", "alternative", 4_000),
    ("query backbone", "20 alternatives", 10_000),
    ("query sample", "or-group", 8_000),
    ("query sample", "20 or-groups", 10_000),
    ("query atomic-sets", "implications", 8_000),
    ("count --proof", "path", 20_000),
    ("count --proof", "tree", 20_000),
]
COUNTS = [("path", 1_000_000), ("tree", 1_000_000)]
ALMOST = 100_000


def suite(bench: Bench) -> None:
    header("job", "input", "n", "s", "s at 10n", "ratio", "MB", "MB at 10n", "ratio")
    for job, name, size in JOBS:
        add(job, name, size, partial(measured, bench, job, INPUTS[name]))
    for name, size in COUNTS:
        add("count", name, size, partial(counted, bench, name))
    add("maxsat", "almost", ALMOST, partial(optimised, bench))


def add(job: str, name: str, size: int, measure: Callable[[int], Run | None]) -> None:
    runs = [measure(size), measure(10 * size)]
    seconds = compared([each.cpu_seconds if each else None for each in runs], 3)
    megabytes = compared([each.peak_megabytes if each else None for each in runs], 0)
    row(f"`{job}`", name, f"{size:,}", *seconds, *megabytes)


def compared(figures: list[float | None], decimals: int) -> list[str]:
    small, large = figures
    cells = ["-" if figure is None else f"{figure:.{decimals}f}" for figure in figures]
    return [*cells, f"{large / small:.1f}" if small and large else "-"]


def measured(bench: Bench, job: str, make: Maker, size: int) -> Run | None:
    extension, text = make(bench.seed, size)
    path, proof = bench.scratch / f"growing.{extension}", bench.scratch / "proof"
    path.write_text(text)
    command, *words = job.split()
    target = [proof] if "--proof" in words else []
    result = run([bench.binary, command, path, *words, *target, "--threads", "1"], bench.limit, keep_output=False)
    proof.unlink(missing_ok=True)
    return result if result.exit_code in ANSWERED else None


def counted(bench: Bench, family: str, size: int) -> Run | None:
    """These are so large that another process makes them."""
    [(_, path)] = bench.generated([f"{family} {size}"])
    result = solvers.krom(bench.binary, "count", path, bench.limit)
    return result.run if result else None


def optimised(bench: Bench, size: int) -> Run | None:
    name = f"almost {size} {4 * size} 100"
    result = optimising.krom(bench, name, cases.generated(bench.scratch, bench.seed, name))
    return result.run if result else None
