//! Gives each value of a parameter one colour and one marker, in all figures of a folder.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Cell, PAPER_R, Parameter, Value};
use crate::report::graphics::style::{FINE_DOTS, MARKERS, Pen, STAR, line_pen};

/// The values that tell a line from the others. There is at least one, and the first gives the colour.
pub type Identity = Vec<(Parameter, Value)>;

pub struct Palette {
    /// The values that the folder has of each parameter, in order.
    values: BTreeMap<&'static str, Vec<Value>>,
    /// Whether the folder has MSR, without which the paper's `r` does not stand out.
    has_msr: bool,
}

impl Palette {
    /// Ranks the values of a folder. `cells` are all that it has, whichever of them a figure shows.
    pub fn of<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> Self {
        let mut values = BTreeMap::new();
        for parameter in Parameter::all_of(cells.clone()).into_iter().chain([Parameter::Algorithm]) {
            let mut distinct: BTreeSet<Value> = cells.clone().map(|cell| parameter.of(cell)).collect();
            distinct.remove(&Value::Absent);
            values.insert(parameter.name(), Vec::from_iter(distinct));
        }
        Self { values, has_msr: cells.clone().any(Cell::is_in_paper) }
    }

    /// The pen of a line that this value alone tells from the others.
    pub fn pen(&self, (parameter, value): (Parameter, Value)) -> Pen {
        let pen = line_pen(self.index((parameter, value)), self.values[parameter.name()].len());
        let is_paper_r = self.has_msr && parameter == Parameter::R && value == Value::number(PAPER_R);
        if is_paper_r { Pen::solid(pen.colour, 6).with(STAR) } else { pen }
    }

    fn index(&self, (parameter, value): (Parameter, Value)) -> usize {
        self.values[parameter.name()].partition_point(|&other| other < value)
    }

    /// A pen for each line of a plot, no two of them alike.
    ///
    /// A line has the colour of its first value. If lines share a colour, their markers are those of their
    /// second values. A line that would still look like a later one takes a marker that is free.
    pub fn pens(&self, lines: &[Identity]) -> Vec<Pen> {
        let mut pens: Vec<Pen> = lines.iter().map(|line| self.pen(line[0])).collect();
        if (0..pens.len()).all(|index| !is_repeated(&pens, index)) {
            return pens;
        }
        for (pen, line) in pens.iter_mut().zip(lines) {
            pen.marker = self.pen(*line.get(1).unwrap_or(&line[0])).marker;
            // In grey, the markers no longer tell the first values apart.
            pen.dash = FINE_DOTS.filter(|_| self.index(line[0]) % 2 == 1);
        }
        for index in 0..pens.len() {
            if is_repeated(&pens, index) {
                let pen = pens[index];
                let wider = Pen { width: pen.width + 2, ..pen };
                let mut others =
                    [pen, wider].into_iter().flat_map(|pen| MARKERS.map(|marker| pen.with(marker)));
                pens[index] = others.find(|other| !pens.contains(other)).unwrap_or(pen);
            }
        }
        pens
    }
}

fn is_repeated(pens: &[Pen], index: usize) -> bool {
    pens[index + 1..].contains(&pens[index])
}
