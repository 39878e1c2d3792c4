//! Reports how far a search has come.

/// A part of the whole work.
#[derive(Clone, Copy)]
pub struct Share<'a> {
    size: f64,
    advanced: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Share<'a> {
    /// Returns the whole work. `advanced` is called with the size of each part as that is done.
    pub fn whole(advanced: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { size: 1.0, advanced }
    }

    pub fn part(self, fraction: f64) -> Self {
        Self { size: self.size * fraction, ..self }
    }

    /// Returns one of `count` equal parts.
    pub fn one_of(self, count: usize) -> Self {
        self.part(1.0 / count as f64)
    }

    pub fn done(self) {
        (self.advanced)(self.size);
    }
}
