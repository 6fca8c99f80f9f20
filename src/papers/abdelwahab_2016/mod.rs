//! Abdelwahab 2016.
