//! The table of `worst` and `exact --worst`. Each row is stored and shown as soon as it is found.

use super::console::Console;
use super::table_layout::TableLayout;
use super::{FAILURE, terminal};
use crate::error::{Error, Result};
use crate::workflow::worst::Place;

/// A table whose rows are shown as they come. Its widths must therefore be set beforehand.
pub struct Listing<'a> {
    pub console: &'a Console,
    pub heading: String,
    /// Each heading, with the length that its entries should have at most.
    pub columns: &'a [(&'a str, usize)],
    /// Whether standard output is kept for one JSON document, so that the rows go to standard error.
    pub is_json: bool,
}

impl Listing<'_> {
    /// Solves each question, stores all answers so far, and shows the new one. A question that is refused
    /// does not stop the others. Returns the answers and the exit status.
    pub fn work_through<Q, A>(
        &self,
        questions: &[Q],
        solve: impl Fn(&Q, Place) -> Result<A>,
        store: Option<impl Fn(&[A]) -> Result<()>>,
        line: impl Fn(&A) -> Vec<String>,
    ) -> Result<(Vec<A>, u8)> {
        let mut answers = Vec::new();
        let mut status = 0;
        let mut unshown = None::<Error>;
        for (index, question) in questions.iter().enumerate() {
            let answer = match solve(question, Place { index, count: questions.len() }) {
                Ok(answer) => answer,
                Err(refusal) => {
                    self.console.fail(&refusal);
                    status = FAILURE;
                    continue;
                }
            };
            let texts = line(&answer);
            answers.push(answer);
            let stored = match &store {
                Some(store) => store(&answers),
                None => Ok(()),
            };
            let shown = self.show(&texts, answers.len() == 1);
            stored?;
            if let Err(error) = shown {
                // If the answers can be neither shown nor stored, there is no point in computing more.
                if store.is_none() {
                    return Err(error);
                }
                unshown.get_or_insert(error);
            }
        }
        match unshown {
            Some(error) => Err(error),
            None => Ok((answers, status)),
        }
    }

    fn show(&self, texts: &[String], is_first: bool) -> Result<()> {
        let (names, entries): (Vec<&str>, Vec<usize>) = self.columns.iter().copied().unzip();
        let layout = TableLayout::new(&names, &entries, terminal::width());
        let mut text = layout.row(texts).join("\n");
        if is_first {
            let lines = [layout.heading(), vec![text]].concat();
            text = format!("{}{}", self.heading, lines.join("\n"));
        }
        if self.is_json {
            self.console.inform(text);
            return Ok(());
        }
        self.console.print(text)
    }
}
