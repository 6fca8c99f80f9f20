//! razgon.

use super::Reading;

pub(crate) const READINGS: &[Reading] = &[];
pub(crate) fn maxsat(_: &crate::WeightedFormula, _: &mut super::Run) -> crate::Result<super::Repair> {
    Err(crate::Error::Internal("not built".into()))
}
