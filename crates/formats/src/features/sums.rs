//! Linear arithmetic over attributes. It may name features that come later, so it is resolved once the tree is whole.

use std::ops::Range;

use krom_core::base::{Rational, Result};
use krom_core::formula::{FeatureModel, Lit, Wire};

use super::draft::{Draft, Origin};
use crate::report::{Place, quoted};

/// A number that depends on the product. A feature that is not selected adds nothing to it.
pub(super) enum Quantity {
    /// The sum of an attribute over the subtree of a feature.
    Total(usize, String),
    /// The same for `sum(A, B)`: the prefix of the file's features, and the two names. One is the feature and the other
    /// the attribute, in either order, since UVL's tools differ on that.
    Subtotal(String, [String; 2]),
    /// A feature's own attribute.
    Own(String, String),
}

pub(super) struct Sum {
    pub(super) constant: Rational,
    pub(super) terms: Vec<(Rational, Quantity, Place)>,
}

impl Sum {
    pub(super) fn of(quantity: Quantity, place: Place) -> Self {
        Self { constant: 0.into(), terms: vec![(1.into(), quantity, place)] }
    }

    pub(super) fn plus(mut self, other: Self) -> Self {
        self.constant.0 += other.constant.0;
        self.terms.extend(other.terms);
        self
    }

    pub(super) fn times(mut self, factor: &Rational) -> Self {
        self.terms.iter_mut().map(|term| &mut term.0).chain([&mut self.constant]).for_each(|it| it.0 *= &factor.0);
        self
    }

    /// Its terms as coefficients of features. It stands in `file`.
    pub(super) fn resolved(&self, file: usize, draft: &Draft, model: &FeatureModel) -> Result<Vec<(Rational, Wire)>> {
        let mut resolved = Vec::new();
        for &(ref factor, ref quantity, place) in &self.terms {
            let origin = Origin { file, place };
            let (features, attribute) = match quantity {
                Quantity::Total(root, attribute) => (subtree(model, *root), attribute),
                Quantity::Subtotal(prefix, [first, second]) => {
                    let is_swapped = model.attributes.contains_key(first) && !model.attributes.contains_key(second);
                    let (root, attribute) = if is_swapped { (second, first) } else { (first, second) };
                    (subtree(model, draft.feature(&format!("{prefix}{root}"), origin)?), attribute)
                }
                Quantity::Own(name, attribute) => draft.feature(name, origin).map(|it| (it..it + 1, attribute))?,
            };
            let numbers = model.numbers(attribute, features)?;
            let numbers = numbers.ok_or_else(|| draft.diagnostic(origin, model.unknown_attribute(attribute)))?;
            if let (Quantity::Own(name, _), []) = (quantity, &numbers[..]) {
                let [name, attribute] = [name, attribute].map(|text| quoted(text.as_bytes()));
                return Err(draft.diagnostic(origin, format!("{name} has no attribute {attribute}")).into());
            }
            for (feature, number, _) in numbers {
                resolved.push((Rational(number.0 * &factor.0), Wire::Literal(Lit::new(feature, true))));
            }
        }
        Ok(resolved)
    }
}

/// Features are numbered depth first, so a subtree is a range.
fn subtree(model: &FeatureModel, root: usize) -> Range<usize> {
    root..root + 1 + model.features[root + 1..].iter().take_while(|feature| feature.parent >= Some(root)).count()
}
