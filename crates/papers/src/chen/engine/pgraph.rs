//! Definitions 1 and 2: the p-graph and the p*-graph of a variable sequence.

/// A variable's place in the global ordering, between the sentinels `#` and `$`.
pub(crate) type Label = u32;

/// The label of `#`.
pub(super) const START: Label = 0;

/// A variable `c` of a sequence, or the pair `(c, *)`.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) label: Label,
    pub(super) is_starred: bool,
}

/// Definition 1: a main path, and a span over each starred variable.
pub(crate) struct PGraph {
    path: Vec<Label>,
    /// The places on the path that each span leaves and reaches, in order.
    pub(crate) spans: Vec<(usize, usize)>,
}

/// A node on the main path of a p*-graph.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) label: Label,
    /// An edge arrives from the node with this label and, by transitivity, from every later node before this one.
    /// That one number holds all the spans that end here.
    pub(crate) earliest: Label,
}

/// Definition 2: a main path, and the transitive closure of its overlapped spans.
pub(crate) struct PStarGraph {
    pub(crate) steps: Vec<Step>,
}

impl PGraph {
    /// `sequence` starts and ends with the sentinels.
    pub(crate) fn new(sequence: &[Entry]) -> Self {
        let starred = (0..sequence.len()).filter(|&place| sequence[place].is_starred);
        Self {
            path: sequence.iter().map(|entry| entry.label).collect(),
            spans: starred.map(|place| (place - 1, place + 1)).collect(),
        }
    }

    pub(super) fn closure(&self) -> PStarGraph {
        let along_path = |place: usize| Step { label: self.path[place], earliest: self.path[place.saturating_sub(1)] };
        let mut steps: Vec<Step> = (0..self.path.len()).map(along_path).collect();
        for &(from, to) in &self.spans {
            // Every span that ends at the bypassed node overlaps this one, and their union is a span too.
            steps[to].earliest = steps[from + 1].earliest;
        }
        PStarGraph { steps }
    }
}
