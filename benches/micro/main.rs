//! Criterion benchmarks: the kernel by robots and width, statistics, the sweep, and Parquet.

// The statistics are private to the library, so their sources are compiled in here as well.
#[allow(dead_code, unused_imports, reason = "only `Tally` is measured")]
#[path = "../../src"]
mod private {
    pub mod error;
    pub mod model;
    pub mod stats;
}

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput};
use private::{error, model, stats};
use rendezvous::{Cell, Experiment, Kernel, Placement, Run, simulate};

fn cell(n: usize) -> Cell {
    Cell::new(n, 75.0, 1.28, Placement::Uniform).expect("the cell is within the limits")
}

fn kernel(criterion: &mut Criterion) {
    let kernels = [Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Portable, Kernel::Reference];
    let mut group = criterion.benchmark_group("kernel");
    let seed = AtomicU64::new(0);
    for n in [3, 4, 8, 16, 64, 100, 1000, 10_000, 100_000] {
        let cell = cell(n);
        let trials = (100_000 / n as u64).next_multiple_of(16);
        group.throughput(Throughput::Elements(trials));
        for kernel in kernels.into_iter().filter(|kernel| kernel.is_available()) {
            // New trials each time, so that the branch predictor cannot learn them.
            let run = || simulate(&cell, seed.fetch_add(1, Ordering::Relaxed), 0..trials, kernel);
            group.bench_function(BenchmarkId::new(kernel.name(), n), |bencher| bencher.iter(run));
        }
    }
}

fn statistics(criterion: &mut Criterion) {
    let trials = simulate(&cell(4), 0, 0..16_384, Kernel::Auto).expect("the kernel runs");
    let distances: Vec<f64> = trials.iter().map(|trial| trial.distance).collect();
    let chunk = model::Outcomes { columns: std::array::from_fn(|_| distances.clone()) };
    let tally = stats::Tally::of(&chunk, 0);
    let mut total = stats::Tally::default();

    let mut group = criterion.benchmark_group("statistics");
    group.throughput(Throughput::Elements(trials.len() as u64));
    group.bench_function("sum a chunk", |bencher| bencher.iter(|| stats::Tally::of(black_box(&chunk), 0)));
    group.bench_function("add a chunk", |bencher| bencher.iter(|| total.add(black_box(&tally))));
}

/// Whole runs of a million trials each, into a new folder every time.
fn runs(criterion: &mut Criterion) {
    let runs = [
        ("sweep", "one cell", "trials = 1e6\ngrid = { n = 8, d = 75 }"),
        (
            "sweep",
            "1,000 cells",
            "trials = 1000\ngrid = { n = 8, d = { from = 50, to = 100, count = 1000 } }",
        ),
        ("parquet", "no trial kept", "trials = 1e6\ngrid = { n = 2, d = 1 }"),
        ("parquet", "every trial kept", "trials = 1e6\nkeep_trials = true\ngrid = { n = 2, d = 1 }"),
    ];
    for (group, name, text) in runs {
        let experiment = Experiment::parse(text).expect("the file is valid");
        let folder = || tempfile::tempdir().expect("there is a place for temporary files");
        let mut group = criterion.benchmark_group(group);
        group.throughput(Throughput::Elements(1_000_000));
        for threads in [1, 2] {
            let run = |out: &mut tempfile::TempDir| {
                Run::new(&experiment, out).threads(threads).report(false).execute().expect("the run succeeds")
            };
            let id = BenchmarkId::new(name, threads);
            group
                .bench_function(id, |bencher| bencher.iter_batched_ref(folder, run, BatchSize::PerIteration));
        }
    }
}

fn main() {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300));
    let mut criterion = brief.measurement_time(Duration::from_secs(2)).configure_from_args();
    kernel(&mut criterion);
    statistics(&mut criterion);
    runs(&mut criterion);
    criterion.final_summary();
}
