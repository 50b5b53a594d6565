//! The native half of the Python package: arguments in, one library call, a result out.
//! `package/logstar/_native.pyi` has the signatures as Python sees them.

mod clusters;
mod command;
mod index;
mod job;
mod links;
mod request;
mod spark;
mod stream;
mod union_find;
mod verify;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::clusters::{compare, label, stats, summarize_changes, track, why};
    #[pymodule_export]
    use crate::command::run_command;
    #[pymodule_export]
    use crate::index::{Index, build_index};
    #[pymodule_export]
    use crate::job::wait_for_work;
    #[pymodule_export]
    use crate::links::{components, group, inspect, linkage, mst, resolve, review, similar, sweep};
    #[pymodule_export]
    use crate::spark::{
        case_of_part, check_shared, contract, order_keys, pairs_of_part, resolve_rows,
        values_of_part,
    };
    #[pymodule_export]
    use crate::union_find::UnionFind;
    #[pymodule_export]
    use crate::verify::verify;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
