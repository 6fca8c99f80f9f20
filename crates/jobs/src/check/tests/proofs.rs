use std::io::Write;

use cadical_sys::{CaDiCal, Status};
use krom_core::base::{Budget, Error, Limit, Result};
use krom_core::formula::Formula;
use krom_core::testing::{formula, models, seeded};
use krom_formats::Reader;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::{assert_rejected, assert_unreadable};
use crate::check::{Checked, check_proof};

fn checked(formula: &Formula, proof: impl AsRef<[u8]>) -> Result<Checked> {
    check_proof(formula, Reader::new(proof.as_ref(), "proof"), &Budget::default())
}

fn formula_of(clauses: impl IntoIterator<Item = impl AsRef<[i32]>>) -> Formula {
    let mut formula = Formula::default();
    clauses.into_iter().for_each(|clause| formula.add_clause(clause.as_ref()).unwrap());
    formula
}

fn square() -> Formula {
    formula_of([[1, 2], [1, -2], [-1, 2], [-1, -2]])
}

fn pigeons(holes: i32) -> Formula {
    let sits = |pigeon: i32, hole: i32| pigeon * holes + hole;
    let mut clauses =
        Vec::from_iter((0..=holes).map(|pigeon| Vec::from_iter((1..=holes).map(|hole| sits(pigeon, hole)))));
    for (hole, pigeon) in (1..=holes).flat_map(|hole| (0..=holes).map(move |pigeon| (hole, pigeon))) {
        clauses.extend((0..pigeon).map(|other| vec![-sits(pigeon, hole), -sits(other, hole)]));
    }
    formula_of(clauses)
}

/// CaDiCaL's own proof, if it finds no model.
fn cadical_proof(formula: &Formula, is_binary: bool) -> Option<Vec<u8>> {
    let (file, mut solver) = (tempfile::NamedTempFile::new().unwrap(), CaDiCal::new());
    for (option, value) in [("quiet", 1), ("lrat", 1), ("binary", is_binary.into()), ("factor", 1), ("factordelay", 0)]
    {
        solver.set(option, value);
    }
    assert!(solver.trace_proof2(file.path().to_str().unwrap()));
    // Only when it reads a file does CaDiCaL keep the first ids for the formula's clauses.
    let input = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&input, formula.to_string()).unwrap();
    solver.read_dimacs2(input.path().to_str().unwrap(), &mut 0, 1).unwrap();
    let status = solver.solve();
    solver.close_proof_trace(false);
    (status == Status::UNSATISFIABLE).then(|| std::fs::read(file.path()).unwrap())
}

#[test]
fn cadicals_proofs_pass_with_their_extension_variables() {
    let formula = pigeons(7);
    let text = String::from_utf8(cadical_proof(&formula, false).unwrap()).unwrap();
    let literals =
        text.lines().flat_map(|line| line.split(' ').skip(1).map_while(|x| x.parse::<i32>().ok().filter(|&x| x != 0)));
    assert!(literals.max().unwrap() as usize > formula.variables && text.contains(" d "));
    assert_eq!(checked(&formula, &text).unwrap(), Checked::Refutation);

    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&cadical_proof(&formula, true).unwrap()).unwrap();
    assert_eq!(checked(&formula, packed.finish().unwrap()).unwrap(), Checked::Refutation);

    let budget = Budget::default();
    budget.cancel();
    let outcome = check_proof(&formula, Reader::new(text.as_bytes(), "proof"), &budget);
    assert!(matches!(outcome, Err(Error::Stopped(Limit::Cancelled))));
}

#[test]
fn ids_and_variables_may_be_huge_and_ids_reused() {
    let (id, variable) = (i64::MAX, i32::MAX);
    let proof = format!("7 {variable} 0 0\n{id} 1 -{variable} 0 1 2 0\n9 d 1 2 99 0\n1 0 7 {id} 3 4 0\n");
    assert_eq!(checked(&square(), proof).unwrap(), Checked::Refutation);
}

#[test]
fn a_rat_step_must_cover_every_resolvent() {
    // The clause `1` does not follow by propagation, but both of its resolvents do.
    let formula = formula_of([&[-1, 2][..], &[-1, -2], &[2, 3], &[2, -3], &[-2, 4], &[-2, -4]]);
    assert_eq!(checked(&formula, "7 1 0 -1 3 4 -2 5 6 0\n8 0 7 1 2 0\n").unwrap(), Checked::Refutation);
    assert_rejected(checked(&formula, "7 1 0 -1 3 4 0\n"), "resolvent with clause 2");
    assert_rejected(checked(&formula, "7 1 0 -1 3 4 -2 5 0\n"), "resolvent with clause 2");
    assert_rejected(checked(&formula, "7 1 0 -1 3 4 -1 3 4 0\n"), "resolvent with clause 2");
    assert_rejected(checked(&formula, "7 5 0 0\n8 -5 0 0\n9 0 7 8 0\n"), "clause 8 on line 2");
}

#[test]
fn corrupted_proofs_are_rejected() {
    for (proof, words) in [
        ("5 1 0 1 2 0\n", "without deriving the empty clause"),
        ("5 1 0 1 0\n", "no conflict"),
        ("5 0 1 2 0\n", "neither unit nor false"),
        ("5 0 0\n", "no conflict"),
        ("4 d 2 0\n5 1 0 1 2 0\n", "hint 2 names a clause that was deleted"),
        ("5 1 0 5 0\n", "never added"),
        ("4 1 0 1 2 0\n", "in use"),
    ] {
        assert_rejected(checked(&square(), proof), words);
    }
}

#[test]
fn malformed_proofs_get_located_errors() {
    for (proof, start) in [
        (&b"1 0\n0\n"[..], "proof:1:4: expected hints (an LRAT step"),
        (b"c note\n5 1 0 1 2", "proof:2:10: expected a hint"),
        (b"5 -2147483648 0 0", "proof:1:3: expected a literal"),
        (b"5 d -1 0", "proof:1:5: expected a clause id"),
        (b"a\x0a\x02\x00\x02", "proof:1:5: in binary LRAT, the last step has no end"),
        (b"d\x02\x00x", "proof:1:4: in binary LRAT, expected `a` or `d`"),
        (b"a\xff\xff\xff\xff\xff\xff\xff\xff\xff\x02", "proof:1:11: in binary LRAT, expected a number of at most"),
    ] {
        assert_unreadable(checked(&square(), proof), start);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    /// The proof is of the formula before one literal was flipped, and has a few bytes changed as well.
    #[test]
    fn a_mutated_proof_passes_only_if_there_is_no_model(
        mut formula in prop_oneof![formula(7, 3), Just(pigeons(2)), Just(square())],
        is_binary: bool,
        flipped: Index,
        changes in vec(any::<(Index, Index)>(), 0..3),
    ) {
        let Some(mut proof) = cadical_proof(&formula, is_binary) else { return Ok(()) };
        prop_assert_eq!(checked(&formula, &proof).unwrap(), Checked::Refutation);
        if let literals @ [_, ..] = formula.clauses.items_mut() {
            let literal = flipped.get_mut(literals);
            *literal = !*literal;
        }
        for (to, from) in changes.iter().take(proof.len()) {
            *to.get_mut(&mut proof) = *from.get(&proof);
        }
        let is_accepted = checked(&formula, &proof).is_ok_and(|outcome| outcome.is_verified());
        prop_assert!(!is_accepted || models(&formula).is_zero());
    }

    /// Keeps each random step that passes, so that RAT steps and deletions build on one another.
    #[test]
    fn steps_that_pass_keep_a_formula_satisfiable(formula in formula(4, 3), seed: u64) {
        let (mut rng, mut proof, mut grown) = (fastrand::Rng::with_seed(seed), String::new(), formula.clone());
        for _ in 0..30 {
            let id = grown.clause_count() as i32 + 1;
            let clause = Vec::from_iter((0..rng.usize(1..3)).map(|_| rng.i32(1..6) * [1, -1][rng.usize(..2)]));
            let hints = Vec::from_iter((0..rng.usize(..5)).map(|_| rng.i32(1..=id) * [1, 1, -1][rng.usize(..3)]));
            let longer = format!("{proof}{id} {} {}", super::listed(&clause).trim(), super::listed(&hints));
            if !matches!(checked(&formula, &longer).unwrap(), Checked::Rejected { reason } if reason.contains("fails")) {
                proof = longer;
                grown.add_clause(&clause).unwrap();
            }
        }
        prop_assert_eq!(models(&grown).is_zero(), models(&formula).is_zero());
    }
}
