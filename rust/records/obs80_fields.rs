//! The numeric fields of an 80-column record. Every function takes exactly 80 ASCII characters.

use super::calendar::{Clock, day_start, decimal, whole};

/// A value, or why the record cannot be read.
pub type Field<T> = Result<T, String>;

/// Where an observer was, in the frame and units that ADES gives this name.
#[derive(Debug)]
pub struct Position {
    pub frame: &'static str,
    pub values: [f64; 3],
}

/// Reads columns `first..=last`, counted from 1.
fn field<T>(
    record: &str,
    name: &str,
    (first, last): (usize, usize),
    read: impl Fn(&str) -> Option<T>,
) -> Field<T> {
    let text = &record[first - 1..last];
    read(text).ok_or_else(|| format!("'{}' in columns {first}-{last} is not {name}", text.trim()))
}

pub fn time(record: &str) -> Field<Clock> {
    field(record, "a date (YYYY MM DD.ddddd)", (16, 32), |text| {
        let t = text.trim_ascii_end().as_bytes();
        let part = |from, to| whole(t.get(from..to)?.trim_ascii_start());
        let day = day_start(part(0, 4)?, part(5, 7)?, part(8, 10)?)?;
        let (fraction, step) = match &t[10..] {
            [] | [b'.'] => (0.0, 1.0),
            digits @ [b'.' | b',', ..] => decimal(digits)?,
            _ => return None,
        };
        Some(Clock {
            day,
            seconds: fraction * 86_400.0,
            step: step * 86_400.0,
        })
    })
}

/// The right ascension and its rounding step, in degrees.
pub fn right_ascension(record: &str) -> Field<(f64, f64)> {
    field(
        record,
        "a right ascension (HH MM SS.ss)",
        (33, 44),
        |text| {
            let (seconds, step) = sexagesimal(text).filter(|found| found.0 <= 86_400.0)?;
            Some((seconds / 240.0, step / 240.0))
        },
    )
}

/// The declination and its rounding step, in degrees.
pub fn declination(record: &str) -> Field<(f64, f64)> {
    field(record, "a declination (+DD MM SS.s)", (45, 56), |text| {
        let (seconds, step) = sexagesimal(&text[1..]).filter(|found| found.0 <= 324_000.0)?;
        Some((sign(text.as_bytes()[0])? * seconds / 3600.0, step / 3600.0))
    })
}

/// The position on the second line of a spacecraft's record.
pub fn spacecraft(record: &str) -> Field<Position> {
    let frame = field(record, "1 (km) or 2 (au)", (33, 33), |text| match text {
        "1" => Some("ICRF_KM"),
        "2" => Some("ICRF_AU"),
        _ => None,
    })?;
    let axes = |first: usize| -> Field<_> {
        let axis = |at: usize| field(record, "a signed distance", (at, at + 11), signed);
        Ok([axis(first)?, axis(first + 12)?, axis(first + 24)?])
    };
    // The blank between two offsets may hold one more digit of the first, or the second's sign.
    let values = match record.as_bytes()[33] {
        b' ' => axes(35).or_else(|_| axes(34))?,
        _ => axes(34)?,
    };
    Ok(Position { frame, values })
}

/// The position on the second line of a roving observer's record.
pub fn roving(record: &str) -> Field<Position> {
    let within = |limit: f64| move |text: &str| signed(text).filter(|value| value.abs() <= limit);
    let values = [
        field(record, "a longitude", (34, 44), within(360.0))?,
        field(record, "a latitude", (45, 55), within(90.0))?,
        field(record, "an altitude", (56, 62), signed)?,
    ];
    Ok(Position {
        frame: "WGS84",
        values,
    })
}

fn sign(byte: u8) -> Option<f64> {
    match byte {
        b'+' | b' ' => Some(1.0),
        b'-' => Some(-1.0),
        _ => None,
    }
}

/// A number whose sign may stand apart from its digits.
fn signed(text: &str) -> Option<f64> {
    let text = text.trim_ascii().as_bytes();
    let (sign, digits) = match sign(*text.first()?) {
        Some(sign) => (sign, text[1..].trim_ascii()),
        None => (1.0, text),
    };
    Some(sign * decimal(digits)?.0)
}

/// `UU MM SS.s` or `UU MM.m` in seconds, with the unit of the last digit.
/// A 60 is taken as written: some programs round without carrying.
fn sexagesimal(text: &str) -> Option<(f64, f64)> {
    let t = text.trim_ascii_end().as_bytes();
    let pair = |at: usize| {
        let separated = matches!(t.get(at + 2), Some(b' ' | b':'));
        whole(t.get(at..at + 2).filter(|_| separated)?.trim_ascii_start()).map(f64::from)
    };
    let last = |at: usize| decimal(t.get(at..)?.trim_ascii_start()).filter(|found| found.0 <= 60.0);
    let units = pair(0)? * 3600.0;
    match pair(3) {
        Some(minutes) if minutes < 60.0 => {
            last(6).map(|(s, step)| (units + minutes * 60.0 + s, step))
        }
        Some(_) => None,
        None => last(3).map(|(minutes, step)| (units + minutes * 60.0, step * 60.0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reduced_precision_keeps_its_step() {
        assert_eq!(sexagesimal("01 02 03.5  "), Some((3723.5, 0.1)));
        assert_eq!(sexagesimal("01 02.5     "), Some((3750.0, 6.0)));
        assert_eq!(sexagesimal("01 02       "), Some((3720.0, 60.0)));
        assert_eq!(sexagesimal("01 61 00    "), None);
    }
}
