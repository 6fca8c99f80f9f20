//! The attributes of a feature model's features, and their sums as objectives.

use std::fmt;
use std::num::NonZeroU64;
use std::ops::Range;

use super::{Draft, FeatureModel, Formula, Gates, Lit, WeightedFormula, Wire};
use crate::base::{Diagnostic, Error, Rational, Result, suggestion};

/// The value of a feature's attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attribute {
    /// Exactly as written.
    Number(Rational),
    /// An attribute without a value is true.
    Flag(bool),
    /// A string without its quotes, or a list or a record as written.
    Text(String),
}

impl fmt::Display for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => f.write_str(&number.to_exact_text()),
            Self::Flag(flag) => flag.fmt(f),
            Self::Text(text) => write!(f, "'{text}'"),
        }
    }
}

/// The value that one feature has for an attribute, and where that stands.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub feature: usize,
    pub value: Attribute,
    /// A place in [`FeatureModel::files`].
    pub file: usize,
    pub line: u64,
    pub column: u64,
}

impl FeatureModel {
    /// Those of the `features` that have the `attribute`, each with its number and line; `None` if no feature has it.
    pub fn numbers(&self, attribute: &str, features: Range<usize>) -> Result<Option<Vec<(usize, Rational, u64)>>> {
        let Some(all) = self.attributes.get(attribute) else { return Ok(None) };
        let [start, end] = [features.start, features.end].map(|bound| all.partition_point(|it| it.feature < bound));
        let number = |same: &[Annotation]| {
            let other = same.iter().find(|it| it.value != same[0].value);
            let &Annotation { feature, ref value, file, line, column } = other.unwrap_or(&same[0]);
            let fault = match value {
                _ if other.is_some() => format!("this feature has another `{attribute}`, on line {}", same[0].line),
                Attribute::Number(number) => return Ok((feature, number.clone(), line)),
                _ => {
                    format!("`{attribute}` is summed, so expected a number, found {}", value.to_string().escape_debug())
                }
            };
            Err(Diagnostic::new(&self.files[file], line, column, fault.replace("\\'", "'")).into())
        };
        all[start..end].chunk_by(|one, other| one.feature == other.feature).map(number).collect::<Result<_>>().map(Some)
    }

    pub fn unknown_attribute(&self, name: &str) -> String {
        let nearest = suggestion(name, self.attributes.keys().map(String::as_str));
        format!("no feature has an attribute `{}`{nearest}", name.replace(char::is_control, " "))
    }
}

impl Formula {
    /// The attributes of a feature model: the feature's number from 1, the attribute's name, and its value.
    ///
    /// ```
    /// let model = krom::Reader::new("features\n Bell {price 5}\n".as_bytes(), "in").formula(&Default::default())?.problem;
    /// assert_eq!(model.attributes(), [(1, "price", &krom::Attribute::Number(5.into()))]);
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn attributes(&self) -> Vec<(usize, &str, &Attribute)> {
        let lists = self.features.iter().flat_map(|model| &model.attributes);
        let mut all =
            Vec::from_iter(lists.flat_map(|(name, list)| list.iter().map(|it| (it.feature + 1, &name[..], &it.value))));
        all.sort_by_key(|&(feature, ..)| feature);
        all
    }

    /// The problem of the product with the least sum of an `attribute`, for `maxsat`. A feature without it adds nothing.
    ///
    /// ```
    /// let text = "features\n Bike\n  alternative\n   Steel {price 100}\n   Carbon {price 900}\n";
    /// let (options, budget) = Default::default();
    /// let problem = krom::Reader::new(text.as_bytes(), "in").formula(&budget)?.problem.minimising("price")?;
    /// let krom::MaxSat::Optimum { cost, .. } = krom::maxsat(&problem, &options, &budget)? else { unreachable!() };
    /// assert_eq!(problem.value_of(cost), 100.into());
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no feature has the attribute, or one has something other than a number for it.
    pub fn minimising(self, attribute: &str) -> Result<WeightedFormula> {
        self.with_objective(attribute, false)
    }

    /// As [`Self::minimising`], for the greatest sum.
    ///
    /// ```
    /// let bell = krom::Reader::new("features\n Bell {price 5}\n".as_bytes(), "in").formula(&Default::default())?.problem;
    /// assert_eq!(bell.maximising("price")?.value_of(0), 5.into());
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn maximising(self, attribute: &str) -> Result<WeightedFormula> {
        self.with_objective(attribute, true)
    }

    #[doc(hidden)]
    pub fn with_objective(self, attribute: &str, is_maximum: bool) -> Result<WeightedFormula> {
        let model = self.feature_model("an attribute")?;
        let numbers = model.numbers(attribute, 0..self.variables)?;
        let numbers = numbers.ok_or_else(|| Error::Argument(model.unknown_attribute(attribute)))?;
        let mut draft = Draft::default();
        draft.formula = WeightedFormula { hard: self, is_maximum, ..WeightedFormula::default() };
        for (feature, number, line) in numbers.into_iter().filter(|(_, number, _)| !number.is_zero()) {
            let is_chosen = Gates::default().finish(Wire::Literal(Lit::new(feature, true)));
            draft.add_term(is_chosen, number, NonZeroU64::new(line));
        }
        draft.finish().map_err(Error::Argument)
    }
}
