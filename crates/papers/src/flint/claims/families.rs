//! The formulas on which the claims are tried.

use fastrand::Rng;
use krom_core::formula::Formula;

use crate::audit::lab::{cnf, random_cnf};

/// A cubic graph: a ring, with one chord at each vertex.
pub(super) struct Cubic {
    vertices: usize,
    chords: Vec<[usize; 2]>,
}

impl Cubic {
    /// Vertex `v` is joined to the one `shifts[v % shifts.len()]` further round the ring (LCF notation).
    pub(super) fn from_shifts(vertices: usize, shifts: &[usize]) -> Self {
        let chords = (0..vertices).map(|vertex| [vertex, (vertex + shifts[vertex % shifts.len()]) % vertices]);
        Self { vertices, chords: chords.filter(|[from, to]| from < to).collect() }
    }

    pub(super) fn cube() -> Self {
        Self::from_shifts(8, &[3, 5])
    }

    pub(super) fn heawood() -> Self {
        Self::from_shifts(14, &[5, 9])
    }

    /// One without triangles or double edges, which make a Tseitin formula easy. `vertices` is even and at least 6.
    pub(super) fn random(rng: &mut Rng, vertices: usize) -> Self {
        let mut ends: Vec<usize> = (0..vertices).collect();
        while !ends.chunks(2).all(|pair| (3..=vertices - 3).contains(&pair[0].abs_diff(pair[1]))) {
            rng.shuffle(&mut ends);
        }
        Self { vertices, chords: ends.chunks(2).map(|pair| [pair[0], pair[1]]).collect() }
    }

    /// Tseitin's formula: a variable for each edge, with an odd number true at vertex 0 and an even number at each
    /// other vertex. Every edge is counted twice, so it has no solution.
    pub(super) fn tseitin(&self) -> Formula {
        let ring = (0..self.vertices).map(|vertex| [vertex, (vertex + 1) % self.vertices]);
        let mut incident = vec![Vec::new(); self.vertices];
        for (ends, variable) in ring.chain(self.chords.iter().copied()).zip(1..) {
            ends.into_iter().for_each(|end| incident[end].push(variable));
        }
        cnf(incident.iter().enumerate().flat_map(|(vertex, edges): (_, &Vec<i32>)| {
            let wrong = (0..8u32).filter(move |values| (values.count_ones() % 2 == 1) != (vertex == 0));
            wrong.map(|values| [0, 1, 2].map(|at| if values >> at & 1 == 1 { -edges[at] } else { edges[at] }))
        }))
    }

    /// Tseitin's formula with its first clause in force only if 1, 2 and 3 are all true. Any two of them are in a
    /// solution, but not the three. They head the first three clauses and occur nowhere else, and no literal is pure.
    pub(super) fn guarded_tseitin(&self) -> Formula {
        const GUARD_VARIABLES: i32 = 8;
        let shifted = |clause: Vec<i32>| [0, 1, 2].map(|at| clause[at] + GUARD_VARIABLES * clause[at].signum());
        let tseitin: Vec<[i32; 3]> = self.tseitin().clauses().map(shifted).collect();
        let [a, b, c] = tseitin[0];
        let guard = [[1, 4, 5], [2, -4, -5], [3, 4, -5], [a, b, 6], [-6, -1, 7], [-7, -2, 8], [-8, -3, c]];
        cnf(guard.iter().chain(&tseitin[1..]))
    }
}

/// A random cubic graph of 8 or 10 vertices.
pub(super) fn small_cubic(rng: &mut Rng) -> Cubic {
    let vertices = 2 * rng.usize(4..=5);
    Cubic::random(rng, vertices)
}

/// A Tseitin formula in random order, less a few clauses. Losing any one makes it satisfiable.
pub(super) fn loosened_tseitin(rng: &mut Rng) -> Formula {
    let mut clauses: Vec<_> = small_cubic(rng).tseitin().clauses().collect();
    rng.shuffle(&mut clauses);
    cnf(&clauses[rng.usize(1..=4)..])
}

/// Three to `most_variables` variables, and enough clauses that both answers are common.
pub(super) fn random_formula(rng: &mut Rng, most_variables: usize) -> Formula {
    let (variables, narrowest) = (rng.usize(3..=most_variables), rng.usize(2..=3));
    let clauses = rng.usize(variables..=(3 * narrowest - 2) * variables);
    random_cnf(rng, variables, clauses, narrowest..=3)
}

/// Every literal once, and a few more clauses.
pub(super) fn mostly_singletons(rng: &mut Rng) -> Formula {
    let (variables, more) = (rng.usize(3..=9), rng.usize(0..=3));
    let mut literals: Vec<i32> = (1..=variables as i32).flat_map(|variable| [variable, -variable]).collect();
    rng.shuffle(&mut literals);
    let singletons = literals.chunks(rng.usize(2..=3)).map(<[i32]>::to_vec);
    cnf(singletons.chain(random_cnf(rng, variables, more, 2..=3).clauses()))
}

/// A satisfiable formula on which I(5,-7) keeps 10, though no solution has all three.
pub(super) fn thirteen_clauses() -> Formula {
    #[rustfmt::skip]
    const CLAUSES: [[i32; 3]; 13] = [
        [1, 2, 9], [1, 7, -9], [-1, 4, -12], [-1, -4, -5], [-1, 10, -12], [2, -10, 12], [-2, 3, -6],
        [-2, 6, -8], [-3, -5, -6], [5, -8, -9], [6, 7, -11], [-6, -7, -11], [8, -10, 11],
    ];
    cnf(CLAUSES)
}
