//! The compiled part of the Python package: `cmshl._native`, whose signatures are in `cmshl/_native.pyi`.
//!
//! The package knows other systems' objects, and this crate knows none. All work that may use rayon goes through
//! `host`, since rayon's global pool would be dead after a `fork`.

// The layers, from the top. Each uses only those after it.
mod factor;

mod callable;
mod nodes;
mod settings;

mod build;
mod text;

mod symbols;
mod terms;

mod host;

mod errors;
mod pools;

use pyo3::prelude::*;

/// Runs the `cmshl` command, which may end the process.
#[pyfunction]
fn command(py: Python, arguments: Vec<std::ffi::OsString>) {
    py.detach(|| cmshl_cli::main(arguments));
}

// `pools` relies on the GIL.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<terms::Terms>()?;
    module.add_class::<text::Text>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(factor::factor, module)?)?;
    module.add_function(wrap_pyfunction!(factor::factor_box, module)?)?;
    module.add_function(wrap_pyfunction!(symbols::name_of, module)?)?;
    module.add_function(wrap_pyfunction!(text::radicals, module)?)?;
    module.add_function(wrap_pyfunction!(text::split_names, module)?)?;
    module.add_function(wrap_pyfunction!(text::write_polynomial, module)?)?;
    module.add_function(wrap_pyfunction!(text::write_product, module)?)
}
