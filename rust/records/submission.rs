//! The header of a submission in 80 columns.

use std::mem;

use super::LONGEST_LINE;

pub const KEYS: [&str; 11] = [
    "COD", "CON", "OBS", "MEA", "TEL", "NET", "BND", "COM", "NUM", "ACK", "AC2",
];
/// What stands for a comment that gives the observer's place.
const PLACE: &str = "place";

/// A header holds until the next `COD`. Lines among the records replace only those of their own
/// kind, so that a comment there costs neither the catalogue nor the observer's place.
#[derive(Debug, Default)]
pub struct Header {
    text: String,
    /// The lines since the last record.
    added: String,
}

impl Header {
    pub fn add(&mut self, line: &str) {
        if self.added.len() < LONGEST_LINE {
            self.added.push_str(line);
            self.added.push('\n');
        }
    }

    /// The lines that hold for a record here.
    pub fn in_force(&mut self) -> &str {
        if !self.added.is_empty() {
            let added = mem::take(&mut self.added);
            let mut kinds = Vec::from_iter(added.lines().map(kind).chain(["COM", "NUM"]));
            kinds.sort_unstable();
            kinds.dedup();
            let holds = |line: &&str| !kinds.contains(&"COD") && !kinds.contains(&kind(line));
            let kept = self.text.split_inclusive('\n').filter(holds);
            self.text = kept.chain([added.as_str()]).collect();
        }
        &self.text
    }
}

fn kind(line: &str) -> &str {
    let words = || line.split(|c: char| !c.is_ascii_alphabetic()).skip(1);
    let is_placing = |word: &str| {
        let names = [
            "lon",
            "long",
            "longitude",
            "lat",
            "latitude",
            "alt",
            "altitude",
        ];
        names.iter().any(|name| name.eq_ignore_ascii_case(word))
    };
    match line.get(..3).unwrap_or(line) {
        "COM" if words().any(is_placing) && line.contains(char::is_numeric) => PLACE,
        key => key,
    }
}
