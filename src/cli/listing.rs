//! The table of `worst` and `exact --worst`. Each row is shown as soon as it is found.

use super::console::Console;
use super::table_layout::TableLayout;
use super::{FAILURE, terminal};
use crate::error::{Error, Result};

/// A table whose rows are shown as they come. Its widths must therefore be set beforehand.
pub struct Listing<'a> {
    console: &'a Console,
    layout: TableLayout,
    /// What stands above the first row, until that is shown.
    heading: Option<String>,
    /// Whether standard output is kept for one JSON document, so that the rows go to standard error.
    is_json: bool,
    /// Whether the rows are stored too. If not, there is no point in computing one that cannot be shown.
    is_stored: bool,
    /// The exit status so far, or the first failure to show a row that was stored.
    outcome: Result<u8>,
}

impl<'a> Listing<'a> {
    /// `columns` has each heading, with the length that its entries should have at most.
    pub fn new(
        console: &'a Console,
        title: &str,
        columns: &[(&str, usize)],
        is_json: bool,
        is_stored: bool,
    ) -> Self {
        let (names, entries): (Vec<&str>, Vec<usize>) = columns.iter().copied().unzip();
        let layout = TableLayout::new(&names, &entries, terminal::width());
        let heading =
            [format!("{title}\n")].into_iter().chain(layout.heading()).map(|line| line + "\n").collect();
        Self { console, layout, heading: Some(heading), is_json, is_stored, outcome: Ok(0) }
    }

    pub fn show_row(&mut self, texts: &[String]) -> Result<()> {
        let heading = self.heading.take().unwrap_or_default();
        self.show_text(&(heading + &self.layout.row(texts).join("\n")))
    }

    pub fn show_text(&mut self, text: &str) -> Result<()> {
        if self.is_json {
            self.console.inform(text);
            return Ok(());
        }
        match self.console.print(text) {
            Err(error) if self.is_stored => self.outcome = Err(error),
            shown => return shown,
        }
        Ok(())
    }

    /// Says why a row cannot be found. That sets the exit status, but does not stop the other rows.
    pub fn refuse(&mut self, refusal: &Error) {
        self.console.fail(refusal);
        if let Ok(status) = &mut self.outcome {
            *status = FAILURE;
        }
    }

    pub fn exit_status(self) -> Result<u8> {
        self.outcome
    }
}
