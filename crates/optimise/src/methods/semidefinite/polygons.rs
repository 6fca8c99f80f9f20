//! Triangle and pentagonal inequalities: an odd number `K` of signed spins cannot sum to zero, so their pairwise products
//! sum to at least `-(K - 1) / 2` (Deza and Laurent, "Geometry of Cuts and Metrics").

use fastrand::Rng;
use krom_core::base::vectorised;
use krom_core::formula::Lit;
use rustc_hash::FxHashSet;

use super::vectors::Matrix;

const NEW_PER_SPIN: usize = 12;
const DESCENTS_PER_SPIN: usize = 4;
const MIN_BREACH: f32 = 0.1;
/// The low bits of a float's pattern in which a spin's number rides, so that one integer maximum finds both.
const CORNER: i32 = 0x7ff;
const LANES: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Polygon<const K: usize> {
    /// Sorted, on distinct spins; the first is positive.
    corners: [Lit; K],
    /// In the node's units; never negative.
    pub(super) price: f32,
    /// The price at the end of the round before the last.
    earlier: f32,
}

impl<const K: usize> Polygon<K> {
    pub(super) const SIDES: usize = K * (K - 1) / 2;
    /// The signed products sum to at least minus this.
    pub(super) const DEPTH: f32 = (K / 2) as f32;

    fn new(mut corners: [Lit; K], price: f32) -> Self {
        corners.sort_unstable();
        Self { corners: corners.map(|corner| if corners[0].value() { corner } else { !corner }), price, earlier: price }
    }

    /// `None` if two corners fall together.
    fn renamed(&self, rename: impl Fn(&Lit) -> Lit) -> Option<Self> {
        let polygon = Self { earlier: self.earlier, ..Self::new(self.corners.each_ref().map(rename), self.price) };
        polygon.corners.windows(2).all(|pair| pair[0].variable() != pair[1].variable()).then_some(polygon)
    }

    /// Visits each pair of spins, the earlier first, with its sign in the inequality.
    #[inline(always)]
    pub(super) fn for_each_side(&self, mut visit: impl FnMut(usize, usize, f32)) {
        for later in 1..K {
            for earlier in 0..later {
                let (a, b) = (self.corners[earlier], self.corners[later]);
                visit(a.variable(), b.variable(), sign(a) * sign(b));
            }
        }
    }
}

#[inline(always)]
fn sign(literal: Lit) -> f32 {
    f32::from_bits(1f32.to_bits() | (literal.index() as u32) << 31)
}

#[derive(Default)]
pub(super) struct Polygons {
    pub(super) triangles: Vec<Polygon<3>>,
    pub(super) pentagons: Vec<Polygon<5>>,
}

impl Polygons {
    pub(super) fn renamed(&self, rename: impl Fn(&Lit) -> Lit + Copy) -> Self {
        Self {
            triangles: self.triangles.iter().filter_map(|it| it.renamed(rename)).collect(),
            pentagons: self.pentagons.iter().filter_map(|it| it.renamed(rename)).collect(),
        }
    }

    pub(super) fn sides(&self) -> usize {
        3 * self.triangles.len() + 10 * self.pentagons.len()
    }

    /// Visits each side with its signed price.
    pub(super) fn for_each_charge(&self, mut visit: impl FnMut(usize, usize, f32)) {
        self.triangles.iter().for_each(|it| it.for_each_side(|a, b, sign| visit(a, b, sign * it.price)));
        self.pentagons.iter().for_each(|it| it.for_each_side(|a, b, sign| visit(a, b, sign * it.price)));
    }

    /// Moves each price on by `momentum` times its last round's change, and visits each side with its signed move.
    pub(super) fn coast(&mut self, momentum: f32, mut visit: impl FnMut(usize, usize, f32)) {
        fn coast<const K: usize>(
            polygons: &mut [Polygon<K>],
            momentum: f32,
            visit: &mut impl FnMut(usize, usize, f32),
        ) {
            for polygon in polygons {
                let change = (momentum * (polygon.price - polygon.earlier)).max(-polygon.price);
                (polygon.earlier, polygon.price) = (polygon.price, polygon.price + change);
                polygon.for_each_side(|a, b, sign| visit(a, b, sign * change));
            }
        }
        coast(&mut self.triangles, momentum, &mut visit);
        coast(&mut self.pentagons, momentum, &mut visit);
    }

    /// The sum of the prices, each times its depth.
    pub(super) fn total_price(&self) -> f64 {
        fn total<const K: usize>(polygons: &[Polygon<K>]) -> f64 {
            polygons.iter().map(|it| f64::from(it.price) * f64::from(Polygon::<K>::DEPTH)).sum()
        }
        total(&self.triangles) + total(&self.pentagons)
    }

    /// Drops those without a price, and adds broken ones.
    pub(super) fn renew(&mut self, products: &Matrix, size: usize, wants_pentagons: bool, rng: &mut Rng) {
        self.triangles.retain(|it| it.price > 0.0);
        self.pentagons.retain(|it| it.price > 0.0);
        if wants_pentagons {
            extend(&self.triangles, &mut self.pentagons, products, size, rng);
        }
        separate(products, size, &mut self.triangles);
    }
}

/// Adds the broken pentagons that a descent finds from some of the `triangles`, each with two more corners.
fn extend(triangles: &[Polygon<3>], polygons: &mut Vec<Polygon<5>>, products: &Matrix, size: usize, rng: &mut Rng) {
    let mut known: FxHashSet<[Lit; 5]> = polygons.iter().map(|polygon| polygon.corners).collect();
    let mut pulls = vec![0.0; products.stride];
    let least = 1.0 - 2.0 * MIN_BREACH;
    for _ in 0..triangles.len().min(DESCENTS_PER_SPIN * size) {
        let (start, added) = (triangles[rng.usize(..triangles.len())].corners, Lit::from_index(rng.usize(..2 * size)));
        if size >= 5 && start.iter().all(|corner| corner.variable() != added.variable()) {
            let mut corners = std::array::from_fn(|place| start.get(place).copied().unwrap_or(added));
            let length = vectorised(
                #[inline(always)]
                || descend(&mut corners, products, size, &mut pulls),
            );
            let polygon = Polygon::new(corners, 0.0);
            if length < least && polygon.renamed(|&corner| corner).is_some() && known.insert(polygon.corners) {
                polygons.push(polygon);
            }
        }
    }
}

/// Replaces each corner in turn, the last first, by the one that most shortens the sum of their vectors. Returns the
/// square of its length, which whole spins keep at one or more.
#[inline(always)]
fn descend<const K: usize>(corners: &mut [Lit; K], products: &Matrix, size: usize, pulls: &mut [f32]) -> f32 {
    let add = |pulls: &mut [f32], corner: Lit, factor: f32| {
        let factor = factor * sign(corner);
        pulls.iter_mut().zip(products.row(corner.variable())).for_each(|(pull, product)| *pull += factor * product);
    };
    pulls.fill(0.0);
    corners.iter().for_each(|&corner| add(pulls, corner, 1.0));
    let mut unchanged = 0;
    for place in (0..K).rev().cycle().take(4 * K) {
        add(pulls, corners[place], -1.0);
        let held = corners.map(|corner| pulls[corner.variable()]);
        (0..K).filter(|&other| other != place).for_each(|other| pulls[corners[other].variable()] = 0.0);
        let mut strongest = [0; LANES];
        for (block, pulls) in pulls.as_chunks::<LANES>().0.iter().enumerate() {
            for lane in 0..LANES {
                strongest[lane] =
                    strongest[lane].max(pulls[lane].abs().to_bits() as i32 & !CORNER | (block * LANES + lane) as i32);
            }
        }
        let spin = ((strongest.into_iter().fold(0, i32::max) & CORNER) as usize).min(size - 1);
        corners.iter().zip(held).for_each(|(corner, pull)| pulls[corner.variable()] = pull);
        let best = Lit::new(spin, pulls[spin] < 0.0);
        unchanged = if std::mem::replace(&mut corners[place], best) == best { unchanged + 1 } else { 1 };
        add(pulls, best, 1.0);
        if unchanged == K {
            break;
        }
    }
    corners.iter().map(|&corner| sign(corner) * pulls[corner.variable()]).sum()
}

/// Adds the most broken triangles, at most one for each pair.
fn separate(products: &Matrix, size: usize, triangles: &mut Vec<Polygon<3>>) {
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
        let triangle = Polygon::new([Lit::new(a, true), Lit::new(b, agree), Lit::new(c, third < 0.0)], 0.0);
        if !known.contains(&triangle.corners) {
            triangles.push(triangle);
        }
    }
}

#[inline(always)]
fn worst_for_each_pair(products: &Matrix, size: usize) -> Vec<(i32, [usize; 3])> {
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
