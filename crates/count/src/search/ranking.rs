//! Orders of variables for the clause search, from tree decompositions.

use goatd::TreeDecomposition;
use goatd::elimination::Order;
use krom_core::base::{Budget, Limit};
use krom_core::formula::Clauses;
use krom_core::tables::plan::{clause_graph, decomposition, narrow_decomposition, refined_decomposition, states};

/// A formula this small is soon searched in any order.
const MAX_UNRANKED: usize = 16;
/// The longest clause to make a clique, the heuristic, and the weight of the result. Neighbours differ most.
const RECIPES: [(usize, Order, Trust); 8] = [
    (8, Order::MinFill, Trust::Full),
    (32, Order::MinFill, Trust::ByWidth),
    (4, Order::RelativeFill, Trust::Full),
    (8, Order::MinDegree, Trust::Little),
    (32, Order::RelativeFill, Trust::Full),
    (4, Order::MinFill, Trust::Some),
    (8, Order::NestedDissection, Trust::Full),
    (12, Order::RelativeFill, Trust::Some),
];
/// The first refinement comes after this many nanoseconds, and each takes this share of the time before it.
const FIRST_REFINEMENT: f64 = 4e8;
const REFINING_SHARE: f64 = 0.05;
/// A piece of the tree with this many bags for each state of its largest is cut at its centre. Going along it instead
/// would walk through the rest of it at every step, in quadratic time.
const BAGS_PER_STATE: f64 = 4.0;

/// How far a decomposition overrides the other signs of a good pivot.
#[derive(Clone, Copy)]
enum Trust {
    Little,
    Some,
    Full,
    ByWidth,
}

#[derive(Clone)]
pub(crate) struct Ranking {
    /// The variables, each subtree's together and after those above it.
    pub(crate) order: Vec<u32>,
    /// By variable, how many bags from the root up to its first bring new variables.
    depths: Vec<u32>,
    /// The preference that one step toward the root gives.
    pull: f32,
    deepest: u32,
    /// The size of the largest bag.
    pub(super) width: usize,
}

impl Ranking {
    /// Prefers no variable to another.
    pub(crate) fn flat(variables: usize) -> Self {
        let (order, depths) = ((0..variables as u32).collect(), vec![0; variables]);
        Self { order, depths, pull: 0.0, deepest: 0, width: variables }
    }

    /// Prefers each variable to the next, by more than any number of clauses.
    fn in_order(variables: usize) -> Self {
        Self { depths: (0..variables as u32).collect(), pull: 1e4, deepest: variables as u32, ..Self::flat(variables) }
    }

    /// On the scale of a variable's number of clauses.
    pub(crate) fn priority(&self, variable: usize) -> f32 {
        self.pull * (self.deepest - self.depths[variable]) as f32
    }

    fn new(variables: usize, tree: &TreeDecomposition) -> Self {
        let mut ranking = Self { order: Vec::new(), depths: vec![u32::MAX; variables], ..Self::flat(0) };
        let mut cutter = Cutter::new(tree);
        for top in 0..tree.bags().len() {
            let mut pieces = Vec::from_iter((!cutter.is_cut[top]).then_some((top, 0, true)));
            while let Some((entry, depth, may_be_long)) = pieces.pop() {
                let centre = may_be_long.then(|| cutter.centre(entry, depth == 0)).flatten();
                let (bag, before) = (centre.unwrap_or(entry), ranking.order.len());
                for &variable in tree.bags()[bag].vertices() {
                    if ranking.depths.get(variable as usize) == Some(&u32::MAX) {
                        (ranking.depths[variable as usize], ranking.deepest) = (depth, ranking.deepest.max(depth));
                        ranking.order.push(variable);
                    }
                }
                cutter.is_cut[bag] = true;
                let below = depth + u32::from(ranking.order.len() > before);
                let next = tree.adjacency()[bag].iter().filter(|&&other| !cutter.is_cut[other]);
                pieces.extend(next.map(|&other| (other, below, centre.is_some())));
            }
        }
        ranking.width = tree.treewidth() as usize + 1;
        ranking
    }
}

struct Cutter<'a> {
    tree: &'a TreeDecomposition,
    is_cut: Vec<bool>,
    sizes: Vec<usize>,
}

impl<'a> Cutter<'a> {
    fn new(tree: &'a TreeDecomposition) -> Self {
        Self { tree, is_cut: vec![false; tree.bags().len()], sizes: vec![0; tree.bags().len()] }
    }

    /// The centre of the piece that holds `entry`, if the piece is whole or long.
    fn centre(&mut self, entry: usize, is_whole: bool) -> Option<usize> {
        let (mut piece, mut next, mut widest) = (vec![(entry, entry)], 0, 0);
        while let Some(&(bag, above)) = piece.get(next) {
            next += 1;
            (self.sizes[bag], widest) = (1, widest.max(self.tree.bags()[bag].vertices().len()));
            let below = self.tree.adjacency()[bag].iter().filter(|&&other| other != above && !self.is_cut[other]);
            piece.extend(below.map(|&other| (other, bag)));
        }
        if !is_whole && (piece.len() as f64) < BAGS_PER_STATE * states(widest as f32) {
            return None;
        }
        let holds_half = |&&(bag, above): &&(usize, usize)| {
            let size = self.sizes[bag];
            self.sizes[above] += size;
            2 * size > piece.len()
        };
        piece.iter().rev().find(holds_half).map(|&(bag, _)| bag)
    }
}

/// Makes one ranking after another, each in a different way.
pub(crate) struct Ranker<'a> {
    variables: usize,
    clauses: &'a Clauses,
    rng: fastrand::Rng,
    made: usize,
    pub(super) tries_given_order: bool,
    narrowest: usize,
    /// Rankings from the best refined decomposition, which go before any other.
    refined: Vec<Ranking>,
    /// By recipe, the least logarithm of the states in all bags of a decomposition.
    least_masses: [f64; RECIPES.len()],
    refinements: usize,
    /// In about nanoseconds.
    pub(crate) work: f64,
}

impl<'a> Ranker<'a> {
    pub(crate) fn new(variables: usize, clauses: &'a Clauses, seed: u64) -> Self {
        Self {
            variables,
            clauses,
            rng: fastrand::Rng::with_seed(seed),
            made: 0,
            tries_given_order: false,
            narrowest: usize::MAX,
            refined: Vec::new(),
            least_masses: [f64::INFINITY; RECIPES.len()],
            refinements: 0,
            work: 0.0,
        }
    }

    /// Looks harder for a decomposition each time that the nanoseconds `spent` on the search have doubled.
    pub(crate) fn refine(&mut self, spent: f64, budget: &Budget) -> Result<(), Limit> {
        if spent < FIRST_REFINEMENT * (self.refinements as f64).exp2() {
            return Ok(());
        }
        let _span = budget.span("decompositions");
        let by_mass = |&a: &usize, &b: &usize| self.least_masses[a].total_cmp(&self.least_masses[b]);
        let recipe = (0..RECIPES.len()).min_by(by_mass).unwrap_or(0);
        let graph = clause_graph(self.variables, self.clauses, RECIPES[recipe].0, budget)?;
        let tree = refined_decomposition(&graph, self.rng.u64(..), REFINING_SHARE * spent, &mut self.work);
        self.refinements += 1;
        if let Some(tree) = tree.filter(|tree| tree.decomposition.bag_mass() < self.least_masses[recipe]) {
            self.least_masses[recipe] = tree.decomposition.bag_mass();
            let ranking = Ranking::new(self.variables, &tree.decomposition);
            self.refined =
                [Trust::Some, Trust::ByWidth, Trust::Full].map(|it| self.trusted(ranking.clone(), it)).into();
        }
        budget.check()
    }

    /// Takes up to about `allowance` nanoseconds.
    pub(crate) fn next(&mut self, allowance: f64, budget: &Budget) -> Result<Ranking, Limit> {
        let _span = budget.span("decompositions");
        if let Some(ranking) = self.refined.pop() {
            return Ok(ranking);
        }
        let made = self.made;
        self.made += 1;
        if self.tries_given_order && made.is_multiple_of(RECIPES.len() + 1) {
            return Ok(Ranking::in_order(self.variables));
        }
        if self.variables <= MAX_UNRANKED && made == 0 {
            return Ok(Ranking::flat(self.variables));
        }
        let (max_clique, order, trust) = RECIPES[made % RECIPES.len()];
        let graph = clause_graph(self.variables, self.clauses, max_clique, budget)?;
        let narrow = if made == 0 { narrow_decomposition(&graph, budget, &mut self.work)? } else { None };
        let tree = narrow.or_else(|| decomposition(&graph, order, self.rng.u64(..), allowance, &mut self.work));
        budget.check()?;
        let least_mass = &mut self.least_masses[made % RECIPES.len()];
        tree.iter().for_each(|tree| *least_mass = least_mass.min(tree.decomposition.bag_mass()));
        let ranking = match tree {
            Some(tree) => Ranking::new(self.variables, &tree.decomposition),
            None => Ranking::flat(self.variables),
        };
        Ok(self.trusted(ranking, trust))
    }

    fn trusted(&mut self, mut ranking: Ranking, trust: Trust) -> Ranking {
        if ranking.width < self.narrowest {
            self.narrowest = ranking.width;
            log::debug!("a decomposition of width {}", ranking.width);
        }
        // The narrower the tree, the more it is trusted.
        let by_width = (self.variables as f32 / ranking.width as f32).min(20.0).exp() / self.variables as f32;
        let range = match trust {
            Trust::ByWidth => (100.0 * by_width).min(1e4),
            Trust::Little => by_width.min(20.0),
            Trust::Some => 100.0,
            Trust::Full => 1e4,
        };
        ranking.pull = range / ranking.deepest.max(1) as f32;
        ranking
    }
}
