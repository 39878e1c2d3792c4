//! The interface of MSR's two simulators: the vector kernel and the reference.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use crate::model::Outcomes;

/// Appends the streams of some trials to a list.
pub type OpenStreams<'a, R> = &'a dyn Fn(Range<u64>, &mut Vec<R>);

/// A simulator of one cell. It is generic over the stream so that tests can script the coins.
pub trait MsrKernel<R> {
    /// Fills the rows of `out` with the outcomes of `trials`. Returns false if `stop` cut that short.
    fn run(
        &mut self,
        trials: Range<u64>,
        open: OpenStreams<R>,
        stop: &AtomicBool,
        out: &mut Outcomes,
    ) -> bool;
}
