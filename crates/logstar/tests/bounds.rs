//! The experiments, as a test of the structures that they measure.

#[test]
fn every_bound_holds() {
    let broken =
        Vec::from_iter(logstar::bounds::rows(Some(3)).into_iter().filter(|row| !row.holds));
    assert!(broken.is_empty(), "{broken:#?}");
}
