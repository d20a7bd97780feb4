//! The Minor Planet Center's 80-column records.

use std::collections::{HashMap, HashSet, VecDeque};
use std::mem;

use super::obs80_fields::{self as fields, Field, Position};
use super::realign::{is_aligned, realign, without_tags};
use super::submission::{self, Header};
use super::{Batch, Column, Kind, Reader};
use crate::Result;

const COLUMNS: [(&str, Kind); 13] = [
    ("name", Kind::Text),
    ("codes", Kind::Text),
    ("ref", Kind::Text),
    ("stn", Kind::Text),
    ("header", Kind::Text),
    ("sys", Kind::Text),
    ("obsTime", Kind::Time),
    ("ra", Kind::Rounded),
    ("dec", Kind::Rounded),
    ("mag", Kind::Number),
    ("pos1", Kind::Number),
    ("pos2", Kind::Number),
    ("pos3", Kind::Number),
];

/// Reads 80-column records into the columns `obsTime`, `ra`, `dec` (degrees), `mag`, `ref`, `stn`,
/// `sys` and `pos1`-`pos3` of ADES, and three of raw text: `name` (columns 1-12), `codes` (columns
/// 13-15, 71 and 72) and `header` (the submission header above the record).
///
/// The two lines of a record may lie anywhere. A first line that finds no second has no `sys`.
#[derive(Debug)]
pub struct Obs80Reader {
    lines: Vec<i64>,
    columns: [Column; 13],
    skipped: Vec<(i64, String)>,
    header: Header,
    /// Rows that need a second line, and second lines that need a row, by `pairing_key`.
    firsts: HashMap<String, VecDeque<usize>>,
    seconds: HashMap<String, VecDeque<(i64, Position)>>,
    /// The row just read, if it is of a kind that only sometimes has a second line.
    maybe_first: Option<(String, usize)>,
    abandoned: HashSet<String>,
    has_late_partner: bool,
}

impl Default for Obs80Reader {
    fn default() -> Self {
        Self {
            lines: Vec::new(),
            columns: empty_columns(),
            skipped: Vec::new(),
            header: Header::default(),
            firsts: HashMap::new(),
            seconds: HashMap::new(),
            maybe_first: None,
            abandoned: HashSet::new(),
            has_late_partner: false,
        }
    }
}

impl Obs80Reader {
    /// The reason given for a line that is nothing like a record.
    pub const NOT_A_RECORD: &str = "not an observation";

    fn read_untidy(&mut self, number: i64, line: &str) {
        let line = without_tags(line);
        let bare = line.trim_start_matches([' ', '\t', '>']);
        if is_header(bare) {
            self.header.add(bare);
        } else if let Some(aligned) = realign(line) {
            self.read_aligned(number, &aligned);
        } else if !bare.is_empty() {
            self.skipped.push((number, Self::NOT_A_RECORD.into()));
        }
    }

    /// Reads an ASCII line of any length whose date is in place.
    fn read_aligned(&mut self, number: i64, line: &str) {
        if line.starts_with('#') {
            return self.skipped.push((number, "commented out".into()));
        }
        let joined = line.len() == 160 && is_aligned(&line[80..]);
        let remark =
            line.len() > 80 && line[80..].starts_with(' ') && realign(&line[80..]).is_none();
        if !(line.len() == 80 || joined || remark) {
            let width = line.len();
            let reason = format!("the record is {width} columns wide, not 80; keep every blank");
            return self.skipped.push((number, reason));
        }
        for start in [0, 80].into_iter().take(1 + usize::from(joined)) {
            if let Err(reason) = self.read_record(number, &line[start..start + 80]) {
                self.skipped.push((number, reason));
            }
        }
    }

    fn read_record(&mut self, number: i64, record: &str) -> Field<()> {
        let previous = self.maybe_first.take();
        let position = match record.as_bytes()[14] {
            b'R' | b'r' | b'Q' | b'q' => {
                return Err("a radar record: only directions are used".into());
            }
            b'O' => return Err("an offset from another body, not a position".into()),
            b's' | b't' => fields::spacecraft(record)?,
            b'v' | b'w' => fields::roving(record)?,
            _ => return self.read_first(number, record),
        };
        let key = pairing_key(record);
        self.has_late_partner |= self.abandoned.contains(&key);
        let adjacent = previous.filter(|first| first.0 == key).map(|first| first.1);
        match dequeue(&mut self.firsts, &key).or(adjacent) {
            Some(row) => self.set_position(row, &position),
            None => self
                .seconds
                .entry(key)
                .or_default()
                .push_back((number, position)),
        }
        Ok(())
    }

    fn read_first(&mut self, number: i64, record: &str) -> Field<()> {
        let values = (
            fields::time(record)?,
            fields::right_ascension(record)?,
            fields::declination(record)?,
        );
        let row = self.lines.len();
        self.lines.push(number);
        let [
            name,
            codes,
            reference,
            site,
            header,
            _,
            time,
            ra,
            dec,
            mag,
            ..,
        ] = &mut self.columns;
        let r = record.as_bytes();
        name.labels.set(row, &record[..12]);
        codes.labels.set(
            row,
            str::from_utf8(&[r[12], r[13], r[14], r[70], r[71]]).unwrap_or(""),
        );
        reference.read(row, &record[72..77]);
        site.read(row, &record[77..]);
        header.labels.set(row, self.header.in_force());
        time.numbers.set_time(row, values.0);
        ra.numbers.set_rounded(row, values.1);
        dec.numbers.set_rounded(row, values.2);
        mag.read(row, &record[65..70]);
        match r[14] {
            b'S' | b'V' | b'W' => self.await_second(pairing_key(record), row),
            b'T' | b'X' | b'x' => self.maybe_first = Some((pairing_key(record), row)),
            _ => {}
        }
        Ok(())
    }

    fn await_second(&mut self, key: String, row: usize) {
        self.has_late_partner |= self.abandoned.contains(&key);
        match dequeue(&mut self.seconds, &key) {
            Some((_, position)) => self.set_position(row, &position),
            None => self.firsts.entry(key).or_default().push_back(row),
        }
    }

    fn set_position(&mut self, row: usize, position: &Position) {
        let [_, _, _, _, _, frame, .., x, y, z] = &mut self.columns;
        frame.labels.set(row, position.frame);
        for (column, value) in [x, y, z].into_iter().zip(position.values) {
            column.numbers.set(row, value);
        }
    }
}

impl Reader for Obs80Reader {
    fn read_line(&mut self, number: i64, line: &str) -> Result<()> {
        if is_aligned(line) && !is_header(line) {
            self.read_aligned(number, line);
        } else {
            self.read_untidy(number, line);
        }
        Ok(())
    }

    fn skipped(&self) -> usize {
        self.skipped.len()
    }

    fn has_late_partner(&self) -> bool {
        self.has_late_partner
    }

    fn finish(&mut self) -> Result<()> {
        let reason = "an observer's position whose first line is missing or unreadable";
        let waiting = self.firsts.keys().chain(self.seconds.keys());
        let possible = self.maybe_first.iter().map(|(key, _)| key);
        self.abandoned.extend(waiting.chain(possible).cloned());
        let orphans = self.seconds.drain().flat_map(|(_, queue)| queue);
        self.skipped
            .extend(orphans.map(|(number, _)| (number, reason.into())));
        self.firsts.clear();
        self.maybe_first = None;
        Ok(())
    }

    fn take(&mut self) -> Option<Batch> {
        if !(self.firsts.is_empty() && self.seconds.is_empty() && self.maybe_first.is_none()) {
            return None;
        }
        let columns = mem::replace(&mut self.columns, empty_columns());
        Some(Batch {
            lines: mem::take(&mut self.lines),
            columns: COLUMNS
                .iter()
                .map(|column| column.0.into())
                .zip(columns)
                .collect(),
            skipped: mem::take(&mut self.skipped),
        })
    }
}

fn empty_columns() -> [Column; 13] {
    COLUMNS.map(|(_, kind)| Column::new(kind))
}

fn is_header(line: &str) -> bool {
    let key = line
        .get(..3)
        .filter(|_| matches!(line.as_bytes().get(3), None | Some(b' ')));
    // A short temporary name, its leading blanks lost, may spell a key.
    let is_record =
        || line.len() == 75 && realign(line).is_some_and(|text| fields::time(&text).is_ok());
    key.is_some_and(|key| submission::KEYS.contains(&key)) && !is_record()
}

/// What the two lines of a record share: designation, date and site.
fn pairing_key(record: &str) -> String {
    [
        &record[..12],
        record[15..32].trim_end_matches([' ', '0']),
        &record[77..],
    ]
    .concat()
}

fn dequeue<T>(queues: &mut HashMap<String, VecDeque<T>>, key: &str) -> Option<T> {
    let queue = queues.get_mut(key)?;
    let first = queue.pop_front();
    if queue.is_empty() {
        queues.remove(key);
    }
    first
}
