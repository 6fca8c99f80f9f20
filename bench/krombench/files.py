"""Reads a user's files for the peers, which take lists of clauses."""

import bz2
import gzip
import lzma
from collections.abc import Callable
from pathlib import Path

from .families import Cnf, exclusions

UNPACKERS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": gzip.decompress,
    ".bz2": bz2.decompress,
    ".xz": lzma.decompress,
}
FORMULAS = {".cnf", ".dimacs"}
GRAPHS = {".col", ".clq", ".gr", ".mis"}


def extension(path: Path) -> str:
    return (path.with_suffix("") if path.suffix in UNPACKERS else path).suffix.lower()


def read_text(path: Path) -> str:
    return UNPACKERS.get(path.suffix, bytes)(path.read_bytes()).decode("utf-8-sig", errors="replace")


def read(path: Path) -> Cnf:
    """A well-formed DIMACS formula, or the independent sets of a DIMACS or PACE graph."""
    lines = (line.split() for line in read_text(path).split("\n%")[0].splitlines())
    header, *rows = (words for words in lines if words and words[0][0] not in "cwn")
    variables = int(header[2])
    if extension(path) in GRAPHS:
        cnf = exclusions(variables, ((int(row[-2]), int(row[-1])) for row in rows))
    else:
        literals = [int(word) for row in rows for word in row]
        ends = [index for index, literal in enumerate(literals) if literal == 0]
        cnf = Cnf(variables, [tuple(literals[after + 1 : end]) for after, end in zip([-1, *ends], ends, strict=False)])
    # Not every peer takes a repeated literal or a tautology.
    sets = (set(clause) for clause in cnf.clauses)
    return Cnf(variables, [tuple(sorted(each)) for each in sets if len({abs(x) for x in each}) == len(each)])
