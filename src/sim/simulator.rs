//! Chooses a simulator for the machine and runs trials on it.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use fearless_simd::{Level, Simd};
use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::event::{Algorithm, Interleaver, Setup};
use super::kernel::{general_kernel, vector_kernel};
use super::msr_kernel::MsrKernel;
use super::reference::ReferenceKernel;
use super::stream::Streams;
use crate::error::{Error, Result};
use crate::model::{Cell, Outcomes};

/// Which code simulates MSR. All but [`Kernel::Reference`] give the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// The widest vector kernel that the machine has.
    #[default]
    Auto,
    /// The vector kernel, using only what every processor of this architecture has.
    Portable,
    /// The vector kernel on AVX2.
    Avx2,
    /// The vector kernel on AVX-512, from Ice Lake and Zen 4 on.
    Avx512,
    /// The vector kernel on NEON.
    Neon,
    /// MSR's rules in plain scalar code, one trial at a time. It is slower, and may differ from the others by
    /// rounding.
    Reference,
}

impl Kernel {
    pub(crate) const ALL: [Self; 6] =
        [Self::Auto, Self::Portable, Self::Avx2, Self::Avx512, Self::Neon, Self::Reference];

    /// The name that `--kernel` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
            Self::Reference => "reference",
        }
    }

    /// Whether this machine can run the kernel.
    pub fn is_available(self) -> bool {
        matches!(self, Self::Auto | Self::Reference) || self.level().is_some()
    }

    /// The kernel that this one stands for on this machine.
    pub(crate) fn resolve(self) -> Result<Self> {
        if self == Self::Auto {
            let widest =
                [Self::Avx512, Self::Avx2, Self::Neon].into_iter().find(|kernel| kernel.is_available());
            return Ok(widest.unwrap_or(Self::Portable));
        }
        if self.is_available() {
            return Ok(self);
        }
        let names: Vec<_> =
            Self::ALL.into_iter().filter(|kernel| kernel.is_available()).map(Self::name).collect();
        Err(Error::Input(format!(
            "this machine cannot run the {} kernel; it has {}",
            self.name(),
            names.join(", ")
        )))
    }

    fn level(self) -> Option<Level> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Level::new().as_avx512().map(Simd::level),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => Level::new().as_avx2().map(Simd::level),
            #[cfg(target_arch = "x86_64")]
            Self::Portable => Level::new().as_sse2().map(Simd::level),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => Level::new().as_neon().map(Simd::level),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Portable => Some(Level::fallback()),
            _ => None,
        }
    }

    pub(super) fn msr_kernel<R: Rng + Clone + Send + 'static>(
        self,
        cell: &Cell,
    ) -> Result<Box<dyn MsrKernel<R> + Send>> {
        // `dispatch!` would also compile the kernel for levels that no `Kernel` names.
        Ok(match self.resolve()?.level() {
            #[cfg(target_arch = "x86_64")]
            Some(Level::Avx512(simd)) => vector_kernel(simd, cell),
            #[cfg(target_arch = "x86_64")]
            Some(Level::Avx2(simd)) => vector_kernel(simd, cell),
            #[cfg(target_arch = "aarch64")]
            Some(Level::Neon(simd)) => vector_kernel(simd, cell),
            // Few machines need the portable kernel, and its other forms would take longest to compile.
            #[cfg(target_arch = "x86_64")]
            Some(Level::Sse2(simd)) => general_kernel(simd, cell),
            #[cfg(not(target_arch = "x86_64"))]
            Some(Level::Fallback(simd)) => general_kernel(simd, cell),
            Some(_) => unreachable!("`Kernel::level` gives no other level"),
            None => Box::new(ReferenceKernel::new(cell)),
        })
    }
}

type Play = dyn FnMut(Streams, Range<u64>, &AtomicBool, &mut Outcomes) -> Result<bool> + Send;

/// Simulates the seeded trials of one cell.
pub struct Simulator {
    cell: Cell,
    play: Box<Play>,
}

impl Simulator {
    pub fn of_msr(cell: &Cell, kernel: Kernel) -> Result<Self> {
        let mut msr_kernel = kernel.msr_kernel::<Pcg64Mcg>(cell)?;
        let play = move |streams: Streams, trials, stop: &AtomicBool, out: &mut Outcomes| {
            Ok(msr_kernel.run(
                trials,
                &|trials, list| list.extend(trials.map(|trial| streams.trial(trial))),
                stop,
                out,
            ))
        };
        Ok(Self { cell: cell.clone(), play: Box::new(play) })
    }

    pub fn on_event_engine<A: Algorithm>(cell: &Cell) -> Result<Self> {
        let mut batch = Interleaver::<A, ()>::new(Setup::<A>::new(cell)?);
        Ok(Self {
            cell: cell.clone(),
            play: Box::new(move |streams, trials, stop, out| batch.run(streams, trials, stop, out)),
        })
    }

    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// Fills `out` with the outcomes of `trials`. Returns false if `stop` cut that short.
    pub fn run(
        &mut self,
        streams: Streams,
        trials: Range<u64>,
        stop: &AtomicBool,
        out: &mut Outcomes,
    ) -> Result<bool> {
        out.resize((trials.end - trials.start) as usize);
        (self.play)(streams, trials, stop, out)
    }
}
