//! Abdelwahab 2018.

use super::Reading;

pub(crate) const READINGS: &[Reading] = &[];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Procedure {
    Fgpra,
    Gspra,
}
pub(crate) fn solve(_: &crate::Formula, _: Procedure, _: &mut super::Run) -> crate::Result<super::Decision> {
    Err(crate::Error::Internal("not built".into()))
}
pub(crate) fn count(_: &crate::Formula, _: Procedure, _: &mut super::Run) -> crate::Result<dashu_int::UBig> {
    Err(crate::Error::Internal("not built".into()))
}
