//! The public functions that count for each number of true variables.

use dashu_int::IBig;
use krom_core::base::{Budget, Count, Options, Rational, Result, Total};
use krom_core::formula::{Formula, Graph, assumed};
use krom_count::sums_by_size;

use super::count::{exclusions, posed};

/// The [`total`](crate::count::total), and its share for each number of shown variables that are true.
///
/// The list runs from size 0 to the last size whose share is not zero, so it is empty if there is no model.
///
/// ```
/// let mut formula = krom::Formula::new(3)?;
/// formula.add_clause(&[1, 2])?;
/// let (total, by_size) = krom::count_by_size(&formula, &[], &Default::default(), &Default::default())?;
/// assert_eq!((total.value, by_size), (6.into(), [0, 2, 3, 1].map(Into::into).to_vec()));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`total`](crate::count::total). The bounds that a stop leaves are on the total.
pub fn count_by_size(
    formula: &Formula,
    assumptions: &[i32],
    options: &Options,
    budget: &Budget,
) -> Result<(Total, Vec<Rational>)> {
    budget.forget_count_bounds();
    formula.check_well_posed().and(formula.terms.check_rational())?;
    posed(formula, &assumed(assumptions, formula.variables)?, options, budget, |question, scale| {
        // The variables that encode constraints come after the formula's own.
        let sums = sums_by_size(question, formula.variables, options.seed, budget)?;
        let (is_satisfiable, sums) = (sums.is_some(), sums.unwrap_or_default());
        let value = scale.unscaled(sums.iter().sum::<IBig>());
        let shares = sums.into_iter().map(|sum| budget.check().map(|()| scale.unscaled(sum)));
        let mut shares = shares.collect::<Result<Vec<_>, _>>()?;
        // A multiplier may be zero.
        while shares.pop_if(|last| last.is_zero()).is_some() {}
        Ok((Total::new(value, is_satisfiable), shares))
    })
}

/// The number of independent sets of each size, from 0 to the largest: the independence polynomial.
///
/// ```
/// let mut path = krom::Graph::new(3)?;
/// path.add_edge(0, 1)?;
/// path.add_edge(1, 2)?;
/// let by_size = krom::independent_sets_by_size(&path, &Default::default(), &Default::default())?;
/// assert_eq!(format!("{by_size:?}"), "[1, 3, 1]");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Stopped`](krom_core::base::Error::Stopped) if the budget runs out.
pub fn independent_sets_by_size(graph: &Graph, options: &Options, budget: &Budget) -> Result<Vec<Count>> {
    let (_, by_size) = count_by_size(&exclusions(graph), &[], options, budget)?;
    Ok(by_size.iter().map(|count| count.parts().0).collect())
}

#[cfg(test)]
mod tests {
    use dashu_int::UBig;
    use krom_core::base::{Error, Limit};
    use krom_core::testing::{formula, seeded, weighted};
    use proptest::prelude::*;

    use super::*;

    /// The planner's own choice, then each kernel that counts.
    fn every_kernel() -> impl Iterator<Item = Options> {
        let forced = Options::KERNELS.iter().take_while(|&&kernel| kernel != "cliques");
        ["auto"].iter().chain(forced).map(|kernel| Options::default().with_kernel(kernel))
    }

    fn assert_right(formula: &Formula, assumptions: &[i32]) {
        let models = weighted::models(formula, assumptions);
        let size = |model: &[i32]| model.iter().filter(|&&literal| literal > 0).count();
        let share = |wanted| weighted::sum(models.iter().filter(|(model, _)| size(model) == wanted));
        let mut expected = Vec::from_iter((0..=formula.variables).map(share));
        while expected.pop_if(|last| last.is_zero()).is_some() {}
        let total = Total::new(weighted::sum(&models), !models.is_empty());
        for options in every_kernel() {
            let found = count_by_size(formula, assumptions, &options, &Budget::default().with_threads(1)).unwrap();
            assert_eq!(found, (total.clone(), expected.clone()), "{options:?}");
        }
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn every_task_agrees_with_brute_force(
            (mut formula, assumptions) in weighted::question(9),
            shown in prop::option::of(any::<[bool; 9]>()),
        ) {
            if let Some(shown) = shown {
                formula.set_projection(&Vec::from_iter((1..=formula.variables).filter(|&x| shown[x - 1]))).unwrap();
            }
            assert_right(&formula, &assumptions);
        }

        #[test]
        fn binary_formulas_with_free_variables_agree_with_brute_force(mut formula in formula(9, 2), free in 0..3usize) {
            formula.variables += free;
            assert_right(&formula, &[]);
        }
    }

    #[test]
    fn graphs_with_isolated_vertices_agree_with_brute_force() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..25 {
            let (linked, density) = (rng.usize(0..=11), 0.2 + 0.5 * rng.f32());
            let mut graph = Graph::new(linked + rng.usize(0..3)).unwrap();
            let pairs = (0..linked).flat_map(|a| (0..a).map(move |b| (a, b)));
            pairs.filter(|_| rng.f32() < density).for_each(|(a, b)| graph.add_edge(a, b).unwrap());
            assert_right(&exclusions(&graph), &[]);
        }
    }

    #[test]
    fn the_helpers_of_constraints_have_no_size() {
        let parity = "x1 2 3 4 5 6 7 8 -9 0\n";
        for text in [
            format!("p cnf 10 2\n{parity}1 10 0\n"),
            format!("p cnf 10 1\nc p show 1 2 3 4 5 6 7 8 9 0\nc p weight 2 1/3 0\n{parity}"),
            "p cnf+ 10 2\n1 2 3 4 5 6 7 8 9 <= 4\n-1 2 3 -4 5 10 >= 3\n".into(),
        ] {
            let formula = krom_formats::Reader::new(text.as_bytes(), "in").formula(&Budget::default()).unwrap().problem;
            assert!(formula.clausal(&Budget::default()).unwrap().variables > formula.variables);
            assert_right(&formula, &[]);
        }
    }

    /// Its slots are several limbs wide, and its value at 3 comes from a count with short weights.
    #[test]
    fn a_long_strip_has_its_partition_function() {
        let (mut strip, budget) = (Graph::new(0).unwrap(), Budget::default());
        (0..200).filter(|cell| cell % 4 > 0).for_each(|cell| strip.add_edge(cell - 1, cell).unwrap());
        (4..200).for_each(|cell| strip.add_edge(cell - 4, cell).unwrap());
        let by_size = independent_sets_by_size(&strip, &Options::default().with_kernel("tables"), &budget).unwrap();
        let value = by_size.iter().rev().fold(UBig::ZERO, |value, count| value * 3u8 + &count.0);
        let expected = crate::count::partition_function(&strip, &3.into(), &Options::default(), &budget).unwrap();
        assert_eq!((by_size.len(), by_size[100].to_u128(), value), (101, Some(2), expected.parts().0.0));
    }

    #[test]
    fn a_list_that_cannot_fit_is_a_memory_limit() {
        let mut path = Graph::new(0).unwrap();
        (1..20_000).for_each(|vertex| path.add_edge(vertex - 1, vertex).unwrap());
        let outcome = independent_sets_by_size(&path, &Options::default(), &Budget::default().with_portion(100 << 20));
        assert!(matches!(outcome, Err(Error::Stopped(Limit::Memory))));
    }
}
