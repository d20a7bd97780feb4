//! A reader for the Chebyshev (type 2) segments of JPL's SPK files.
//!
//! Every address is checked when a segment is chosen, so evaluation cannot fail.

use std::path::Path;

use fearless_simd::prelude::*;
use memmap2::Mmap;

use super::{MOST_SUMMARIES, RECORD_WORDS, SUMMARY_WORDS};
use crate::constants::{AU_KM, DAY_S};
use crate::data;
use crate::nodes::{Lanes, NODES, Vectors};
use crate::{Error, Result, State, Vec3};

const MOST_COEFFICIENTS: usize = 32;

type Word = [u8; 8];

/// A mapped SPK file.
pub struct Spk {
    map: Mmap,
    name: String,
}

/// One body's position relative to its centre, over a span of days from J2000.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub start: f64,
    pub end: f64,
    origin: f64,
    interval: f64,
    first_word: usize,
    records: usize,
    coefficients: usize,
}

impl Spk {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let map = data::map(path).map_err(|error| Error::Input(format!("{name}: {error}")))?;
        Ok(Self { map, name })
    }

    /// The last segment of `target` about `centre` that holds the time `covering`.
    pub fn segment(&self, target: i32, centre: i32, covering: f64) -> Result<Segment> {
        find_segment(&self.map, [target, centre], covering).ok_or_else(|| {
            Error::Input(format!(
                "{} is not a whole little-endian SPK file with body {target}: reinstall its package",
                self.name
            ))
        })
    }

    /// Position and velocity at `time`.
    pub fn state(&self, segment: &Segment, time: f64) -> State {
        let (record, x) = segment.locate(time, 0.0);
        let (series, n) = (self.series(segment, record), segment.coefficients);
        let mut state = State::default();
        // T(k), T(k - 1) and their derivatives, starting from T(-1) = T(1).
        let (mut value, mut last, mut slope, mut last_slope) = (1.0, x, 0.0, 1.0);
        for k in 0..n {
            let term = Vec3::from_fn(|axis, _| f64::from_le_bytes(series[axis * n + k]));
            state.position += term * value;
            state.velocity += term * slope;
            (slope, last_slope) = (2.0 * (x * slope + value) - last_slope, slope);
            (value, last) = (2.0 * x * value - last, value);
        }
        State::new(
            state.position / AU_KM,
            state.velocity * (2.0 / (segment.interval * AU_KM)),
        )
    }

    /// Positions at `time + offsets`, which are in order.
    #[inline(always)]
    pub fn positions<S: Simd>(
        &self,
        simd: S,
        segment: &Segment,
        time: f64,
        offsets: &[f64; NODES],
    ) -> Vectors<S> {
        let (mut places, mut series) = ([Default::default(); NODES], [Default::default(); NODES]);
        for node in 0..NODES {
            places[node] = segment.locate(time, offsets[node]);
            series[node] = self.series(segment, places[node].0);
        }
        let one_record = places[0].0 == places[NODES - 1].0;
        let x = Lanes::from_fn(simd, |node| places[node].1);
        let (mut value, mut last) = (Lanes::splat(simd, 1.0), x);
        let mut sums = [Lanes::splat(simd, 0.0); 3];
        for k in 0..segment.coefficients {
            for (axis, sum) in sums.iter_mut().enumerate() {
                let word = axis * segment.coefficients + k;
                let term = if one_record {
                    Lanes::splat(simd, f64::from_le_bytes(series[0][word]))
                } else {
                    Lanes::from_fn(simd, |node| f64::from_le_bytes(series[node][word]))
                };
                *sum = term.mul_add(value, *sum);
            }
            (value, last) = ((x + x).mul_sub(value, last), value);
        }
        Vectors(sums) * Lanes::splat(simd, 1.0 / AU_KM)
    }

    /// A record's coefficients: those of x, then y, then z.
    #[inline(always)]
    fn series(&self, segment: &Segment, record: usize) -> &[Word] {
        let length = 3 * segment.coefficients;
        &self.map.as_chunks().0[segment.first_word + record * (length + 2) + 2..][..length]
    }
}

impl Segment {
    /// The record that holds `time + offset`, and the Chebyshev argument there.
    #[inline(always)]
    fn locate(&self, time: f64, offset: f64) -> (usize, f64) {
        let rate = 1.0 / self.interval;
        let record = (((time + offset - self.origin) * rate) as usize).min(self.records - 1);
        let start = self.origin + record as f64 * self.interval;
        (record, 2.0 * rate * ((time - start) + offset) - 1.0)
    }
}

fn find_segment(bytes: &[u8], bodies: [i32; 2], covering: f64) -> Option<Segment> {
    let words: &[Word] = bytes.as_chunks().0;
    let sound = words.first()? == b"DAF/SPK " && words.get(11)? == b"LTL-IEEE";
    if !sound || integers(words.get(1)?) != [2, 6] {
        return None;
    }
    let mut next = usize::try_from(integers(&words[9])[1]).ok()?;
    let mut found = None;
    // A chain with more links than the file has records is a loop.
    for _ in 0..=words.len() / RECORD_WORDS {
        if next == 0 {
            return found;
        }
        let record = words
            .get((next - 1).checked_mul(RECORD_WORDS)?..)?
            .get(..RECORD_WORDS)?;
        let count = whole(&record[2]).filter(|&count| count <= MOST_SUMMARIES)?;
        for summary in &record[3..].as_chunks::<SUMMARY_WORDS>().0[..count] {
            let span = days(&summary[0])..=days(&summary[1]);
            if integers(&summary[2]) == bodies && span.contains(&covering) {
                found = Some(checked_segment(words, summary)?);
            }
        }
        next = whole(&record[0])?;
    }
    None
}

fn checked_segment(words: &[Word], summary: &[Word; SUMMARY_WORDS]) -> Option<Segment> {
    let [first, last] = integers(&summary[4]).map(|address| usize::try_from(address).ok());
    let first_word = first?.checked_sub(1)?;
    let (data, [origin, interval, size, records]) =
        words.get(first_word..last?)?.split_last_chunk()?;
    let (size, records) = (whole(size)?, whole(records)?);
    let segment = Segment {
        start: days(&summary[0]),
        end: days(&summary[1]),
        origin: days(origin),
        interval: days(interval),
        first_word,
        records,
        coefficients: size.checked_sub(2)? / 3,
    };
    let sound = integers(&summary[3]) == [1, 2]
        && (1..=MOST_COEFFICIENTS).contains(&segment.coefficients)
        && size % 3 == 2
        && records > 0
        && size.checked_mul(records)? == data.len()
        && segment.interval.is_normal()
        && segment.origin <= segment.start
        && segment.end <= segment.origin + records as f64 * segment.interval;
    sound.then_some(segment)
}

fn integers(word: &Word) -> [i32; 2] {
    let both = u64::from_le_bytes(*word);
    [both as i32, (both >> 32) as i32]
}

fn days(seconds: &Word) -> f64 {
    f64::from_le_bytes(*seconds) / DAY_S
}

fn whole(word: &Word) -> Option<usize> {
    let value = f64::from_le_bytes(*word);
    ((0.0..4e9).contains(&value) && value.fract() == 0.0).then_some(value as usize)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// A file with body 10 over two days, in two records of x = 1 + 2 T1(s) au.
    fn small_file() -> Vec<u8> {
        let pair = |a: u32, b: u32| (u64::from(a) | u64::from(b) << 32).to_le_bytes();
        let mut words = vec![[0; 8]; 2 * RECORD_WORDS];
        (words[0], words[1], words[9]) = (*b"DAF/SPK ", pair(2, 6), pair(0, 2));
        (words[11], words[130]) = (*b"LTL-IEEE", 1f64.to_le_bytes());
        words[132] = (2.0 * DAY_S).to_le_bytes();
        words[133..136].copy_from_slice(&[pair(10, 0), pair(1, 2), pair(257, 276)]);
        let record = [0.0, 0.0, AU_KM, 2.0 * AU_KM, 0.0, 0.0, 0.0, 0.0];
        let numbers = [&record[..], &record, &[0.0, DAY_S, 8.0, 2.0]].concat();
        words.extend(numbers.iter().map(|x| x.to_le_bytes()));
        words.concat()
    }

    fn mapped(bytes: &[u8]) -> Spk {
        let mut map = memmap2::MmapMut::map_anon(bytes.len()).unwrap();
        map.copy_from_slice(bytes);
        Spk {
            map: map.make_read_only().unwrap(),
            name: "test".into(),
        }
    }

    #[test]
    fn a_linear_series_gives_its_value_and_slope() {
        let spk = mapped(&small_file());
        let state = spk.state(&spk.segment(10, 0, 1.0).unwrap(), 1.75);
        assert!((state.position.x - 2.0).abs() < 1e-15 && (state.velocity.x - 4.0).abs() < 1e-15);
    }

    #[test]
    fn a_chain_of_summaries_that_loops_is_refused() {
        let mut bytes = small_file();
        bytes[1024..1032].copy_from_slice(&2f64.to_le_bytes());
        assert!(mapped(&bytes).segment(10, 0, 1.0).is_err());
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), cases: 20_000, failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn a_damaged_file_is_refused_or_read_within_its_bounds(
            edits in prop::collection::vec(
                (prop_oneof![0..96usize, 1024..1088usize, 2176..2208usize], any::<u8>()), 1..4),
            length in prop_oneof![4 => Just(2208usize), 1 => 1..2208usize],
        ) {
            let mut bytes = small_file();
            for (place, byte) in edits {
                bytes[place] = byte;
            }
            let spk = mapped(&bytes[..length]);
            if let Ok(segment) = spk.segment(10, 0, 1.0) {
                let words = segment.records * (3 * segment.coefficients + 2);
                prop_assert!(8 * (segment.first_word + words) <= length);
                for time in [segment.start, segment.end, f64::NAN, -1e300, 1e300] {
                    spk.state(&segment, time);
                }
            }
        }
    }
}
