//! Values that are computed when first needed.

use std::sync::OnceLock;

/// [`OnceLock::get_or_init`] without waiting: threads that come at once may each compute the value.
/// `make` may use the thread pool, which would deadlock if a stolen job then waited for the same cell.
pub(crate) fn once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}
