//! The tables, figures and page that are derived from a folder's answers.
//!
//! No lock keeps other processes from writing the same files. So each looks again after it has written, and whoever
//! writes last leaves files that agree.

use std::collections::{BTreeMap, BTreeSet};

use super::{AnswerFolder, homes_file};
use crate::analysis::selection::HOMES;
use crate::error::Result;
use crate::exact::SupremumProblem;
use crate::model::number::counted;
use crate::model::{Fingerprint, Parameter, SupremumRow, Value};
use crate::report::{Chart, Suprema, WorstRows, page_of_searches};
use crate::search::{WorstHomes, table_of};
use crate::store::{Answer, AnswerTable, Author, Table};
use crate::tuning::Tuned;
use crate::workflow::builds::note_other_builds;

pub const PAGE: &str = "worst.html";
const GAPS: &str = "gaps";

/// Returns a hash of all that a table shows of its rows.
fn contents(rows: &[Answer]) -> Fingerprint {
    let with_row = |hash: Fingerprint, row: &Answer| {
        let ranges = row.as_search().map(|found| found.found().ranges.to_string());
        hash.with_all(row.id()).with_text(&ranges.unwrap_or_default())
    };
    rows.iter().fold(Fingerprint::default(), with_row)
}

/// Returns the rows of the table of some answers, which are all of that table's kind.
fn rows_of(table: AnswerTable, answers: &[&Answer]) -> Vec<Answer> {
    if table == AnswerTable::Worst {
        return table_of(answers.iter().filter_map(|it| it.as_search()))
            .into_iter()
            .map(Answer::Search)
            .collect();
    }
    // A question may have an earlier release's answer too, which says less.
    let is_first = |row: &&&Answer| {
        let alike = answers.iter().filter(|other| other.question_id() == row.question_id());
        let fullest = alike.max_by_key(|other| other.as_supremum().map(|it| it.settling.len()));
        fullest.is_some_and(|fullest| std::ptr::eq(*fullest, **row))
    };
    answers.iter().filter(is_first).map(|&row| row.clone()).collect()
}

impl AnswerFolder<'_> {
    /// Counts the rows of a table that the command will not find again. `asked` are the ids of its questions.
    pub(in crate::workflow) fn warn_of_leaving_rows(
        &self,
        table: AnswerTable,
        asked: &BTreeSet<Fingerprint>,
    ) {
        let count =
            self.holdings.rows_of(table).iter().filter(|row| !asked.contains(&row.question_id())).count();
        if count > 0 && !self.usage.appends {
            self.usage.unchanged.observer.note(&format!(
                "the table in {} loses {} of other commands. They stay stored, and this command with --append brings \
                 them back",
                self.folder.root().display(),
                counted(count, "row")
            ));
        }
    }

    /// Returns the answers that a table is derived from. `own` are the command's.
    pub fn shown<'b>(&'b self, table: AnswerTable, own: &'b [Answer]) -> Vec<&'b Answer> {
        if !self.usage.appends {
            return own.iter().collect();
        }
        let mut all: Vec<&Answer> = self.stored().filter(|answer| answer.kind() == table.kind()).collect();
        all.sort_by_cached_key(|answer| {
            let metric = answer.as_search().map(|found| found.question.objective.name());
            let span = answer.as_supremum().map(|row| row.span.map(Value::number));
            (metric, Parameter::all_but(&HOMES, answer.cell()), span)
        });
        all
    }

    /// Brings a table and all that is derived from it up to date. `own` are the command's answers so far.
    pub(in crate::workflow) fn publish(&mut self, table: AnswerTable, own: &[Answer]) -> Result<()> {
        loop {
            if self.usage.appends {
                self.admit_new()?;
            }
            let rows = rows_of(table, &self.shown(table, own));
            if rows.is_empty() || self.published.get(&table) == Some(&contents(&rows)) {
                return Ok(());
            }
            self.published.insert(table, contents(&rows));
            self.write(table, rows)?;
        }
    }

    /// Writes a table again with the rows that it has, or if there is none, with all stored answers.
    pub(in crate::workflow) fn republish(&mut self, table: AnswerTable) -> Result<()> {
        if table == AnswerTable::Worst {
            note_other_builds(&self.catalog, &self.folder, " --table worst", self.usage.unchanged.observer);
            self.publish_tunings()?;
        }
        let rows = self.holdings.rows_of(table);
        if rows.is_empty() { self.publish(table, &[]) } else { self.write(table, rows) }
    }

    fn write(&self, table: AnswerTable, mut rows: Vec<Answer>) -> Result<()> {
        for row in &mut rows {
            *row.cell_mut() = self.catalog.declare(row.cell());
        }
        self.withdraw_derived(table)?;
        self.folder.write_answer_table(&rows)?;
        loop {
            self.derive(table, &rows)?;
            let current = self.folder.read_replaceable_table(table)?;
            if current.is_empty() || contents(&current) == contents(&rows) {
                return Ok(());
            }
            rows = current;
            self.withdraw_derived(table)?;
            self.folder.write_answer_csv(table, &rows)?;
        }
    }

    /// Takes away the files that show a table, before that changes.
    pub(super) fn withdraw_derived(&self, table: AnswerTable) -> Result<()> {
        self.folder.withdraw_figure_of_search(table.name())?;
        if table == AnswerTable::Exact {
            return self.folder.withdraw_figure_of_search(GAPS);
        }
        let searches = self.holdings.all().filter_map(Answer::as_search);
        let mut names: BTreeSet<String> =
            searches.map(|found| homes_file::name(found.cell().algorithm())).collect();
        names.insert(PAGE.to_owned());
        self.folder.withdraw(&names.iter().map(|name| self.folder.root().join(name)).collect::<Vec<_>>())
    }

    fn derive(&self, table: AnswerTable, rows: &[Answer]) -> Result<()> {
        match table {
            AnswerTable::Worst => {
                self.show_searches(&Vec::from_iter(rows.iter().filter_map(Answer::as_search).cloned()))
            }
            AnswerTable::Exact => {
                self.show_suprema(Vec::from_iter(rows.iter().filter_map(Answer::as_supremum).cloned()))
            }
        }
    }

    fn show_searches(&self, rows: &[WorstHomes]) -> Result<()> {
        let source = WorstRows::new(rows.iter().map(|found| found.row.clone()).collect());
        let chart = Chart::of(&source.default_figure(), &source);
        self.draw(AnswerTable::Worst.name(), &chart)?;
        let mut by_algorithm = BTreeMap::<&str, Vec<&WorstHomes>>::new();
        for found in rows {
            by_algorithm.entry(found.cell().algorithm()).or_default().push(found);
        }
        for (algorithm, rows) in by_algorithm {
            let path = self.folder.root().join(homes_file::name(algorithm));
            self.folder.write_output(&path, homes_file::text(&rows).as_bytes())?;
        }
        self.folder.write_output(&self.folder.root().join(PAGE), page_of_searches(rows, &chart)?.as_bytes())
    }

    /// Draws the suprema, and the ratio over the gaps for the first of them.
    fn show_suprema(&self, rows: Vec<SupremumRow>) -> Result<()> {
        let SupremumRow { ref homes, span: [from, to], .. } = rows[0];
        let first = SupremumProblem { n: homes.n(), r: homes.r(), from, to };
        self.draw(AnswerTable::Exact.name(), &Suprema::new(rows).default_chart())?;
        self.draw(GAPS, &Chart::of_gap_ratios(&first, self.usage.pool.install(|| first.gap_ratios())?))
    }

    fn draw(&self, name: &str, chart: &Chart) -> Result<()> {
        self.folder.write_figure(Author::Search, name, &chart.draw()?.export_all()?)
    }

    /// Lists all stored tunings in `tuning.csv`.
    pub(in crate::workflow) fn publish_tunings(&mut self) -> Result<()> {
        let mut listed = Vec::new();
        loop {
            self.admit_new()?;
            let mut all: Vec<&Tuned> = self.stored().filter_map(Answer::as_tuning).collect();
            all.sort_by_key(|tuned| (&tuned.record.question, tuned.id()));
            let ids: Vec<Fingerprint> = all.iter().map(|tuned| tuned.id()).collect();
            if ids == listed {
                return Ok(());
            }
            self.folder.write_conclusion(&Table::of_tunings(&all))?;
            listed = ids;
        }
    }
}
