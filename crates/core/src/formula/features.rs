//! What a feature model says beyond its formula: the tree, and which of the user's statements each clause stands for.

use std::ops::Range;

use super::Formula;

/// Feature `i` is variable `i`, numbered from 0, and has its name in the formula. A parent comes before its children.
#[derive(Clone, Debug, Default)]
pub struct FeatureModel {
    pub features: Vec<Feature>,
    /// Each clause and constraint that the file gave belongs to just one.
    pub statements: Vec<Statement>,
    /// The file that was read, and then those that it imports.
    pub files: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Feature {
    /// `None` for the root.
    pub parent: Option<usize>,
    /// The kind of group that it is in. The root is mandatory, and so is every feature of a group that needs them all.
    pub group: Group,
    pub is_abstract: bool,
}

/// How many of a group's features are chosen when their parent is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Mandatory,
    Optional,
    Or,
    Alternative,
    /// At least the first number, and at most the second if there is one.
    Between(usize, Option<usize>),
}

/// The root, a tree edge, a group or a cross-tree constraint.
#[derive(Clone, Debug)]
pub struct Statement {
    /// In the user's own names, such as `Timer is a child of Lamp` or `Timer => Dimmer`.
    pub text: String,
    /// A place in [`FeatureModel::files`].
    pub file: usize,
    pub line: u64,
    /// Places in the formula's clauses, and in its other constraints.
    pub clauses: Range<usize>,
    pub constraints: Range<usize>,
}

impl Formula {
    /// The first statement of its feature model that is `wanted`, with its place, for a message.
    #[doc(hidden)]
    pub fn quote(&self, wanted: impl Fn(&Statement) -> bool) -> Option<String> {
        let model = self.features.as_ref()?;
        let Statement { text, file, line, .. } = model.statements.iter().find(|statement| wanted(statement))?;
        Some(format!("`{text}` (line {line} of {})", model.files[*file]))
    }
}
