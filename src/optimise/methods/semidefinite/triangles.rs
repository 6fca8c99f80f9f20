//! Triangle inequalities: the pairwise products of three spins sum to at least -1.

use rustc_hash::FxHashSet;

use super::vectors::Matrix;
use crate::base::vectorised;
use crate::formula::Lit;

const NEW_PER_SPIN: usize = 12;
const MIN_BREACH: f32 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    /// Sorted, on distinct spins; the first is positive.
    corners: [Lit; 3],
    /// In the node's units; never negative.
    pub(super) price: f32,
}

impl Triangle {
    fn new(mut corners: [Lit; 3], price: f32) -> Self {
        corners.sort_unstable();
        Self { corners: corners.map(|corner| if corners[0].value() { corner } else { !corner }), price }
    }

    /// `None` if two corners fall together.
    pub(super) fn renamed(&self, rename: impl Fn(&Lit) -> Lit) -> Option<Self> {
        let triangle = Self::new(self.corners.each_ref().map(rename), self.price);
        triangle.sides().iter().all(|(a, b, _)| a != b).then_some(triangle)
    }

    /// Each pair of spins, with its sign in the inequality.
    #[inline(always)]
    pub(super) fn sides(&self) -> [(usize, usize, f32); 3] {
        let side = |a: Lit, b: Lit| (a.variable(), b.variable(), [1.0, -1.0][(a.index() ^ b.index()) & 1]);
        let [a, b, c] = self.corners;
        [side(a, b), side(a, c), side(b, c)]
    }
}

/// Adds the most broken triangles, at most one for each pair.
pub(super) fn separate(products: &Matrix, size: usize, triangles: &mut Vec<Triangle>) {
    let mut broken = vectorised(
        #[inline(always)]
        || worst_for_each_pair(products, size),
    );
    let most = NEW_PER_SPIN * size;
    if broken.len() > most {
        broken.select_nth_unstable_by_key(most, |&(excess, _)| -excess);
        broken.truncate(most);
    }
    let known: FxHashSet<[Lit; 3]> = triangles.iter().map(|triangle| triangle.corners).collect();
    for (_, [a, b, c]) in broken {
        let [ab, ac, bc] = [products.row(a)[b], products.row(a)[c], products.row(b)[c]];
        let agree = (ac + bc).abs() - ab > (ac - bc).abs() + ab;
        let third = if agree { ac + bc } else { ac - bc };
        let triangle = Triangle::new([Lit::new(a, true), Lit::new(b, agree), Lit::new(c, third < 0.0)], 0.0);
        if !known.contains(&triangle.corners) {
            triangles.push(triangle);
        }
    }
}

#[inline(always)]
fn worst_for_each_pair(products: &Matrix, size: usize) -> Vec<(i32, [usize; 3])> {
    // The third corner rides in the low bits of the excess, so that one integer maximum finds both.
    const CORNER: i32 = 0x7ff;
    const LANES: usize = 16;
    let (mut broken, least) = (Vec::new(), (1.0 + MIN_BREACH).to_bits() as i32);
    for a in 0..size {
        let first = products.row(a);
        for b in 1..a {
            let (ab, mut worst) = (first[b], [0; LANES]);
            let blocks = first.as_chunks::<LANES>().0.iter().zip(products.row(b).as_chunks::<LANES>().0);
            for (block, (ac, bc)) in blocks.take(b.div_ceil(LANES)).enumerate() {
                for lane in 0..LANES {
                    let same = ((ac[lane] + bc[lane]).abs() - ab).to_bits() as i32;
                    let opposite = ((ac[lane] - bc[lane]).abs() + ab).to_bits() as i32;
                    worst[lane] = worst[lane].max(same.max(opposite) & !CORNER | (block * LANES + lane) as i32);
                }
            }
            let worst = worst.into_iter().fold(0, i32::max);
            let c = (worst & CORNER) as usize;
            if worst > least && c < b {
                broken.push((worst, [a, b, c]));
            }
        }
    }
    broken
}
