//! Weights, and the unsigned keys that order them.

use std::fmt::Debug;

/// A type that can weigh edges: `f32`, `f64`, or an integer of up to 64 bits.
/// Floats order as numbers, so -0 equals 0.
///
/// ```
/// use logstar::graph::{Order, spanning_forest};
///
/// assert_eq!(spanning_forest(2, &[(0, 1, 7u8), (0, 1, 3)], Order::Lightest)?.edge_indices(), [1]);
/// assert_eq!(spanning_forest(2, &[(0, 1, 0f32), (0, 1, -0.0)], Order::Lightest)?.edge_indices(), [0]);
/// # Ok::<(), logstar::graph::ForestError>(())
/// ```
#[allow(private_bounds, reason = "it is sealed")]
pub trait Weight: Copy + PartialOrd + Debug + Send + Sync + Sealed {}

pub(in crate::graph) trait Sealed {
    /// Keys order as weights do. That of NaN means nothing.
    fn key(self) -> u64;

    fn to_f64(self) -> f64;
}

macro_rules! impl_weight {
    ($($weight:ty),+: $key:expr) => {$(
        impl Weight for $weight {}

        impl Sealed for $weight {
            #[inline(always)]
            fn key(self) -> u64 {
                $key(self as _)
            }

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }
        }
    )+};
}

impl_weight!(u8, u16, u32, u64, usize: std::convert::identity::<u64>);
impl_weight!(i8, i16, i32, i64, isize: signed_key);
impl_weight!(f32, f64: float_key);

#[inline(always)]
fn signed_key(weight: i64) -> u64 {
    weight.abs_diff(i64::MIN)
}

/// A float is a sign and a magnitude, and magnitudes order as their bits do.
#[inline(always)]
fn float_key(weight: f64) -> u64 {
    let magnitude = weight.abs().to_bits() as i64;
    signed_key(if weight.is_sign_negative() { -magnitude } else { magnitude })
}

/// Which edges come first.
///
/// ```
/// let for_scores = logstar::graph::Order::Heaviest;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// As for distances.
    Lightest,
    /// As for scores.
    Heaviest,
}

impl Order {
    /// Smaller for the preferred weight.
    #[inline(always)]
    pub(in crate::graph) fn key(self, weight: impl Weight) -> u64 {
        if self == Self::Lightest { weight.key() } else { !weight.key() }
    }
}
