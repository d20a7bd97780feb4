//! A line of MPCORB.DAT, the Minor Planet Center's export format for minor planets.

use super::line::{Line, date_in, midnight, optional};
use super::words::{Words, is_blank, is_digits};
use crate::constants::GM_SUN;
use crate::records::calendar::decimal;

/// Widths in a line that has kept its columns.
const NAME_TO_EPOCH: usize = 12;
const EPOCH_TO_A: usize = 83;
const NAME: usize = 28;
/// The columns of `Rest`, counted from the end of the semi-major axis.
const AFTER_A: [(usize, usize); 3] = [(2, 3), (63, 63 + NAME), (91, 99)];

pub(super) fn parse(text: &str) -> Option<Result<Line<'_>, String>> {
    let mut words = Words::of(text);
    let packed = words.take(8, u8::is_ascii_graphic);
    let light = words.take(41, |byte| {
        matches!(byte, b'0'..=b'9' | b'-' | b'.' | b' ' | b'\t')
    });
    let (light, start) = (light.strip_suffix([' ', '\t'])?, words);
    let date = packed_date(&mut words)?;
    let (mut numbers, mut decimals) = ([0.0; 7], 0);
    for number in &mut numbers {
        (*number, decimals) = words.number().filter(|number| number.1 > 0)?;
    }
    // A line that ends within the semi-major axis was cut short.
    let next = words.0.chars().next();
    let is_whole = !packed.is_empty() && next.map_or(decimals >= 7, char::is_whitespace);
    let in_columns = words.since(start).len() == EPOCH_TO_A;
    is_whole.then(|| line(packed, light, date, numbers, Rest::of(words, in_columns)))
}

/// A year, a month, a day and its fraction.
type Date = (i32, i32, i32, f64);

fn packed_date(words: &mut Words) -> Option<Date> {
    let mut digit = |least, most| {
        let text = words.take(1, |byte| byte.is_ascii_digit() || byte.is_ascii_uppercase());
        let value = text.chars().next()?.to_digit(36)? as i32;
        (least..=most).contains(&value).then_some(value)
    };
    let year = 100 * digit(10, 35)? + 10 * digit(0, 9)? + digit(0, 9)?;
    let (month, day) = (digit(1, 12)?, digit(1, 31)?);
    let fraction = words.digits(9).map(|digits| format!("0.{digits}").parse());
    Some((year, month, day, fraction.unwrap_or(Ok(0.0)).ok()?))
}

fn line<'a>(
    packed: &'a str,
    light: &str,
    (year, month, day, fraction): Date,
    [mean, peri, node, i, e, _, a]: [f64; 7],
    rest: Rest<'a>,
) -> Result<Line<'a>, String> {
    if !(e < 1.0 && a > 0.0 && i <= 180.0) {
        return Err("an MPCORB line needs e below 1, a above 0 and i up to 180".into());
    }
    let epoch = midnight(year, month, day, false)? + fraction;
    let [h_mag, slope] = magnitudes(light)?;
    let nearest = mean - 360.0 * (mean / 360.0).round_ties_even();
    let tp = -nearest * a * a.sqrt() / GM_SUN.sqrt().to_degrees();
    let (readable, is_whole) = (rest.name.trim_ascii().trim(), rest.is_whole);
    let last = date_in(rest.last).and_then(|(y, m, d)| midnight(y, m, d, false).ok());
    Ok(Line {
        comet: "",
        packed,
        readable,
        is_whole,
        names: usual_names(readable, is_whole),
        epoch,
        is_perturbed: true,
        elements: [a * (1.0 - e), e, i, node, peri, tp],
        h_mag,
        slope,
        uncertainty_u: match rest.u.as_bytes() {
            [digit @ b'0'..=b'9'] => f64::from(digit - b'0'),
            // An assumed eccentricity, a doubtful double designation, or both.
            [b'E' | b'D' | b'F'] => 9.0,
            _ => f64::NAN,
        },
        last_jd_utc: last.unwrap_or(f64::NAN),
    })
}

/// H and G, of which either may be blank. One alone is told by its columns, else by its size.
fn magnitudes(text: &str) -> Result<[f64; 2], String> {
    let mut words = text.split_ascii_whitespace();
    let [first, second, third] = [(); 3].map(|()| words.next().unwrap_or(""));
    if !third.is_empty() {
        let text = text.trim();
        return Err(format!("H and G are '{text}', which is not two numbers"));
    }
    let may_be_g = match text.len() >= NAME_TO_EPOCH {
        true => text.bytes().take_while(is_blank).count() >= 7,
        false => first.starts_with("0."),
    };
    let [h, g] = match second.is_empty() && may_be_g {
        true => ["", first],
        false => [first, second],
    };
    let number = |text: &str, what| match decimal(text.as_bytes()).filter(|_| text.len() < 16) {
        Some((value, _)) => Ok(value),
        // Adding 0 takes the sign from a zero.
        None => optional(text, what).map(|value| value + 0.0),
    };
    Ok([number(h, "h_mag")?, number(g, "g_slope")?])
}

/// The fields after the semi-major axis: U, the readable name and the last observation's date.
struct Rest<'a> {
    u: &'a str,
    name: &'a str,
    is_whole: bool,
    last: &'a str,
}

impl<'a> Rest<'a> {
    fn of(words: Words<'a>, in_columns: bool) -> Self {
        if in_columns {
            let [u, name, last] = words.columns(AFTER_A);
            let is_whole = name.len() >= NAME && (name.is_ascii() || name.chars().count() == NAME);
            return Self {
                u,
                name,
                is_whole,
                last,
            };
        }
        let [text] = words.columns([(0, 200)]);
        let mut ends = text.match_indices('(').map(|(at, _)| &text[at..]);
        let named = ends.find(|end| numbered(end).is_some()).unwrap_or("");
        let is_date = |at: &usize| named.get(*at..at + 8).is_some_and(is_digits);
        let end = (named.find(')').unwrap_or(0)..named.len()).find(is_date);
        Self {
            u: text.split_whitespace().next().unwrap_or(""),
            name: &named[..end.unwrap_or(named.len())],
            is_whole: false,
            last: text.split_whitespace().next_back().unwrap_or(""),
        }
    }
}

/// The number that begins a text such as "(433) Eros", and what follows it.
fn numbered(text: &str) -> Option<(&str, &str)> {
    let mut words = Words(text.strip_prefix('(')?);
    let number = words.digits(usize::MAX)?;
    words.has(b')').then_some((number, words.0))
}

fn usual_names(readable: &str, is_whole: bool) -> Option<(&str, &str)> {
    let Some((number, rest)) = numbered(readable) else {
        let is_plain = is_whole && !readable.is_empty() && !readable.ends_with(')');
        return is_plain.then_some((readable, ""));
    };
    // A numbered asteroid without a name has its provisional designation there.
    let name = rest.strip_prefix(' ')?;
    if name.starts_with(|first: char| first.is_ascii_digit()) {
        return Some((number, ""));
    }
    let is_word = name.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_word.then_some((number, name))
}
