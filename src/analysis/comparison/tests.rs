//! What a comparison says, on made-up tables.

use rand_pcg::Pcg64Mcg;

use super::property_tests::{MadeUp, compare, judged};
use super::*;
use crate::analysis::radius::tests::spans;

fn rows(algorithm: &MadeUp, homes: usize, spans: &[f64]) -> Vec<Row> {
    algorithm.rows(&algorithm.full_plan(0..homes, spans), &mut Pcg64Mcg::new(1))
}

fn fine() -> Vec<f64> {
    spans(50.0, 450.0, 400)
}

/// The sentence on the worst `d`, against `a`.
fn conclusion(rows: &[&[Row]]) -> String {
    compare(&rows.concat(), "a")["conclusions"][0].as_str().unwrap().to_owned()
}

#[test]
fn an_open_verdict_says_what_would_settle_it() {
    let a = MadeUp::light("a", 1.0, &[1.5, 2.0]);
    let b = MadeUp { slowness: 1.5, ..MadeUp::light("b", 0.9, &[2.0]) };
    let of_a = rows(&a, 2, &fine());
    let of_b = rows(&b, 2, &fine());
    assert_eq!(
        conclusion(&[&of_a, &of_b]),
        "At the worst d, b is better than a for n = 4 (distance -10%, time +35%)."
    );

    let mut noisy = of_b.clone();
    for row in &mut noisy {
        row.measures.as_mut().unwrap().estimates[Metric::DistanceRatio as usize].error = Some(0.5);
    }
    let heavy = MadeUp { factors: [0.8; 4], radii: vec![2.4], heavy_from: [2.4, 9.0], ..a.clone() };
    let undeclared = MadeUp { declares_tail: false, ..heavy.clone() };
    let third = MadeUp::light("a", 0.8, &[2.4]);
    let unruled = "cannot rule out a at r = 2.4 (measured ";
    for (rows, parts) in [
        ([&of_a, &noisy, &Vec::new()], ["not told apart", ": try more trials."]),
        (
            [&of_a, &rows(&b, 2, &spans(65.0, 260.0, 9)), &Vec::new()],
            ["not told apart", ": try more values of d;"],
        ),
        ([&of_a, &of_b, &rows(&heavy, 2, &fine())], [unruled, "has a heavy tail"]),
        ([&of_a, &of_b, &rows(&undeclared, 2, &fine())], [unruled, "has no declared tail"]),
        ([&of_a, &of_b, &rows(&third, 1, &fine())], [unruled, "lacks cells (equidistant)"]),
        ([&of_a, &of_b, &rows(&third, 2, &[28.0, 29.0])], [unruled, "needs more values of d"]),
    ] {
        let said = conclusion(&rows.map(Vec::as_slice));
        assert!(parts.iter().all(|part| said.contains(part)), "{said}");
    }
}

#[test]
fn an_undeclared_tail_can_lose_and_cannot_win() {
    let a = rows(&MadeUp::light("a", 1.0, &[2.0]), 1, &fine());
    let b = |factor| rows(&MadeUp { declares_tail: false, ..MadeUp::light("b", factor, &[2.0]) }, 1, &fine());
    let [lower, higher] = [0.5, 2.0].map(|factor| conclusion(&[&a, &b(factor)]));
    assert!(lower.contains("not told apart") && lower.ends_with("which has no declared tail."), "{lower}");
    assert!(higher.contains("worse than a") && higher.ends_with(" or more)."), "{higher}");
}

#[test]
fn without_an_upper_end_a_row_shows_the_lowest_that_was_measured() {
    let a = rows(&MadeUp::light("a", 1.0, &[2.0]), 1, &fine());
    let b =
        |heavy_from| rows(&MadeUp { heavy_from, ..MadeUp::light("b", 0.5, &[1.28, 2.0]) }, 1, &fine()[..300]);
    let heavy = &judged(&[a.clone(), b([1.0, 9.0])].concat(), "a")[0];
    assert!(heavy["verdict"] == "not_told_apart" && heavy["note"] == "heavy tail" && heavy["as_good"] == "");
    assert!(heavy["high"].is_null() && heavy["quotient_high"].is_null() && heavy["low"].as_f64() > Some(4.0));
    let far_worse = rows(&MadeUp { heavy_from: [1.0, 9.0], ..MadeUp::light("b", 3.0, &[2.0]) }, 1, &fine());
    assert!(conclusion(&[&a, &far_worse]).contains("b is worse than a for n = 4 (distance 2."));
    assert!(conclusion(&[&a, &far_worse]).ends_with(" times or more)."));
    let infinite = &judged(&[a, b([1.0, 1.0])].concat(), "a")[0];
    assert!(infinite["verdict"] == "worse" && infinite["note"] == "infinite mean");
    assert!(["low", "high", "quotient", "quotient_low"].iter().all(|&key| infinite[key].is_null()));
}

#[test]
fn each_algorithm_counts_on_its_own_range_of_d_unless_the_two_are_disjoint() {
    let a = rows(&MadeUp::light("a", 1.0, &[2.0]), 1, &spans(100.0, 400.0, 100));
    let b = MadeUp::light("b", 1.0, &[3.0]);
    for (from, verdicts, remark) in [
        (100.0, ["worse", "better"], "on different ranges of d"),
        (399.0, ["worse", "better"], "on different ranges of d"),
        (401.0, ["not_told_apart"; 2], "give both one range"),
        (11.0, ["not_told_apart"; 2], "give both one range"),
    ] {
        let all = [a.clone(), rows(&b, 1, &spans(from, 9.0 * from, 100))].concat();
        assert_eq!(judged(&all, "a").iter().map(|row| row["verdict"].clone()).collect::<Vec<_>>(), verdicts);
        assert!(conclusion(&[&all]).contains(remark), "{}", conclusion(&[&all]));
    }
}

#[test]
fn no_value_of_d_stands_in_for_one_with_under_five_trials() {
    let a = rows(&MadeUp::light("a", 1.0, &[2.0]), 1, &fine());
    let mut b = rows(&MadeUp::light("b", 0.5, &[2.0]), 1, &fine());
    assert_eq!(judged(&[&a[..], &b].concat(), "a")[0]["verdict"], "better");
    b[200].trials = 4;
    let row = &judged(&[a, b].concat(), "a")[0];
    assert!(row["verdict"] == "not_told_apart" && row["high"].is_null(), "{row}");
}

#[test]
fn homes_that_only_one_algorithm_plans_are_named() {
    let a = rows(&MadeUp::light("a", 1.0, &[2.0]), 3, &fine());
    let b = MadeUp::light("b", 0.5, &[2.0]);
    let notes = compare(&[a.clone(), rows(&b, 1, &fine())].concat(), "a")["notes"].to_string();
    assert!(notes.contains("do not share: equidistant, shape [0, 1, 2, 100]."), "{notes}");

    let apart = [a, rows(&b, 1, &[77.0])].concat();
    assert!(judged(&apart, "a").iter().all(|row| row["verdict"] == "" && row["quotient"].is_null()));
    assert!(conclusion(&[&apart]).contains("b is not compared with a"));
}

#[test]
fn a_long_table_of_verdicts_counts_them_all_and_shows_each_kind() {
    let mut all = rows(&MadeUp::light("a", 1.0, &[2.0]), 1, &[75.0]);
    for delay in 0..250 {
        let factor = if delay == 200 { 0.5 } else { 2.0 };
        all.extend(rows(
            &MadeUp { delay: Some(f64::from(delay)), ..MadeUp::light("b", factor, &[2.0]) },
            1,
            &[75.0],
        ));
    }
    let table = Comparison::new(&all, Metric::DistanceRatio, None).unwrap().verdict_table(5).unwrap();
    assert!(table.title.contains("of 250 verdicts, 249 worse, 1 better"), "{}", table.title);
    assert_eq!(table.shown_rows.iter().map(|line| &line[1]).collect::<Vec<_>>(), ["0", "1", "2", "3", "200"]);
}

#[test]
fn a_lower_setting_without_an_upper_end_is_in_the_row_and_in_the_verdict() {
    let a = rows(&MadeUp::light("a", 1.0, &[2.0]), 2, &fine());
    let shown = rows(&MadeUp::light("b", 0.9, &[2.0]), 2, &fine());
    // By the worst, r = 1.5 has 10 where r = 2 has 9.
    let lower = rows(&MadeUp::light("b", 0.45, &[1.5]), 1, &fine());
    let remedy = "lacks cells (equidistant): add them, or try `compare --fixed placement=uniform`";
    let verdict = conclusion(&[&a, &shown, &lower]);
    assert!(verdict.contains("better than a for n = 4 (distance -10%"), "{verdict}");
    assert!(verdict.contains("which would give -50%) is lower") && verdict.contains(remedy), "{verdict}");
    let table = Comparison::new(&[a, shown, lower].concat(), Metric::DistanceRatio, None).unwrap().table();
    let remark = table.rows[1].last().unwrap();
    assert!(remark.starts_with("r = 1.5 measured 4.") && remark.ends_with(remedy), "{remark}");
}
