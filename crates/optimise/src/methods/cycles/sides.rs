//! Groups of vertices whose sides are known relative to each other.

pub(super) struct Sides {
    /// Each vertex's parent, and whether the two are on different sides.
    parents: Vec<(u32, bool)>,
}

impl Sides {
    pub(super) fn new(vertices: usize) -> Self {
        Self { parents: (0..vertices as u32).map(|vertex| (vertex, false)).collect() }
    }

    /// The leader of the vertex's group, and whether the two are on different sides.
    pub(super) fn find(&mut self, mut vertex: u32) -> (u32, bool) {
        let mut is_apart = false;
        loop {
            let (parent, first) = self.parents[vertex as usize];
            if parent == vertex {
                return (vertex, is_apart);
            }
            let (next, second) = self.parents[parent as usize];
            self.parents[vertex as usize] = (next, first != second);
            (vertex, is_apart) = (next, is_apart ^ first ^ second);
        }
    }

    /// `None` for vertices of different groups.
    pub(super) fn are_apart(&mut self, ends: [u32; 2]) -> Option<bool> {
        let [a, b] = ends.map(|end| self.find(end));
        (a.0 == b.0).then_some(a.1 != b.1)
    }

    /// Returns false, changing nothing, if the opposite is known.
    pub(super) fn join(&mut self, ends: [u32; 2], are_apart: bool) -> bool {
        let [a, b] = ends.map(|end| self.find(end));
        let leaders_apart = a.1 ^ b.1 ^ are_apart;
        if a.0 != b.0 {
            self.parents[a.0.min(b.0) as usize] = (a.0.max(b.0), leaders_apart);
        }
        a.0 != b.0 || !leaders_apart
    }
}
