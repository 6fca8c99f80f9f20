//! A breadth-first walk that can be paused, and joined with another that it meets.

use krom_core::base::Lists;

use super::words::Word;

#[derive(Clone)]
pub(super) struct Walk {
    /// The open nodes that it has not reached, as a dense set.
    pub(super) unreached: Vec<u64>,
    /// What it has reached is `queue[..end]`. The neighbours of `queue[..next]` are all among that.
    queue: Vec<Word>,
    next: usize,
    end: usize,
}

impl Walk {
    pub(super) fn new(nodes: usize) -> Self {
        Self { unreached: vec![0; nodes.div_ceil(64)], queue: vec![Word::default(); nodes + 1], next: 0, end: 0 }
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.end == 0
    }

    /// Whether it has reached a whole component.
    #[inline(always)]
    pub(super) fn is_finished(&self) -> bool {
        self.next == self.end
    }

    #[inline(always)]
    pub(super) fn start(&mut self, first: Word) {
        self.unreached[first.index as usize] ^= first.bits;
        (self.queue[0], self.next, self.end) = (first, 0, 1);
    }

    /// Empties the walk, and returns what it had reached.
    #[inline(always)]
    pub(super) fn take(&mut self) -> &[Word] {
        self.next = 0;
        &self.queue[..std::mem::take(&mut self.end)]
    }

    /// Reaches the neighbours of one more word of nodes. Returns whether that met `other`.
    #[inline(always)]
    pub(super) fn advance(&mut self, neighbours: &Lists<Word>, other: &Self, work: &mut usize) -> bool {
        let (queue, unreached) = (&mut self.queue[..], &mut self.unreached[..]);
        let (elsewhere, mut end, mut met) = (&other.unreached[..unreached.len()], self.end, 0);
        for node in queue[self.next].members() {
            let row = &neighbours[node];
            *work += 1 + row.len() / 2;
            for word in row {
                let fresh = word.within(unreached);
                unreached[word.index as usize] ^= fresh.bits;
                met |= fresh.bits & !elsewhere[word.index as usize];
                queue[end] = fresh;
                end += usize::from(fresh.bits != 0);
            }
        }
        (self.next, self.end) = (self.next + 1, end);
        met != 0
    }

    /// Takes over all that `other` has reached, and leaves it empty.
    #[inline(always)]
    pub(super) fn absorb(&mut self, other: &mut Self) {
        for (place, word) in other.queue[..other.end].iter().enumerate() {
            other.unreached[word.index as usize] |= word.bits;
            let fresh = word.within(&self.unreached);
            if fresh.bits != 0 {
                self.unreached[word.index as usize] ^= fresh.bits;
                self.queue[self.end] = fresh;
                if place < other.next {
                    self.queue.swap(self.next, self.end);
                    self.next += 1;
                }
                self.end += 1;
            }
        }
        other.take();
    }
}
