//! The dynamic programme over reachable states.
//!
//! A sweep decides its variables in order. A state is the set of later literals that the decisions so far have forced,
//! plus the values still needed by some factor. It stands for the residual formula, so partial assignments that leave
//! the same formula share one state: this is the decision diagram of Abdelwahab's "#2SAT is in P", built one level at a
//! time along a good order. Its size is exponential in the order's width, not polynomial.
//!
//! [`program`] and [`rule`] say which state follows which, and know nothing of numbers. [`count`] carries sums and
//! products along those edges, and [`minimise`] minima and sums. [`checkpoints`] walks them backwards.

mod backward;
mod checkpoints;
mod columns;
mod count;
mod keys;
mod limbs;
mod matrix;
mod minimise;
mod optima;
mod program;
mod rule;
mod stage;
mod table;
mod transfer;
mod trellis;
mod window;

pub use backward::{Masses, masses, sampler};
pub use count::count;
pub use minimise::{Costs, minimise};
pub use optima::count_optima;
pub use transfer::MAX_TRANSFER_STATES;
pub use trellis::{Trellis, trellis};
pub use window::Tuning;

/// Calls a function with the fewest words of key that hold a program's slots.
macro_rules! with_key_words {
    ($slots:expr, $function:ident($($argument:expr),*)) => {
        match $slots {
            ..=64 => $function::<1>($($argument),*),
            ..=128 => $function::<2>($($argument),*),
            ..=256 => $function::<4>($($argument),*),
            _ => $function::<{ $crate::tables::run::program::MAX_KEY_WORDS }>($($argument),*),
        }
    };
}
use with_key_words;
