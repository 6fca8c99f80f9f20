//! What a feature model says beyond its formula: the tree, and which of the user's statements each clause stands for.

use std::ops::Range;

/// Feature `i` is variable `i`, numbered from 0, and has its name in the formula. A parent comes before its children.
#[derive(Clone, Debug, Default)]
pub(crate) struct FeatureModel {
    pub(crate) features: Vec<Feature>,
    /// Each clause and constraint that the file gave belongs to just one.
    pub(crate) statements: Vec<Statement>,
    /// The file that was read, and then those that it imports.
    pub(crate) files: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Feature {
    /// `None` for the root.
    pub(crate) parent: Option<usize>,
    /// The kind of group that it is in. The root is mandatory, and so is every feature of a group that needs them all.
    pub(crate) group: Group,
    pub(crate) is_abstract: bool,
}

/// How many of a group's features are chosen when their parent is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Mandatory,
    Optional,
    Or,
    Alternative,
    /// At least the first number, and at most the second if there is one.
    Between(usize, Option<usize>),
}

/// The root, a tree edge, a group or a cross-tree constraint.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    /// In the user's own names, such as `Timer is a child of Lamp` or `Timer => Dimmer`.
    pub(crate) text: String,
    /// A place in [`FeatureModel::files`].
    pub(crate) file: usize,
    pub(crate) line: u64,
    /// Places in the formula's clauses, and in its other constraints.
    pub(crate) clauses: Range<usize>,
    pub(crate) constraints: Range<usize>,
}
