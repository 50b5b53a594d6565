//! The types of entries. A matrix hides its type behind [`Values`], which converts a
//! run of entries at a time, so the checks are compiled once for all mixtures.

use std::marker::PhantomData;

use super::{Integer, Number};
use crate::vector::widest;

/// What a [`Matrix`](super::Matrix) can hold: any primitive integer, `f32` or `f64`,
/// or a complex number as `[f32; 2]` or `[f64; 2]`, with the real part first.
///
/// ```
/// # use logstar::freivalds::*;
/// fn scalar<T: Element>(value: &T) -> Result<Matrix<'_>, CheckError> {
///     Matrix::row_major(std::slice::from_ref(value), [1, 1])
/// }
/// assert!(verify(&scalar(&3u8)?, &scalar(&0.5f32)?, &scalar(&[1.5, 0.0])?)?.is_equal());
/// # Ok::<(), CheckError>(())
/// ```
#[allow(private_bounds, reason = "it is sealed")]
pub trait Element: Convert {}

impl<T: Convert> Element for T {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kind {
    pub(super) is_integer: bool,
    /// Of one part.
    pub(super) bits: u32,
    /// 2 for a complex number, and otherwise 1.
    pub(super) parts: usize,
}

pub(super) trait Convert: Copy + Send + Sync + 'static {
    const KIND: Kind;

    fn checked_add(self, other: Self) -> Option<Self>;

    fn number(self) -> Number;

    fn float(self, part: usize) -> f64;

    /// A word that is congruent to an integer.
    fn residue(self, _: Modulus) -> u64 {
        unreachable!("only integers are checked exactly")
    }
}

#[derive(Clone, Copy)]
pub(super) struct Modulus {
    pub(super) prime: u64,
    /// A multiple of the prime that takes any negative `i64` to a `u64`.
    lift: u64,
}

impl Modulus {
    pub(super) fn new(prime: u64) -> Self {
        Self { prime, lift: (1u64 << 63).next_multiple_of(prime) }
    }
}

macro_rules! integers {
    ($($integer:ty)+) => {$(
        impl Convert for $integer {
            const KIND: Kind = Kind { is_integer: true, bits: Self::BITS, parts: 1 };

            fn checked_add(self, other: Self) -> Option<Self> {
                self.checked_add(other)
            }

            fn number(self) -> Number {
                Number::Integer(Integer(self.into()))
            }

            #[inline(always)]
            fn float(self, _: usize) -> f64 {
                self as f64
            }

            #[inline(always)]
            #[allow(irrefutable_let_patterns, reason = "only for the narrow types")]
            fn residue(self, modulus: Modulus) -> u64 {
                if let Ok(word) = u64::try_from(self) {
                    word
                } else if let Ok(negative) = i64::try_from(self) {
                    modulus.lift.wrapping_add_signed(negative)
                } else {
                    self.rem_euclid(modulus.prime as Self) as u64
                }
            }
        }
    )+};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! floats {
    ($($float:ty)+) => {$(
        impl Convert for $float {
            const KIND: Kind = Kind { is_integer: false, bits: 8 * size_of::<Self>() as u32, parts: 1 };

            fn checked_add(self, other: Self) -> Option<Self> {
                Some(self + other)
            }

            fn number(self) -> Number {
                Number::Real(self.into())
            }

            #[inline(always)]
            fn float(self, _: usize) -> f64 {
                self.into()
            }
        }

        impl Convert for [$float; 2] {
            const KIND: Kind = Kind { parts: 2, ..<$float>::KIND };

            fn checked_add(self, other: Self) -> Option<Self> {
                Some([self[0] + other[0], self[1] + other[1]])
            }

            fn number(self) -> Number {
                Number::Complex(self.map(f64::from))
            }

            #[inline(always)]
            fn float(self, part: usize) -> f64 {
                if part == 0 { self[0] } else { self[1] }.into()
            }
        }
    )+};
}
floats!(f32 f64);

/// Evenly spaced values, as many as there is room for.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) start: usize,
    pub(super) step: isize,
}

impl Run {
    #[inline(always)]
    pub(super) fn skip(self, count: usize) -> Self {
        let start = self.start.wrapping_add_signed(self.step.wrapping_mul(count as isize));
        Self { start, ..self }
    }
}

pub(super) trait Values: Send + Sync {
    fn number(&self, at: usize) -> Number;

    fn floats(&self, run: Run, part: usize, out: &mut [f64]);

    fn residues(&self, run: Run, modulus: Modulus, out: &mut [u64]);
}

/// A slice or a vector of `T`.
pub(super) struct Stored<S, T>(pub(super) S, pub(super) PhantomData<T>);

impl<S: AsRef<[T]>, T: Convert> Stored<S, T> {
    #[inline(always)]
    fn read<U>(&self, run: Run, out: &mut [U], convert: impl Fn(T) -> U) {
        let values = self.0.as_ref();
        if run.step == 1 && !out.is_empty() {
            let values = &values[run.start..][..out.len()];
            widest(
                #[inline(always)]
                || out.iter_mut().zip(values).for_each(|(out, &value)| *out = convert(value)),
            );
        } else {
            out.iter_mut().zip(0..).for_each(|(out, i)| *out = convert(values[run.skip(i).start]));
        }
    }
}

impl<S: AsRef<[T]> + Send + Sync, T: Convert> Values for Stored<S, T> {
    fn number(&self, at: usize) -> Number {
        self.0.as_ref()[at].number()
    }

    fn floats(&self, run: Run, part: usize, out: &mut [f64]) {
        self.read(run, out, move |value| value.float(part));
    }

    fn residues(&self, run: Run, modulus: Modulus, out: &mut [u64]) {
        self.read(run, out, move |value| value.residue(modulus));
    }
}
