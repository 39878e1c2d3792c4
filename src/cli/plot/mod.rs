//! `rendezvous plot`.

mod args;

pub use args::Args;

use super::console::Console;
use crate::error::Result;
use crate::report::{CsvTable, Format};
use crate::store::write_atomically;
use crate::workflow::plot::{PlotData, PlotRequest, refuse_own_table};

pub fn execute(args: &Args, console: &Console) -> Result<u8> {
    let format = args.format()?;
    refuse_own_table(&args.dir, &args.out)?;
    let request = PlotRequest {
        dir: &args.dir,
        table: args.table,
        metric: args.metric,
        panel: &|cells, metric| args.panel(cells, metric),
    };
    let data = request.read(console)?;
    if let Some(note) = data.undeclared_tail_note() {
        console.inform(note);
    }
    match format {
        Some(format) => write_atomically(&args.out, &picture(data, format, args, console)?)?,
        None => write_atomically(&args.out, &csv(&data, console))?,
    }
    console.inform(format_args!("Wrote {}.", args.out.display()));
    Ok(0)
}

fn picture(data: PlotData, format: Format, args: &Args, console: &Console) -> Result<Vec<u8>> {
    let chart = data.chart(args.title.clone(), args.plain);
    let notes = chart.plots.iter().take(1).flat_map(|plot| &plot.notes);
    for warning in notes.chain(&chart.warnings) {
        console.warn(warning);
    }
    if args.plain {
        console.inform(format_args!("For your caption: {}", chart.caption));
    }
    let drawing = chart.draw()?;
    for warning in drawing.warnings("the figure") {
        console.warn(warning);
    }
    drawing.export(format)
}

fn csv(data: &PlotData, console: &Console) -> Vec<u8> {
    let CsvTable { csv, warnings } = data.table();
    for warning in warnings {
        console.warn(warning);
    }
    csv.into_bytes()
}
