//! Each family on a slice of keys, one by one and at once.

use std::hint::black_box;

use logstar::hash::family::*;

use crate::table::Table;

fn row(table: &Table, label: &str, family: Result<impl Family, FamilyError>) {
    let (family, mut coins) = (black_box(family.unwrap()), Coins::with_seed(1));
    let function = family.draw(&mut coins);
    let keys: Vec<u64> = (0..2048).map(|_| coins.below(1 << 60) as u64).collect();
    let (mut singly, mut at_once) = (keys.clone(), keys.clone());
    let mut one_by_one = || {
        for (hash, &key) in singly.iter_mut().zip(&keys) {
            *hash = family.hash(&function, key).unwrap();
        }
        black_box(&singly)[2047]
    };
    let mut all = || {
        at_once.copy_from_slice(&keys);
        family.hash_all(&function, &mut at_once).unwrap();
        black_box(&at_once)[2047]
    };
    table.row(label, keys.len(), &mut [&mut one_by_one, &mut all]);
}

pub(crate) fn run() {
    let table = Table::new("Families, ns a key", &["Family", "`hash`", "`hash_all`"], 2000);
    row(&table, "multiply-shift", MultiplyShift::new(64, 20));
    row(&table, "Carter-Wegman, 2^89 - 1", CarterWegman::new(1_000_003));
    row(&table, "polynomial, k = 5, 2^61 - 1", Polynomial::with_prime((1 << 61) - 1, 5));
    row(&table, "polynomial, k = 5, 2^89 - 1", Polynomial::new(5));
    row(&table, "tabulation, 8-bit characters", Tabulation::new(64, 8, 64));
}
