//! CNF with weights and projections, feature models, fault trees, networks, WCNF, OPB and lists of assumptions, in any
//! compression and encoding.

#![no_main]

use krom::{Format, Formula, Options, Reader, Task};
use krom_fuzz::{Case, SMALL, answered, budget};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut case, options, budget) = (Case::new(bytes), Options::default(), budget());
    let task = case.choose(&[None, Some(Task::Plain), Some(Task::Weighted), Some(Task::ProjectedWeighted)]);
    let formats = [
        Format::Cnf,
        Format::Uvl,
        Format::FeatureIde,
        Format::Splot,
        Format::Opb,
        Format::OpenPsa,
        Format::Uai,
        Format::Bif,
    ];
    let formula = case.read(&formats, |reader| task.into_iter().fold(reader, Reader::with_task).formula(&budget));
    if let Some(formula) = formula.filter(|formula| case.runs_jobs(formula.variable_count())) {
        let (models, total) = (brute_force(&formula), answered(krom::total(&formula, &[], &options, &budget)));
        // Brute force sees only the clauses.
        let text = formula.to_string();
        let is_plain = text.starts_with(&format!("p cnf {} {}\n", formula.variable_count(), formula.clause_count()))
            && !case.bytes.to_ascii_lowercase().windows(4).any(|it| it == b"must");
        if let Some(total) = total.filter(|_| is_plain) {
            assert_eq!(total.is_satisfiable, models > 0);
            assert!(formula.task() != Task::Plain || total.value.to_string() == models.to_string());
        }
    }
    let weighted = case.read(&[Format::Cnf, Format::Wcnf, Format::Opb], |reader| {
        reader.with_decimal_weights(true).weighted_formula(&budget)
    });
    if let Some(formula) = weighted.filter(|formula| case.runs_jobs(formula.variable_count())) {
        answered(krom::maxsat(&formula, &options, &budget));
    }
    let names = [(1, "a".into()), (2, "b c".into()), (3, "a".into()), (4, "d,1".into()), (5, "2".into())].into();
    let lists = answered(Reader::new(case.bytes, "in").assumptions(SMALL, &names, &budget));
    assert!(lists.iter().flatten().flatten().all(|literal| (1..=SMALL).contains(&(literal.unsigned_abs() as usize))));
});

fn brute_force(formula: &Formula) -> usize {
    let mut models: Vec<u32> = (0..1 << formula.variable_count()).collect();
    for clause in formula.clauses() {
        models.retain(|model| clause.iter().any(|&literal| (model >> (literal.abs() - 1) & 1 == 1) == (literal > 0)));
    }
    models.len()
}
