//! The bytes of an SPK file, laid out as in NAIF's DAF Required Reading.

use super::series::Series;
use super::{MOST_SUMMARIES, RECORD_WORDS, SUMMARY_WORDS};
use crate::{Error, Result};

const RECORD: usize = 8 * RECORD_WORDS;
const NAME: usize = 8 * SUMMARY_WORDS;
const COMMENT: usize = 1000;
/// Each segment's centre, frame and type: the Sun, J2000, and series of the position alone.
const SUN_J2000_CHEBYSHEV: [i32; 3] = [10, 1, 2];
/// By this a reader knows that the file was not copied as text.
const INTACT: &[u8] = b"FTPSTR:\r:\n:\r\n:\r\0:\x81:\x10\xce:ENDFTP";

/// A segment: the heliocentric path of the body that has this NAIF code and this name in ASCII.
pub struct Part<'a> {
    pub code: i32,
    pub name: &'a str,
    pub series: &'a Series,
}

/// A file of these segments, with `comment`, which is lines of ASCII.
pub fn file(parts: &[Part], comment: &str) -> Result<Vec<u8>> {
    let mut bytes = vec![0; RECORD];
    let text = comment.replace('\n', "\0") + "\x04";
    for piece in text.as_bytes().chunks(COMMENT) {
        bytes.extend(padded(piece, RECORD, 0));
    }
    // Records count from 1. Each one of summaries is followed by one of names.
    let first = bytes.len() / RECORD + 1;
    let last = first + 2 * (parts.len().max(1) - 1).div_euclid(MOST_SUMMARIES);
    let mut free = (last + 1) * RECORD_WORDS + 1;
    let mut groups = parts.chunks(MOST_SUMMARIES);
    for number in (first..=last).step_by(2) {
        let group = groups.next().unwrap_or_default();
        let next = if number < last { number + 2 } else { 0 };
        let previous = if number > first { number - 2 } else { 0 };
        let mut summaries = doubles([next, previous, group.len()].map(|n| n as f64));
        for Part { code, series, .. } in group {
            let start = address(free)?;
            free += series.records.len() * (2 + 3 * series.terms) + 4;
            let [centre, frame, kind] = SUN_J2000_CHEBYSHEV;
            let integers = [*code, centre, frame, kind, start, address(free - 1)?];
            summaries.extend(doubles(series.span));
            summaries.extend(integers.map(i32::to_le_bytes).concat());
        }
        let name = |part: &Part| padded(part.name.as_bytes(), NAME, b' ');
        bytes.extend(padded(&summaries, RECORD, 0));
        bytes.extend(padded(
            &Vec::from_iter(group.iter().flat_map(name)),
            RECORD,
            b' ',
        ));
    }
    for part in parts {
        append(&mut bytes, part.series);
    }
    bytes.resize(bytes.len().next_multiple_of(RECORD), 0);
    let places = [address(first)?, address(last)?, address(free)?];
    let head = [
        &b"DAF/SPK "[..],
        &[2, 6].map(i32::to_le_bytes).concat(),
        &padded(b"trisight", 60, b' '),
        &places.map(i32::to_le_bytes).concat(),
        b"LTL-IEEE",
        &[0; 603],
        INTACT,
    ];
    bytes[..RECORD].copy_from_slice(&padded(&head.concat(), RECORD, 0));
    Ok(bytes)
}

fn append(bytes: &mut Vec<u8>, series: &Series) {
    let (origin, interval, terms) = (series.span[0], series.interval(), series.terms);
    for (index, record) in series.records.iter().enumerate() {
        bytes.extend(doubles([
            origin + (index as f64 + 0.5) * interval,
            0.5 * interval,
        ]));
        for axis in 0..3 {
            bytes.extend(doubles(record[..terms].iter().map(|term| term[axis])));
        }
    }
    let [size, count] = [2 + 3 * terms, series.records.len()].map(|n| n as f64);
    bytes.extend(doubles([origin, interval, size, count]));
}

fn address(word: usize) -> Result<i32> {
    let large = |_| Error::Input("an SPK file holds 16 GB at most: write fewer orbits".into());
    word.try_into().map_err(large)
}

fn doubles(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    values.into_iter().flat_map(f64::to_le_bytes).collect()
}

fn padded(text: &[u8], width: usize, filler: u8) -> Vec<u8> {
    let mut bytes = text.to_vec();
    bytes.resize(width, filler);
    bytes
}
