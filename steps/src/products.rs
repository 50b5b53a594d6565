//! Checks of matrix products.

use logstar::freivalds::{Element, Matrix, verify};

use crate::meter::Meter;

fn check<T: Element + From<i16>>(meter: &mut Meter, name: &str) {
    let (n, side) = (meter.n, meter.n.isqrt());
    let entry = |place: usize| (place.pow(2) % 1009 % 7) as i16 - 3;
    let sum = |place: usize| {
        (0..side).map(move |it| entry(place / side * side + it) * entry(it * side + place % side))
    };
    let factor = Vec::from_iter((0..side * side).map(|it| T::from(entry(it))));
    let square = Vec::from_iter((0..side * side).map(|it| T::from(sum(it).sum())));
    let [a, c] = [&factor, &square].map(|values| Matrix::row_major(values, [side; 2]).unwrap());
    meter.steps(&format!("{name}, right"), side * side, || {
        assert!(verify(&a, &a, &c).unwrap().is_equal())
    });
    meter.steps(&format!("{name}, wrong"), side * side, || {
        assert!(!verify(&a, &a, &a).unwrap().is_equal())
    });
    let entries = (0..n).rev().map(|place| (place, place, T::from(1)));
    let unit = meter.steps("Matrix::sparse", n, || Matrix::sparse(entries, [n; 2]).unwrap());
    meter.steps(&format!("{name}, sparse"), n, || {
        assert!(verify(&unit, &unit, &unit).unwrap().is_equal())
    });
}

pub(crate) fn verifying(meter: &mut Meter) {
    check::<i64>(meter, "integers");
    check::<f64>(meter, "floats");
}
