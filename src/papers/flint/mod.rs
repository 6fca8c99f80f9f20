//! Flint.

use super::Reading;

pub(crate) const READINGS: &[Reading] = &[];
pub(crate) fn solve(_: &crate::Formula, _: &mut super::Run) -> crate::Result<super::Decision> {
    Err(crate::Error::Internal("not built".into()))
}
