//! The native half of the Python package: arguments in, one library call, a result out.
//! `package/logstar/_native.pyi` has the signatures as Python sees them.

mod index;
mod job;
mod links;
mod request;
mod stream;
mod union_find;
mod verify;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::index::Index;
    #[pymodule_export]
    use crate::job::wait_for_work;
    #[pymodule_export]
    use crate::links::{components, contract, group, inspect, mst, resolve, sweep};
    #[pymodule_export]
    use crate::union_find::UnionFind;
    #[pymodule_export]
    use crate::verify::verify;

    #[pymodule_export]
    const SUSPECTS: &[&str] = &logstar_io::SUSPECTS;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
