//! Each prover alone against brute force. That an outside checker accepts their steps is for `bench/certify.py`.

use krom_core::formula::assignments;

use super::*;

fn random_formula(seed: u64, widest: usize) -> WeightedFormula {
    let mut rng = fastrand::Rng::with_seed(seed);
    let variables = rng.i32(1..=8);
    let mut formula = WeightedFormula::new(variables as usize).unwrap();
    for _ in 0..rng.usize(..30) {
        let width = rng.usize(..=8).min(widest);
        let clause = Vec::from_iter((0..width).map(|_| rng.i32(1..=variables) * [1, -1][rng.usize(..2)]));
        match rng.u8(..6) {
            0 if width > 0 => formula.add_hard(&clause).unwrap(),
            _ => formula.add_soft(rng.u64(..6), &clause).unwrap(),
        }
    }
    formula
}

fn proof(formula: &WeightedFormula, conclusion: &Conclusion, kernel: &str) -> Result<String> {
    let (mut out, budget) = (Vec::new(), Budget::default().with_threads(1));
    prove(formula, conclusion, &mut out, &Options::default().with_kernel(kernel), &budget)?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn each_prover_reaches_the_least_cost_and_no_more() {
    for seed in 0..300 {
        let (kernel, widest) = [("cycles", 2), ("cores", 2), ("cores", 4)][seed as usize % 3];
        let formula = random_formula(seed, widest);
        let costed = assignments(formula.variable_count()).filter_map(|it| Some((formula.cost(&it)? as Cost, it)));
        let Some((least, model)) = costed.min() else {
            assert!(proof(&formula, &Conclusion::NoModel, kernel).unwrap().contains("conclusion BOUNDS INF INF;"));
            continue;
        };
        let text = proof(&formula, &Conclusion::Optimum(model, least), kernel).unwrap();
        assert!(text.contains(&format!("conclusion BOUNDS {least} {least};")), "seed {seed}");
        assert!(proof(&formula, &Conclusion::AtLeast(least), kernel).is_ok(), "seed {seed}");
        for untrue in [Conclusion::AtLeast(least + 1), Conclusion::NoModel] {
            assert!(matches!(proof(&formula, &untrue, kernel), Err(Error::Internal(_))), "seed {seed}");
        }
    }
}

#[test]
fn a_full_disk_and_a_limit_each_end_the_proof() {
    let (formula, options, budget) = (random_formula(1, 2), Options::default(), Budget::default());
    let outcome = prove(&formula, &Conclusion::AtLeast(0), &mut &mut [0; 20][..], &options, &budget);
    assert!(matches!(outcome, Err(Error::Io { .. })));
    budget.cancel();
    assert!(matches!(
        prove(&formula, &Conclusion::AtLeast(0), &mut Vec::new(), &options, &budget),
        Err(Error::Stopped(_))
    ));
}
