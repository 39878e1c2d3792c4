//! The binary as users run it, one file a behaviour. They share one executable, as linking is slow.

mod asynchronous;
mod bad_input;
mod best_r;
mod check;
mod damage;
mod exact;
mod examples;
mod extending;
mod faults;
mod folders;
mod init;
mod means;
mod own_algorithm;
mod plot;
mod precision;
mod real_slurm;
mod report;
mod rivals;
mod same_bits;
mod shards;
mod stopping;
mod stored_formats;
mod submit;
mod support;
mod trace;
mod worst;
