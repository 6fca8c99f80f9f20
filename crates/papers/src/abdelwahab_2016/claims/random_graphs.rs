//! Lemma 13 against the law of random graphs, which holds under every reading of both papers.
//!
//! The proof is in `docs/reference/papers/abdelwahab-2016.md`. Of a procedure it asks only that each child be an
//! instantiation of its parent, in any order and names. Its constants bite only on millions of vertices, so the audit
//! checks just that premise, on one small graph.

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Formula;

use super::{BOUND, OWN_ALIGN};
use crate::abdelwahab_2018::claims::examples::parsed;
use crate::abdelwahab_2018::engine::Procedure::{Fgpra, Gspra};
use crate::abdelwahab_2018::engine::rules::{
    ALIGN_2016, AS_2016, EARLY_STOP, ERASING_ALIGN, LAST_CLAUSE, SHORTEST_CLAUSE, SIGNED_RPC,
};
use crate::abdelwahab_2018::engine::{Method, Procedure, inspection, resolve};
use crate::audit::lab::{Claim, Role};
use crate::{Reading, Run};

/// One draw of G(16, 1/4). The printed Aligns are too slow for a much larger one.
const GRAPH: &str = "{0,1}{0,9}{0,10}{0,14}{1,3}{1,6}{1,7}{1,11}{1,13}{1,14}{2,4}{2,5}{2,6}{2,9}{2,13}{3,4}{4,7}{4,8}\
    {4,11}{5,12}{5,13}{6,9}{6,15}{7,15}{9,11}{9,14}{11,14}{11,15}{12,13}";

/// Each Align, each rule for C0, and each reading of CRA+.
const PROCEDURES: &[(Procedure, &[Reading])] = &[
    (Gspra, OWN_ALIGN.readings),
    (Gspra, &[AS_2016, ALIGN_2016, SHORTEST_CLAUSE]),
    (Gspra, &[AS_2016]),
    (Gspra, &[ERASING_ALIGN]),
    (Gspra, &[]),
    (Fgpra, &[AS_2016]),
    (Fgpra, &[]),
    (Fgpra, &[SHORTEST_CLAUSE]),
    (Fgpra, &[LAST_CLAUSE]),
    (Fgpra, &[SIGNED_RPC]),
    (Fgpra, &[EARLY_STOP]),
];

pub(super) const GSPRA_BOUND: Claim = Claim {
    id: "abdelwahab-2016-gspra-bound",
    role: Role::Supporting,
    statement: "GSPRA+ makes at most 3 + 675 M^4 + 15 M^3 nodes for M clauses.",
    place: "Lemma 13",
    reading: Some("the paper's own Align, `align-2016`; the proof covers every other reading too"),
    check,
    experiment: |lab| {
        lab.test(&parsed(GRAPH))?;
        Ok(format!(
            "On the clauses of almost every random graph G(n, n^(-1/2)), a diagram whose children are instantiations \
             has at least 2^k nodes, where k is the whole part of sqrt(n) / (100 ln n). This is proved on the paper's \
             page in krom's docs. No size that can be run shows that growth; the audit checks the proof's premise \
             on one graph, for {} procedures and readings.",
            PROCEDURES.len()
        ))
    },
    candidate: None,
};

fn check(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    if formula.clauses != parsed(GRAPH).clauses {
        return BOUND.check(OWN_ALIGN, &[Gspra], formula, budget);
    }
    for &(procedure, readings) in PROCEDURES {
        let diagram = resolve(formula, Method::of(procedure), &mut Run::new(readings, budget))?;
        if let Some(fault) = inspection::false_child(&diagram, budget)? {
            return Err(Error::Internal(format!("{procedure:?} under {readings:?}: {fault}")));
        }
    }
    let failure = "in each diagram every child is an instantiation. By the proved law, the nodes of such diagrams outgrow \
                   every polynomial on larger graphs of this kind.";
    Ok(Some(failure.into()))
}
