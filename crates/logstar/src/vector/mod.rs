//! Vector instructions: plain loops compiled for the widest that the processor has, and the
//! comparisons that search a bucket.

mod compare;
mod dispatch;

pub(crate) use self::compare::{Baseline, Compare};
pub(crate) use self::dispatch::{modern, widest};
