//! The binary as users run it, one file a behaviour. They share one executable, as linking is slow.

mod appearance;
mod architecture;
mod asynchronous;
mod bad_input;
mod best_r;
mod builds;
mod check;
mod clock;
mod compare;
mod comparison_figure;
mod competing_runs;
mod damage;
mod directions;
mod distributions;
mod drawing;
mod exact;
mod examples;
mod extending;
mod faults;
mod folder_model;
mod folders;
mod foreign_files;
mod init;
mod layout;
mod legends;
mod manual;
mod means;
mod open_questions;
mod own_algorithm;
mod plot;
mod precision;
mod printed_commands;
mod random_pause;
#[cfg(unix)]
mod real_slurm;
mod replayed;
mod report;
mod same_bits;
mod shards;
mod snapshots;
#[cfg(unix)]
mod stopping;
mod stored_formats;
mod stored_searches;
#[cfg(unix)]
mod study;
mod submit;
mod support;
mod tails;
mod terminal;
mod trace;
mod tuning;
mod tutorial;
mod wide_search;
mod worst;
mod zipper;
