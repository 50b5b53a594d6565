//! Product checks, against products that are multiplied out.

mod floats;
mod integers;
mod screen;

use logstar::freivalds::{Check, CheckError, Element, Matrix, Verdict, Witness};
use rand::prelude::*;

/// A matrix, and room to show it in any layout.
#[derive(Clone)]
struct Grid<T> {
    shape: [usize; 2],
    values: Vec<T>,
}

impl<T: Element + Copy + Default + PartialEq> Grid<T> {
    fn new(shape: [usize; 2], mut entry: impl FnMut(usize, usize) -> T) -> Self {
        Self {
            shape,
            values: (0..shape[0] * shape[1])
                .map(|at| entry(at / shape[1], at % shape[1]))
                .collect(),
        }
    }

    fn at(&self, row: usize, column: usize) -> T {
        self.values[row * self.shape[1] + column]
    }

    fn at_mut(&mut self, row: usize, column: usize) -> &mut T {
        &mut self.values[row * self.shape[1] + column]
    }

    fn view<'a>(&'a self, room: &'a mut Vec<T>, rng: &mut StdRng) -> Matrix<'a> {
        let [rows, columns] = self.shape;
        match rng.random_range(0..4) {
            0 => Matrix::row_major(&self.values, self.shape),
            1 => {
                *room = Self::new([columns, rows], |column, row| self.at(row, column)).values;
                Matrix::column_major(room, self.shape)
            }
            2 => {
                *room = self.values.iter().rev().flat_map(|&value| [T::default(), value]).collect();
                Matrix::strided(
                    room,
                    self.shape,
                    room.len().saturating_sub(1),
                    [-2 * columns as isize, -2],
                )
            }
            _ => {
                let entries =
                    self.values.iter().zip(0..).filter(|(value, _)| **value != T::default());
                let mut entries: Vec<_> =
                    entries.map(|(&value, at)| (at / columns, at % columns, value)).collect();
                entries.shuffle(rng);
                Matrix::sparse(entries, self.shape)
            }
        }
        .unwrap()
    }
}

/// The wrong entry, if any, with each matrix in a random layout.
fn witness<A, B, C>(
    check: Check,
    a: &Grid<A>,
    b: &Grid<B>,
    c: &Grid<C>,
    rng: &mut StdRng,
) -> Option<Witness>
where
    A: Element + Copy + Default + PartialEq,
    B: Element + Copy + Default + PartialEq,
    C: Element + Copy + Default + PartialEq,
{
    let mut rooms = (Vec::new(), Vec::new(), Vec::new());
    let (a, b, c) =
        (a.view(&mut rooms.0, rng), b.view(&mut rooms.1, rng), c.view(&mut rooms.2, rng));
    match check.seed(rng.random()).verify(&a, &b, &c).unwrap() {
        Verdict::Equal(_) => None,
        Verdict::Wrong(witness) => Some(witness),
    }
}

/// m, k and n, of which one may span several blocks.
fn sizes(rng: &mut StdRng) -> [usize; 3] {
    let mut sizes = [600, 50, 9].map(|most| rng.random_range(1..most));
    sizes.shuffle(rng);
    sizes
}

#[test]
fn empty_shapes_have_products_too() {
    let mut rng = StdRng::seed_from_u64(1);
    for [m, k, n] in [[0, 3, 2], [3, 0, 2], [3, 2, 0], [0, 0, 0]].repeat(20) {
        let (a, b) = (Grid::new([m, k], |_, _| 1), Grid::new([k, n], |_, _| 1));
        let exact = witness(Check::new(), &a, &b, &Grid::new([m, n], |_, _| 0), &mut rng);
        let floats = witness(Check::new(), &a, &b, &Grid::new([m, n], |_, _| 1.0), &mut rng);
        assert_eq!((exact.is_some(), floats.is_some()), (false, m * n > 0));
    }
}

#[test]
fn a_huge_sparse_product_takes_time_for_its_entries_alone() {
    const N: usize = 60_000;
    let shift = |by: usize, value: f64| {
        Matrix::sparse((0..N).map(|i| (i, (i + by) % N, value)), [N, N]).unwrap()
    };
    for check in [Check::new(), Check::new().tolerance(0.0)] {
        assert!(check.verify(&shift(1, 2.0), &shift(2, 3.0), &shift(3, 6.0)).unwrap().is_equal());
        assert!(!check.verify(&shift(1, 2.0), &shift(2, 3.0), &shift(4, 6.0)).unwrap().is_equal());
    }
}

#[test]
fn what_is_no_matrix_or_no_option_is_an_error() {
    assert!(matches!(Matrix::row_major(&[1, 2, 3], [2, 2]), Err(CheckError::Layout { .. })));
    assert!(Matrix::strided(&[1, 2], [2, 1], 0, [-1, 0]).is_err());
    assert!(Matrix::strided(&[1], [usize::MAX; 2], usize::MAX, [isize::MIN; 2]).is_err());
    assert!(matches!(Matrix::sparse([(0, 1, 5)], [1, 1]), Err(CheckError::Outside { .. })));
    assert!(matches!(Matrix::sparse([(0, 0, 99i8); 2], [1, 1]), Err(CheckError::Overflow { .. })));
    assert!(matches!(Matrix::sparse([(0, 0, 1)], [usize::MAX, 1]), Err(CheckError::Capacity(_))));

    let [one, float] =
        [Matrix::row_major(&[1], [1, 1]), Matrix::row_major(&[1.0], [1, 1])].map(Result::unwrap);
    let error = |check: Check, c| check.verify(&one, &one, c).unwrap_err();
    assert!(matches!(
        error(Check::new().modulus(9), &one),
        CheckError::NotPrime { modulus: 9, .. }
    ));
    assert_eq!(error(Check::new().modulus(7), &float), CheckError::NotIntegers);
    assert!(matches!(
        error(Check::new().tolerance(1.0), &float),
        CheckError::Tolerance { given: 1.0, .. }
    ));
    assert!(matches!(
        error(Check::new().miss_probability(0.0), &one),
        CheckError::MissProbability { given: 0.0, .. }
    ));

    let [wide, tall] = [[1, 1 << 23], [1 << 23, 1]]
        .map(|shape| Matrix::strided(&[1f32], shape, 0, [0, 0]).unwrap());
    assert_eq!(Check::new().verify(&wide, &tall, &float), Err(CheckError::NoDefaultTolerance));
}

#[test]
fn each_misfit_of_shapes_is_an_error_that_gives_them() {
    for shapes in [[[2, 3], [4, 5], [2, 5]], [[2, 3], [3, 5], [2, 4]], [[2, 3], [3, 5], [1, 5]]] {
        let [a, b, c] = shapes.map(|shape| Matrix::strided(&[0], shape, 0, [0, 0]).unwrap());
        let error = Check::new().verify(&a, &b, &c).unwrap_err();
        assert!(matches!(error, CheckError::Shapes { shapes: given, .. } if given == shapes));
    }
    let one = Matrix::row_major(&[1], [1, 1]).unwrap();
    assert!(Check::new().miss_probability(1.0).verify(&one, &one, &one).is_err());
}

#[test]
fn a_seed_decides_whether_an_error_is_missed() {
    let [zero, one] = [&[0], &[1]].map(|value| Matrix::row_major(value, [1, 1]).unwrap());
    let misses = || {
        let check = Check::new().modulus(2).miss_probability(0.5);
        Vec::from_iter(
            (0..64).map(|seed| check.seed(seed).verify(&one, &one, &zero).unwrap().is_equal()),
        )
    };
    assert!(misses() == misses() && misses().contains(&true) && misses().contains(&false));
}

#[test]
fn a_number_that_no_narrow_type_holds_is_not_said_to_have_wrapped() {
    let wrapped = |found: i64| {
        let values = [[1], [5 + (1i64 << 40)], [found]];
        let [a, b, c] = values.each_ref().map(|value| Matrix::row_major(value, [1, 1]).unwrap());
        let Verdict::Wrong(witness) = Check::new().verify(&a, &b, &c).unwrap() else { panic!() };
        witness.wrapped_bits
    };
    assert_eq!([5, 5 + (1 << 32), 5 - (1 << 32)].map(wrapped), [Some(32), None, None]);
}
