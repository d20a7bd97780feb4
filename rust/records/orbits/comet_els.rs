//! A line of CometEls.txt, the Minor Planet Center's export format for comets.

use super::line::{Line, date_in, midnight, no_date, optional};
use super::words::{Words, is_digits};

/// The width in a line that has kept its columns.
const MONTH_TO_I: usize = 58;
/// As the catalogues of comets have it, the calendar is Julian before this day.
const REFORM: (i32, i32, i32) = (1582, 10, 15);
const REFERENCES: [&str; 5] = ["MPC", "MPEC", "NK", "JPL", "trisight"];

pub(super) fn parse(text: &str) -> Option<Result<Line<'_>, String>> {
    let mut words = Words::of(text);
    let names = designation(&mut words)?;
    words.gap()?;
    let sign = if words.has(b'-') { -1 } else { 1 };
    let year = sign * words.digits(4)?.parse::<i32>().ok()?;
    words.gap()?;
    let (month, start) = (words.digits(2)?.parse().ok()?, words);
    // The elements of old comets have few decimals, or none.
    let mut numbers = [0.0; 6];
    for number in &mut numbers {
        *number = words.number()?.0;
    }
    if (words.0).starts_with(|next: char| next.is_ascii_digit() || next == '.' || next == ',') {
        return None;
    }
    let rest = match words.since(start).len() {
        MONTH_TO_I => words.columns([(0, 11), (11, 16), (16, 22), (22, 79)]),
        _ => loose_rest(words.columns([(0, 200)])[0]),
    };
    Some(line(names, (year, month), numbers, rest))
}

/// The number and type, and the provisional designation or the letters of a fragment.
fn designation<'a>(words: &mut Words<'a>) -> Option<[&'a str; 2]> {
    let start = *words;
    let digits = words.take(4, u8::is_ascii_digit).len();
    let has_type = !words.take(1, u8::is_ascii_uppercase).is_empty();
    let number = words.since(start);
    let (mut packed, mut ahead) = (words.take(7, u8::is_ascii_graphic), *words);
    if packed.is_empty() && ahead.gap()? <= 6 {
        packed = ahead.take(2, u8::is_ascii_lowercase);
        *words = if packed.is_empty() { *words } else { ahead };
    }
    (has_type && matches!(digits, 0 | 4)).then_some([number, packed])
}

/// The epoch, H, slope and name of a line that has lost its columns.
fn loose_rest(text: &str) -> [&str; 4] {
    let is_decimal = |(word, _): &(&str, &str)| {
        let parts = word.strip_prefix('-').unwrap_or(word).split_once('.');
        parts.is_some_and(|(whole, decimals)| is_digits(whole) && is_digits(decimals))
    };
    if !text.starts_with(char::is_whitespace) {
        return [""; 4];
    }
    let dated = first_word(text).filter(|(word, _)| date_in(word).is_some());
    let (dated, text) = dated.unwrap_or(("", text));
    let light = first_word(text).filter(is_decimal).and_then(|(h, rest)| {
        let (slope, rest) = first_word(rest).filter(is_decimal)?;
        Some((h, slope, rest))
    });
    let (h, slope, text) = light.unwrap_or(("", "", text));
    let name = text.trim_start().split('\t').next().unwrap_or("");
    let ends_name = |&at: &usize| {
        let next = &name[at + 1..];
        let is_volume = next.split_once(',').is_some_and(|both| is_digits(both.0));
        name[..at].ends_with(')') || is_volume || REFERENCES.iter().any(|own| next.starts_with(own))
    };
    let end = name.match_indices(' ').map(|found| found.0).find(ends_name);
    [dated, h, slope, &name[..end.unwrap_or(name.len())]]
}

/// A word that blanks follow, and the rest.
fn first_word(text: &str) -> Option<(&str, &str)> {
    text.trim_start().split_once(char::is_whitespace)
}

fn line<'a>(
    [comet, packed]: [&'a str; 2],
    (year, month): (i32, i32),
    [day, q, e, peri, node, i]: [f64; 6],
    [dated, h, slope, name]: [&'a str; 4],
) -> Result<Line<'a>, String> {
    if !(q > 0.0 && i <= 180.0 && day < 32.0) {
        return Err("a comet's line needs q above 0, i up to 180 and a day of the month".into());
    }
    let (dated, readable) = (dated.trim(), name.trim().split("  ").next().unwrap_or(""));
    if readable.is_empty() || (is_digits(readable) && readable.len() < 8 && dated.is_empty()) {
        return Err("it is cut short before the comet's name".into());
    }
    if !dated.is_empty() && date_in(dated).is_none() {
        return Err(format!(
            "the epoch is '{dated}', which is not a date such as 20250314"
        ));
    }
    let first = midnight(year, month, 1, (year, month, day as i32) < REFORM);
    let tp = first.map_err(|_| no_date(year, month, day as i32))? + day.trunc() - 1.0;
    // Without an epoch the MPC's solution is an unperturbed one.
    let epoch = match date_in(dated) {
        Some(date) => midnight(date.0, date.1, date.2, date < REFORM)?,
        None => tp + day.fract(),
    };
    Ok(Line {
        comet,
        packed,
        readable,
        is_whole: true,
        names: None,
        epoch,
        is_perturbed: !dated.is_empty(),
        elements: [q, e, i, node, peri, tp - epoch + day.fract()],
        h_mag: optional(h, "H")?,
        slope: optional(slope, "the slope")?,
        uncertainty_u: f64::NAN,
        last_jd_utc: f64::NAN,
    })
}
