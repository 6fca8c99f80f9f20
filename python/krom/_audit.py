"""Experiments on the papers' claims."""

from dataclasses import dataclass, field
from typing import Unpack

from . import _inputs, _native
from ._inputs import File
from ._job import Options, start


@dataclass(frozen=True)
class Finding:
    """One claim and how it fared.

    `verdict` is "held in these tests", "refuted" or "not settled at these sizes". `witness` is the DIMACS text of a
    formula that refutes the claim.
    """

    id: str
    paper: str
    claim: str
    place: str
    verdict: str
    evidence: str
    reading: str | None
    extrapolation: str | None
    witness: str | None = field(repr=False)


@dataclass(frozen=True)
class Audit:
    """The findings by their id, and one self-contained page with them and their growth curves."""

    findings: dict[str, Finding]
    html: str = field(repr=False)


def audit(paper: str | None = None, *, deep: bool = False, search: float = 0, **options: Unpack[Options]) -> Audit:
    """Tests the claims of one paper, of an engine's papers, or of all. It writes no file.

    `deep` runs the long experiments too, and `search` is the seconds to spend on new counterexamples. A claim whose
    experiment a limit cuts short is not settled.
    """
    findings, html = _native.audit(paper, deep, search, start(options))
    return Audit({finding["id"]: Finding(**finding) for finding in findings}, html)


def rerun(witness: File, **options: Unpack[Options]) -> Finding:
    """Checks a witness file against the claim that it names."""
    job = start(options)
    return Finding(**_native.rerun(_native.Formula.read(_inputs.required_source(witness), None, job), job))
