//! Checks that A·B = C without multiplying A by B.
//!
//! For a random vector r, A(Br) takes time in proportion to the entries, and it
//! rarely equals Cr unless the product is right. A row where the two differ is then
//! recomputed. So [`Verdict::Wrong`] names an entry and is never a mistake, and
//! [`Verdict::Equal`] says how likely it is to have missed one.
//!
//! ```
//! use logstar::freivalds::{self, Matrix, Verdict};
//!
//! let a = Matrix::row_major(&[1, 2, 3, 4], [2, 2])?;
//! let b = Matrix::sparse([(0, 1, 1), (1, 0, 1)], [2, 2])?;
//! let c = Matrix::row_major(&[2, 1, 4, 5], [2, 2])?;
//!
//! let Verdict::Wrong(witness) = freivalds::verify(&a, &b, &c)? else { panic!() };
//! assert_eq!((witness.row, witness.column), (1, 1));
//! assert_eq!(witness.expected.to_string(), "3");
//! # Ok::<(), freivalds::CheckError>(())
//! ```
//!
//! **Integers**, if all three matrices hold them, are checked exactly. A product that
//! wrapped around is wrong.
//!
//! **Otherwise** entry (i, j) may be off by g‖A<sub>i</sub>‖‖B<sub>j</sub>‖, for the
//! Euclidean norms of that row and that column. By default g is ku/(1 − ku), for the
//! inner size k and the unit roundoff u, which no order of summation can exceed.
//! [`Check::tolerance`] has the details. NaN or infinity in C is wrong.

mod check;
mod element;
mod error;
mod exact;
mod float;
mod matrix;
mod verdict;

pub use self::check::{Check, verify};
pub use self::element::Element;
pub use self::error::{CheckError, Operand};
pub use self::matrix::Matrix;
#[doc(hidden)]
pub use self::verdict::Deviation;
pub use self::verdict::{Assurance, Integer, Number, Verdict, Witness};
