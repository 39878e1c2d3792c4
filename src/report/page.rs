//! `report.html`: one page that needs no network and no scripts.

use super::Chart;
use crate::error::Result;
use crate::experiment::Experiment;
use crate::model::Metric;
use crate::model::number::{brief, counted, grouped, significant};
use crate::stats::{Confidence, Row, Summary};
use crate::theory::claims::{self, Claim, Status};
use crate::theory::{Check, Judgement};

/// Browsers lay out only the tables that are unfolded, so many short ones open quickly.
const ROWS_PER_TABLE: usize = 250;
const MOST_ROWS: usize = 10_000;
const TIGHTEST: usize = 10;
const SHOWN: [Metric; 5] =
    [Metric::DistanceRatio, Metric::RobotDistanceRatio, Metric::TimeRatio, Metric::Distance, Metric::Rounds];

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// An element that holds plain text.
fn element(name: &str, class: &str, text: &str) -> String {
    let class = if class.is_empty() { String::new() } else { format!(" class=\"{class}\"") };
    format!("<{name}{class}>{}</{name}>", escape(text))
}

fn tag(name: &str) -> String {
    element("span", &format!("tag {}", name.replace(' ', "_")), &name.replace('_', " "))
}

pub fn page(experiment: &Experiment, summary: &Summary, charts: &[Chart]) -> Result<String> {
    let (check, claims) = (Check::of_theorem(summary), claims::judge(summary));
    let sections = [
        ("conclusion", "Conclusion", conclusion(summary, &check, &claims)),
        ("figures", "Figures", charts.iter().map(figure).collect::<Result<_>>()?),
        ("bound", "The bound", bound(&check)),
        ("claims", "The paper's claims", claims.iter().map(claim).collect()),
        ("cells", "Cells", cells(&check)),
        ("reproduce", "How to reproduce", reproduce(experiment)),
    ];
    let title = escape(experiment.title.as_deref().unwrap_or("Rendezvous search on the line"));
    let size = format!(
        "{}, {}, seed {}",
        counted(summary.rows.len(), "cell"),
        counted(summary.trials(), "trial"),
        summary.seed
    );
    let links: String =
        sections.iter().map(|(id, name, _)| format!("<a href=\"#{id}\">{name}</a>")).collect();
    let body: String =
        sections.iter().map(|(id, name, html)| format!("<h2 id=\"{id}\">{name}</h2>\n{html}\n")).collect();
    Ok(format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
         <p class=\"quiet\">Algorithm MSR (Ozsoyeller and Tokekar, arXiv 2101.05324), simulated: {size}.</p>\n\
         <nav>{links}</nav>\n{body}</body>\n</html>\n",
        include_str!("page.css")
    ))
}

fn conclusion(summary: &Summary, check: &Check, claims: &[Claim]) -> String {
    let lead = if check.has_violation() {
        "The distance ratio exceeds the paper's bound."
    } else {
        "No cell is shown to exceed the paper's bound."
    };
    let mut html = element(
        "p",
        "lead",
        &format!("{lead} Of its {} claims about simulations: {}.", claims.len(), claims::score(claims)),
    );
    if summary.unfinished_cells() > 0 {
        let (done, planned) = (grouped(summary.trials()), grouped(summary.trials_planned()));
        let cells = counted(summary.unfinished_cells(), "cell");
        html += &element(
            "p",
            "warning",
            &format!(
                "This run is unfinished: {done} of {planned} trials are done, and more are due in {cells}."
            ),
        );
    }
    let contradicted = claims.iter().filter(|claim| claim.status == Status::Contradicted);
    let contradicted: Vec<String> = contradicted.map(|claim| format!("“{}”", claim.statement)).collect();
    let mut points = check.conclusions();
    points.extend((!contradicted.is_empty()).then(|| format!("Contradicted: {}.", contradicted.join(", "))));
    format!("{html}<ul>{}</ul>", points.iter().map(|point| element("li", "", point)).collect::<String>())
}

/// Plots are drawn one by one, so that a narrow screen can stack them.
fn figure(chart: &Chart) -> Result<String> {
    let plots: String = chart.plots.iter().map(|plot| Ok(plot.draw_alone()?.0)).collect::<Result<_>>()?;
    let caption = element("h3", "", &chart.title) + &element("p", "", &chart.caption);
    Ok(format!("<figure><figcaption>{caption}</figcaption><div class=\"plots\">{plots}</div></figure>\n"))
}

fn claim(claim: &Claim) -> String {
    let (statement, evidence) = (element("b", "", claim.statement), escape(&claim.evidence));
    let rule = element("p", "quiet", &format!("Rule: {}", claim.rule));
    format!(
        "<div class=\"claim\"><div>{}</div><div><p>{statement}. {evidence}</p>{rule}</div></div>\n",
        tag(claim.status.name())
    )
}

fn number(value: Option<f64>, digits: usize) -> String {
    value.map_or("–".to_owned(), |value| significant(value, digits))
}

/// A table that begins with each cell's parameters and ends with its verdict and its marks.
fn table<'a>(
    headings: &[&str],
    cells: impl Iterator<Item = &'a Judgement<'a>>,
    middle: impl Fn(&Judgement) -> Vec<String>,
) -> String {
    let headings = ["n", "d", "r", "homes"].iter().chain(headings).chain(&["verdict", "note"]);
    let row = |judgement: &Judgement| {
        let Row { cell, .. } = judgement.row;
        let texts = [cell.n().to_string(), brief(cell.d()), cell.r().to_string(), cell.homes_label()]
            .into_iter()
            .chain(middle(judgement));
        let marks = judgement.row.marks();
        let (class, texts) = (
            if marks.is_empty() { "" } else { " class=\"marked\"" },
            texts.map(|text| element("td", "", &text)),
        );
        format!(
            "<tr{class}>{}<td>{}</td><td>{}</td></tr>\n",
            texts.collect::<String>(),
            tag(judgement.verdict.name()),
            marks
        )
    };
    let (head, body): (String, String) =
        (headings.map(|heading| element("th", "", heading)).collect(), cells.map(row).collect());
    format!(
        "<div class=\"scroll\"><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>"
    )
}

fn bound(check: &Check) -> String {
    let method = "A cell holds or is violated when the whole confidence interval of its distance ratio \
        lies on one side of Theorem 1's bound, at 99.9% over all cells together. The theorem is about the \
        worst homes, so typical ones can refute it but not confirm it. These cells come nearest:";
    let middle = |cell: &Judgement| {
        let (low, high) =
            (cell.interval.map(|interval| interval.low), cell.interval.map(|interval| interval.high));
        [cell.mean, low, high, cell.row.mean(Metric::RobotDistanceRatio), cell.bound]
            .map(|value| number(value, 5))
            .into()
    };
    element("p", "", method)
        + &table(
            &["distance ratio", "low", "high", "per robot", "bound"],
            check.tightest(TIGHTEST).into_iter(),
            middle,
        )
}

fn cells(check: &Check) -> String {
    let middle = |&Judgement { row, .. }: &Judgement| {
        let planned =
            if row.is_finished() { String::new() } else { format!(" of {}", grouped(row.trials_planned)) };
        let mut texts = vec![grouped(row.trials) + &planned];
        texts.extend(SHOWN.map(|metric| number(row.mean(metric), 4)));
        let interval = row.interval(SHOWN[0], Confidence::NINETY_FIVE);
        texts.insert(2, number(interval.zip(row.mean(SHOWN[0])).map(|(it, mean)| it.high - mean), 2));
        texts
    };
    let headings = ["trials", "distance ratio", "±95%", "per robot", "time ratio", "distance", "rounds"];
    let mut html = element(
        "p",
        "",
        "Means over the trials done. summary.csv and summary.parquet have every metric in full.",
    );
    for (i, part) in check.cells[..check.cells.len().min(MOST_ROWS)].chunks(ROWS_PER_TABLE).enumerate() {
        let (first, open) = (i * ROWS_PER_TABLE, if i == 0 { " open" } else { "" });
        let name = format!(
            "Cells {} to {}, from {}",
            grouped(first + 1),
            grouped(first + part.len()),
            part[0].row.cell
        );
        html += &format!(
            "<details{open}>{}{}</details>\n",
            element("summary", "", &name),
            table(&headings, part.iter(), middle)
        );
    }
    if check.cells.len() > MOST_ROWS {
        html += &element(
            "p",
            "warning",
            &format!("The other {} cells are left out here.", grouped(check.cells.len() - MOST_ROWS)),
        );
    }
    html
}

fn reproduce(experiment: &Experiment) -> String {
    let how = "Save the file below as experiment.toml. The first command gives these numbers bit for bit, \
        on any machine. The second replays any one trial, such as a cell's worst_trial in the summary.";
    let commands = format!(
        "rendezvous run experiment.toml\n\
         rendezvous trace --seed {} --n N --d D --r R --placement PLACEMENT --trial T --plot trial.png",
        experiment.seed
    );
    element("p", "", how) + &element("pre", "", &commands) + &element("pre", "", &experiment.text)
}
