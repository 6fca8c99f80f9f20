//! The dynamic programme that both the counter and the optimiser use: [`plan`] chooses the order of the variables and
//! estimates the cost, and [`run`] fills the tables.

pub mod plan;
pub mod run;
