//! The bound from a partition into cliques, for graphs without weights.
//!
//! As many cliques are laid as the best set still allows, from the vertices of fewest neighbours. That leaves over the
//! busiest, whose conflicts are the shortest and so use up the fewest cliques.

use krom_core::base::Bits;

/// Stands for the clique of a vertex that is left over.
const NONE: u16 = u16::MAX;
/// All greater degrees count as this one.
const MAX_DEGREE: usize = 62;

#[derive(Default)]
pub(super) struct Partition<const W: usize> {
    /// The node's vertices by rising degree, and the degree of each.
    pub(super) order: Vec<u16>,
    pub(super) degrees: Vec<u8>,
    cliques: Vec<Bits<W>>,
    sizes: Vec<u16>,
    /// By vertex: its clique, and the unit clique that last ruled it out.
    owners: Vec<u16>,
    excluders: Vec<u16>,
    /// Scratch for propagation: what is left of each clique, and the cliques that have become units.
    open: Vec<u16>,
    units: Vec<u16>,
    pub(super) work: usize,
}

impl<const W: usize> Partition<W> {
    pub(super) fn new(vertices: usize) -> Self {
        let zeros = vec![0; vertices + 1];
        Self {
            degrees: vec![0; vertices],
            owners: zeros.clone(),
            excluders: zeros.clone(),
            units: zeros,
            ..Self::default()
        }
    }

    /// Vertices of which every independent set in `alive` with more than `allowance` has one; `None` if it finds more
    /// than `most`.
    #[inline(always)]
    pub(super) fn needed(
        &mut self,
        neighbours: &[Bits<W>],
        alive: Bits<W>,
        allowance: usize,
        most: u32,
    ) -> Option<Bits<W>> {
        self.sort(neighbours, alive);
        let left_over = self.lay(neighbours, alive, allowance);
        let (mut unused, mut needed) = (alive - left_over, Bits::EMPTY);
        for place in 0..self.order.len() {
            let vertex = usize::from(self.order[place]);
            if left_over.contains(vertex) && !self.absorbs(neighbours, vertex, &mut unused) {
                needed |= Bits::single(vertex);
                if needed.len() > most {
                    return None;
                }
            }
        }
        Some(needed)
    }

    #[inline(always)]
    fn sort(&mut self, neighbours: &[Bits<W>], alive: Bits<W>) {
        let mut starts = [0u16; MAX_DEGREE + 2];
        alive.for_each(
            #[inline(always)]
            |vertex| {
                let degree = ((neighbours[vertex] & alive).len() as usize).min(MAX_DEGREE);
                self.degrees[vertex] = degree as u8;
                starts[degree + 1] += 1;
            },
        );
        (0..=MAX_DEGREE).for_each(|degree| starts[degree + 1] += starts[degree]);
        self.order.resize(alive.len() as usize, 0);
        alive.for_each(|vertex| {
            let start = &mut starts[usize::from(self.degrees[vertex])];
            self.order[usize::from(*start)] = vertex as u16;
            *start += 1;
        });
        self.work += 100 + (20 + 2 * W) * self.order.len();
    }

    /// Returns the vertices that are in no clique.
    #[inline(always)]
    fn lay(&mut self, neighbours: &[Bits<W>], mut rest: Bits<W>, allowance: usize) -> Bits<W> {
        self.cliques.clear();
        self.sizes.clear();
        for &first in &self.order {
            if self.cliques.len() == allowance {
                break;
            }
            let (mut clique, mut pool) = (Bits::EMPTY, rest);
            let mut next = Some(usize::from(first)).filter(|&first| rest.contains(first));
            while let Some(vertex) = next.take() {
                self.owners[vertex] = self.cliques.len() as u16;
                (clique, pool) = (clique | Bits::single(vertex), pool & neighbours[vertex]);
                // The candidate that keeps most of the others, and then the one of least degree.
                let mut best = 0;
                pool.for_each(
                    #[inline(always)]
                    |other| {
                        let appeal = (neighbours[other] & pool).len() << 8 | u32::from(!self.degrees[other]);
                        best = best.max(appeal << 10 | other as u32);
                        self.work += 6;
                    },
                );
                next = (best > 0).then_some(best as usize & 1023);
            }
            if !clique.is_empty() {
                self.cliques.push(clique);
                self.sizes.push(clique.len() as u16);
                rest = rest - clique;
            }
        }
        rest
    }

    /// Whether taking `vertex` and a vertex of each `unused` clique meets a conflict, whose cliques are then used up.
    #[inline(always)]
    fn absorbs(&mut self, neighbours: &[Bits<W>], mut vertex: usize, unused: &mut Bits<W>) -> bool {
        self.open.clone_from(&self.sizes);
        let (mut allowed, mut unit, mut head, mut tail) = (*unused, NONE, 0, 0);
        loop {
            let (excluded, mut missed) = (neighbours[vertex] & allowed, NONE);
            allowed = allowed - excluded;
            excluded.for_each(
                #[inline(always)]
                |other| {
                    let clique = self.owners[other];
                    let open = &mut self.open[usize::from(clique)];
                    (self.excluders[other], self.units[tail], *open) = (unit, clique, *open - 1);
                    tail += usize::from(*open == 1);
                    missed = if *open == 0 { clique } else { missed };
                },
            );
            self.work += 45;
            if missed != NONE {
                self.use_up(missed, allowed, unused);
                return true;
            }
            // Breadth first, which keeps conflicts small.
            let Some(&next) = self.units[..tail].get(head) else { return false };
            let Some(only) = (self.cliques[usize::from(next)] & allowed).first() else { return false };
            (vertex, unit, head) = (only, next, head + 1);
        }
    }

    #[inline(always)]
    fn use_up(&mut self, missed: u16, allowed: Bits<W>, unused: &mut Bits<W>) {
        let mut blamed = self.cliques[usize::from(missed)];
        *unused = *unused - blamed;
        while let Some(vertex) = blamed.first() {
            blamed = blamed - Bits::single(vertex);
            if let Some(&clique) = self.cliques.get(usize::from(self.excluders[vertex])) {
                blamed |= (clique & *unused) - allowed;
                *unused = *unused - clique;
            }
            self.work += 10;
        }
    }
}
