//! Numbers as people write and read them.

use bigdecimal::BigDecimal;

/// The decimal that a person would have typed for a finite number: 0.1, not 0.1000000000000000055.
pub fn decimal(value: f64) -> BigDecimal {
    format!("{value:e}").parse().expect("a finite number prints as a decimal")
}

/// The float that typing this decimal would give.
pub fn nearest(value: &BigDecimal) -> f64 {
    let (digits, scale) = value.as_bigint_and_exponent();
    format!("{digits}e{}", -scale).parse().expect("digits and an exponent are a float")
}

/// Rounds to a number of significant decimal digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().expect("a printed float parses")
}

/// The shortest text that reads back as the same number, with an exponent only at the extremes.
pub fn compact(value: f64) -> String {
    let plain = value == 0.0 || (1e-4..1e7).contains(&value.abs());
    if plain { format!("{value}") } else { format!("{value:e}") }
}

/// Formats a number as [`compact`] does, but with at most the seven digits that a label has room for.
pub fn brief(value: f64) -> String {
    compact(rounded(value, 7))
}

/// Labels for rising values, with the fewest digits that tell them apart. A whole part is never cut, and a
/// small value keeps three digits, as radii need them, or all of four, which a tuned radius has.
pub fn distinct(values: &[f64]) -> Vec<String> {
    let cut = |value: f64, digits: usize| {
        let whole = libm::log10(value).floor() as i64 + 1;
        let least = match whole {
            ..2 if rounded(value, 4) == value => 4,
            2..8 if rounded(value, 3) != value => whole as usize,
            _ => 3,
        };
        rounded(value, digits.max(least))
    };
    let fewest = |values: &[f64]| {
        let suffice =
            |digits: &usize| values.array_windows().all(|&[a, b]| cut(a, *digits) < cut(b, *digits));
        (1..17).find(suffice).unwrap_or(17)
    };
    // A value need only be told from its neighbours, unless that would upset the order.
    let own = |i: usize| cut(values[i], fewest(&values[i.saturating_sub(1)..values.len().min(i + 2)]));
    let mut short: Vec<f64> = (0..values.len()).map(own).collect();
    if !short.is_sorted_by(|a, b| a < b) {
        let digits = fewest(values);
        short = values.iter().map(|&value| cut(value, digits)).collect();
    }
    short.into_iter().map(compact).collect()
}

/// Formats a number with this many significant digits. Trailing zeros are kept, so that columns align.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return format!("{value}");
    }
    let magnitude = libm::log10(rounded(value.abs(), digits)).floor() as i32;
    if (-5..7).contains(&magnitude) {
        format!("{value:.*}", (digits as i32 - 1 - magnitude).max(0) as usize)
    } else {
        format!("{value:.*e}", digits - 1)
    }
}

/// Lists some values: "1.2, 1.28", or "8 to 14 (7 values)" if there are many. Both read well after "n = ".
pub fn listed(values: &[f64]) -> String {
    match values {
        [] => "-".to_owned(),
        [first, _, _, _, _, _, .., last] => {
            format!("{} to {} ({} values)", compact(*first), compact(*last), values.len())
        }
        _ => values.iter().map(|&value| compact(value)).collect::<Vec<_>>().join(", "),
    }
}

/// Whether all values are above 0, and the largest is over `factor` times the least, so that a log scale
/// suits them.
pub fn spread_over(factor: f64, values: impl IntoIterator<Item = f64>) -> bool {
    let mut least = f64::INFINITY;
    let mut largest = 0.0_f64;
    for value in values {
        least = least.min(value);
        largest = largest.max(value);
    }
    least > 0.0 && largest > factor * least
}

/// A count with its thousands separated.
pub fn grouped(count: impl ToString) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A count and its noun: "1 cell", "10,000 cells".
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = grouped(count);
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// A count with its total: "3 of the 45 cells", "all 45 cells", or "the one cell".
pub fn some_of(count: usize, total: usize, noun: &str) -> String {
    match (count, total) {
        (1, 1) => format!("the one {noun}"),
        (2, 2) => format!("both {noun}s"),
        _ if count == total => format!("all {}", counted(total, noun)),
        _ => format!("{} of the {}", grouped(count), counted(total, noun)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_arithmetic_gives_the_number_one_would_type() {
        assert_eq!(nearest(&(decimal(0.1) + decimal(0.2))), 0.3);
        assert_eq!(nearest(&(decimal(1e12) - decimal(0.5))), 999_999_999_999.5);
    }

    #[test]
    fn labels_have_the_fewest_digits_that_tell_them_apart() {
        assert_eq!(distinct(&[1.184, 1.467, 2.71234]), ["1.184", "1.467", "2.71"]);
        assert_eq!(distinct(&[50.0, 59.460_355_75, 62.5, 118.920_711_5]), ["50", "59", "62.5", "119"]);
        assert_eq!(distinct(&[31.622_776, 75.0, 75.000_000_1]), ["32", "75", "75.0000001"]);
        assert_eq!(distinct(&[1.28, 1.533_333_3, 2.0]), ["1.28", "1.53", "2"]);
    }

    #[test]
    fn numbers_print_for_the_eye() {
        assert_eq!([compact(75.0), compact(1e15), compact(1e-6)], ["75", "1e15", "1e-6"]);
        assert_eq!([significant(9.9996, 4), significant(0.00125, 2)], ["10.00", "0.0013"]);
        assert_eq!([counted(1, "cell"), counted(1234567, "cell")], ["1 cell", "1,234,567 cells"]);
    }
}
