//! What `krom check` reads: solvers' answers as text or JSON, circuits, and LRAT proofs as text or binary.

#![no_main]

use krom::{Checked, Reader};
use krom_fuzz::{Case, answered, budget};

/// Each with the number of models of its hard clauses. The first is one clause short of the second.
const PROBLEMS: [(&str, usize); 3] = [
    ("p cnf 3 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 3 0\n", 1),
    ("p cnf 3 5\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 3 0\n-3 0\n", 0),
    ("h 1 2 0\n3 -1 0\n5 -2 3 0\n", 6),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut case, budget) = (Case::new(bytes), budget());
    let (problem, models) = case.choose(&PROBLEMS);
    let problem = || Reader::new(problem.as_bytes(), "problem");
    let as_answer = case.read(&[], |answer| krom::check(problem(), Some(answer), None, &budget));
    let as_proof = answered(krom::check(problem(), None, Some(Reader::new(case.bytes, "in")), &budget));
    for checked in as_answer.into_iter().chain(as_proof.map(|parsed| parsed.problem)) {
        match checked {
            Checked::Refutation => assert_eq!(models, 0),
            Checked::Model => assert!(models > 0),
            Checked::Cost { cost, .. } => assert!(models > 0 || cost > 0),
            Checked::Circuit { count, .. } => assert_eq!(count.to_string(), models.to_string()),
            _ => {}
        }
    }
});
