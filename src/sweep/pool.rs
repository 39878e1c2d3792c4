//! The threads that simulate, and the one that collects their results.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::worker::{Busy, Worker};
use crate::error::{Error, Result};
use crate::model::number::counted;
use crate::model::{Cell, limits};
use crate::sim::Kernel;

/// The collector gets a turn this often even while no result comes, to watch clocks and signals.
const TICK: Duration = Duration::from_millis(50);
/// The time for which results gather. Waking the collector for each would make small cells a tenth slower.
const NAP: Duration = Duration::from_millis(3);
/// The number of results that may wait for the collector, so that a slow save does not hold up the cores.
const BACKLOG_PER_THREAD: usize = 256;

pub struct Pool {
    threads: rayon::ThreadPool,
    kernel: Kernel,
    /// The cell that each thread is simulating.
    busy: Vec<Busy>,
}

impl Pool {
    /// The count of threads to use: by default, the cores that this process may run on.
    pub fn size(threads: Option<usize>) -> Result<usize> {
        match threads {
            Some(threads) => limits::THREADS.check(threads as f64).map(|_| threads),
            None => Ok(std::thread::available_parallelism().map_or(1, usize::from)),
        }
    }

    pub fn new(threads: Option<usize>, kernel: Kernel) -> Result<Self> {
        let count = Self::size(threads)?;
        let kernel = kernel.resolve()?;
        let threads = rayon::ThreadPoolBuilder::new().num_threads(count).build();
        Ok(Self {
            threads: threads.map_err(|error| {
                Error::Input(format!(
                    "cannot start {}: {error}. Each counts against the limits on processes (`ulimit -u`) and \
                     on virtual memory (`ulimit -v`): raise those, or take fewer threads",
                    counted(count, "thread")
                ))
            })?,
            kernel,
            busy: (0..count).map(|_| Busy::default()).collect(),
        })
    }

    pub fn threads(&self) -> usize {
        self.threads.current_num_threads()
    }

    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// A cell that some thread of [`Self::run`] is simulating right now.
    pub fn busy_cell(&self) -> Option<Cell> {
        self.busy.iter().find_map(|busy| busy.cell().clone())
    }

    /// Runs parallel iterators inside `job` on these threads.
    pub fn install<T: Send>(&self, job: impl FnOnce() -> T + Send) -> T {
        self.threads.install(job)
    }

    /// Performs the tasks in order on all threads, and hands each result that they send to `collect` on this one.
    /// `collect` also gets `None` now and then, and stops the work by returning false or an error.
    pub fn run<T: Send, U: Send>(
        &self,
        tasks: impl Iterator<Item = T> + Send,
        perform: impl Fn(&mut Worker, T, &dyn Fn(U)) -> Result<()> + Sync,
        mut collect: impl FnMut(Option<U>) -> Result<bool>,
    ) -> Result<()> {
        let stop = &AtomicBool::new(false);
        let mut outcome = Ok(());
        let (sender, results) = mpsc::sync_channel(BACKLOG_PER_THREAD * self.threads());
        let tasks = tasks.take_while(|_| !stop.load(Ordering::Relaxed));
        let perform = &perform;
        self.threads.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let worker = || {
                    let busy = rayon::current_thread_index().map(|index| &self.busy[index]);
                    Worker::new(self.kernel, stop).announcing_in(busy)
                };
                tasks.par_bridge().for_each_init(worker, |worker, task| {
                    let send = |result| drop(sender.send(result));
                    if let Err(error) = perform(worker, task, &|result| send(Ok(Some(result)))) {
                        send(Err(error));
                    }
                });
            });
            // After a stop or an error, results already made are still collected.
            loop {
                let next = match results.try_recv() {
                    Ok(result) => Ok(result),
                    Err(_) => {
                        std::thread::sleep(NAP);
                        results.recv_timeout(TICK)
                    }
                };
                let result = match next {
                    Ok(result) => result,
                    Err(RecvTimeoutError::Timeout) => Ok(None),
                    Err(RecvTimeoutError::Disconnected) => break,
                };
                let go_on = result.and_then(&mut collect);
                if !matches!(go_on, Ok(true)) {
                    stop.store(true, Ordering::Relaxed);
                }
                if outcome.is_ok() {
                    outcome = go_on.map(drop);
                }
            }
        });
        outcome
    }
}
