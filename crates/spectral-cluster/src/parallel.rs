//! The one place that knows about threads.

/// Below this many edges, handing work to another thread costs more than it saves.
#[cfg(feature = "threads")]
const MIN_EDGES: usize = 20_000;

/// `job(0)` to `job(count - 1)`, in order, for jobs that cover about `edges` edges in all.
#[cfg_attr(not(feature = "threads"), expect(unused_variables))]
pub(crate) fn map<T: Send>(
    count: usize,
    edges: usize,
    job: impl Fn(usize) -> T + Send + Sync,
) -> Vec<T> {
    #[cfg(feature = "threads")]
    if count > 1 && edges >= MIN_EDGES {
        use rayon::prelude::*;
        return (0..count).into_par_iter().map(job).collect();
    }
    (0..count).map(job).collect()
}
