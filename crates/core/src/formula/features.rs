//! What a feature model says beyond its formula: the tree, and which of the user's statements each clause stands for.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Annotation, Formula};
use crate::base::{Error, Result};

/// Feature `i` is variable `i`, numbered from 0, and has its name in the formula. A parent comes before its children.
#[derive(Clone, Debug, Default)]
pub struct FeatureModel {
    pub features: Vec<Feature>,
    /// Each clause and constraint that the file gave belongs to just one.
    pub statements: Vec<Statement>,
    /// The file that was read, and then those that it imports.
    pub files: Vec<String>,
    /// By name, and then by feature.
    pub attributes: BTreeMap<String, Vec<Annotation>>,
    /// The statements from this place on are the cross-tree constraints.
    pub first_constraint: usize,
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
    /// Projects a feature model on its concrete features, so that products which differ only in abstract ones are one.
    ///
    /// ```
    /// let (text, (options, budget)) = ("features\n Lamp\n  optional\n   Extras {abstract}\n", Default::default());
    /// let mut model = krom::Reader::new(text.as_bytes(), "in").formula(&budget)?.problem;
    /// model.hide_abstract_features()?;
    /// assert_eq!(krom::total(&model, &[], &options, &budget)?.value, 1.into());
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it was not read from a feature model.
    pub fn hide_abstract_features(&mut self) -> Result<()> {
        let features = self.feature_model("an abstract feature")?.features.iter().zip(1..);
        self.set_projection(&Vec::from_iter(features.filter(|(it, _)| !it.is_abstract).map(|(_, number)| number)))
    }

    /// `what` is the thing that other formulas lack.
    #[doc(hidden)]
    pub fn feature_model(&self, what: &str) -> Result<&FeatureModel> {
        let fault = || format!("only a feature model has {what}: give it in UVL, or in FeatureIDE's or SPLOT's XML");
        self.features.as_deref().ok_or_else(|| Error::Argument(fault()))
    }

    /// The first statement of its feature model that is `wanted`, with its place, for a message.
    #[doc(hidden)]
    pub fn quote(&self, wanted: impl Fn(&Statement) -> bool) -> Option<String> {
        let model = self.features.as_ref()?;
        let Statement { text, file, line, .. } = model.statements.iter().find(|statement| wanted(statement))?;
        Some(format!("`{text}` (line {line} of {})", model.files[*file]))
    }
}
