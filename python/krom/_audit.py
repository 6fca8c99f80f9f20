"""Experiments on the papers' claims."""

from dataclasses import dataclass, field
from typing import Unpack

from . import _inputs, _native
from ._inputs import File
from ._job import Options, start


@dataclass(frozen=True)
class Finding:
    """One claim and how it fared.

    `verdict` is "held in these tests", "refuted", "not settled at these sizes", "misprint", "figure not reproduced" or
    "fails on another reading". `witness` is the DIMACS text of a formula on which the claim fails.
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
class Summary:
    """How a paper's central claim fared. `claims` has the ids of the findings that decide it."""

    paper: str
    central_claim: str
    verdict: str
    evidence: str
    claims: list[str]


@dataclass(frozen=True)
class Audit:
    """The findings by their id, one self-contained page with them and their growth curves, and a summary by paper."""

    findings: dict[str, Finding]
    html: str = field(repr=False)
    papers: dict[str, Summary] = field(default_factory=dict)


def audit(paper: str | None = None, *, deep: bool = False, search: float = 0, **options: Unpack[Options]) -> Audit:
    """Tests the claims of one paper, of an engine's papers, or of all. It writes no file.

    `deep` runs the long experiments too, and `search` is the seconds to spend on new counterexamples. A claim whose
    experiment a limit cuts short is not settled.
    """
    findings, html, summaries = _native.audit(paper, deep, search, start(options))
    papers = {summary["paper"]: Summary(**summary) for summary in summaries}
    return Audit({finding["id"]: Finding(**finding) for finding in findings}, html, papers)


def rerun(witness: File, **options: Unpack[Options]) -> Finding:
    """Checks a witness file against the claim that it names."""
    job = start(options)
    return Finding(**_native.rerun(_native.Formula.read(_inputs.required_source(witness), None, job), job))
