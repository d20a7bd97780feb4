//! Chebyshev series that follow a path. Times are in seconds from J2000, and lengths in km.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::{Error, Result, Vec3};

/// SPICE itself writes no more than 28.
const TERMS: usize = 24;
/// Some readers see only a body's last segment, so one segment is worth this many records: 32 MB.
const MOST_EVEN_RECORDS: usize = 54_000;
const MOST_RECORDS: usize = 1 << 19;
const SHORTEST_S: f64 = 1.0;
/// The shares of the tolerance that a series may miss by where it is checked, and that its dropped
/// terms may add. The rest is for the times between.
const MISS: f64 = 0.5;
const TAIL: f64 = 0.25;

/// cos(kθ) for each term k, at θ = πj/2N. The odd j are the nodes, and the even ones the checks.
static COSINES: LazyLock<[[f64; TERMS]; 2 * TERMS + 1]> =
    LazyLock::new(|| from_fn(|j| from_fn(|k| (PI * (j * k) as f64 / (2 * TERMS) as f64).cos())));

pub type Record = [Vec3; TERMS];

/// Records of one length, which make a segment.
#[derive(Clone, Debug)]
pub struct Series {
    pub span: [f64; 2],
    pub records: Vec<Record>,
    /// How many of each record's terms are needed.
    pub terms: usize,
}

impl Series {
    pub fn interval(&self) -> f64 {
        (self.span[1] - self.span[0]) / self.records.len() as f64
    }
}

/// Series that stay within `tolerance` of `position` over `span`: only one, unless that is too large.
pub fn follow(
    position: impl FnMut(f64) -> Result<Vec3>,
    span: [f64; 2],
    tolerance: f64,
) -> Result<Vec<Series>> {
    let mut path = Path {
        position,
        span,
        tolerance,
    };
    let pieces = path.halved()?;
    let mut count = pieces.iter().map(|piece| piece.count).max().unwrap_or(1);
    while count <= MOST_EVEN_RECORDS {
        let even = (0..count).map(|index| path.record(index, count));
        if let Some(records) = even.collect::<Result<_>>()? {
            return Ok(vec![path.series(span, records)]);
        }
        count += count.div_ceil(2);
    }
    let runs = pieces.chunk_by(|a, b| a.count == b.count);
    Ok(Vec::from_iter(runs.map(|run| {
        let Piece { index, count, .. } = run[0];
        let span = [index, index + run.len()].map(|index| path.time(index as f64, count));
        path.series(span, run.iter().map(|piece| piece.record).collect())
    })))
}

/// The record at `index`, of `count` equal ones that would fill the span.
struct Piece {
    index: usize,
    count: usize,
    record: Record,
}

struct Path<F> {
    position: F,
    span: [f64; 2],
    tolerance: f64,
}

impl<F: FnMut(f64) -> Result<Vec3>> Path<F> {
    fn time(&self, index: f64, count: usize) -> f64 {
        let [first, last] = self.span;
        match index < count as f64 {
            true => first + index * ((last - first) / count as f64),
            false => last,
        }
    }

    /// The span in order of time, with each part halved until one record follows it.
    fn halved(&mut self) -> Result<Vec<Piece>> {
        let (mut pieces, mut waiting) = (Vec::new(), vec![(0, 1)]);
        while let Some((index, count)) = waiting.pop() {
            let length = self.time(1.0, count) - self.span[0];
            match self.record(index, count)? {
                Some(record) => pieces.push(Piece {
                    index,
                    count,
                    record,
                }),
                None if length > SHORTEST_S && pieces.len() < MOST_RECORDS => {
                    waiting.extend([(2 * index + 1, 2 * count), (2 * index, 2 * count)]);
                }
                None => {
                    let cure = "allow a larger tolerance, or take a shorter span";
                    let why = format!("no series follows the path so closely: {cure}");
                    return Err(Error::Numerical(why));
                }
            }
        }
        Ok(pieces)
    }

    /// The series through the nodes of a record, unless it misses the path between them.
    fn record(&mut self, index: usize, count: usize) -> Result<Option<Record>> {
        let mut places = [Vec3::zeros(); 2 * TERMS + 1];
        for (place, cosines) in places.iter_mut().zip(&*COSINES) {
            let time = self.time(index as f64 + 0.5 * (1.0 + cosines[1]), count);
            *place = (self.position)(time)?;
        }
        // Counted from the middle, the sums keep their digits far from the Sun.
        let middle = places[TERMS];
        let all = || places.iter().map(|place| place - middle).zip(&*COSINES);
        let mut record: Record = from_fn(|k| {
            let sum: Vec3 = all().skip(1).step_by(2).map(|(at, cos)| at * cos[k]).sum();
            sum * (if k == 0 { 1.0 } else { 2.0 } / TERMS as f64)
        });
        let holds = all().step_by(2).all(|(at, cosines)| {
            let sum: Vec3 = record.iter().zip(cosines).map(|(c, &cos)| c * cos).sum();
            (sum - at).norm() <= MISS * self.tolerance
        });
        record[0] += middle;
        Ok(holds.then_some(record))
    }

    fn series(&self, span: [f64; 2], records: Vec<Record>) -> Series {
        let needed = |record: &Record| {
            let mut tail = 0.0;
            let last = record.iter().rposition(|term| {
                tail += term.norm();
                tail > TAIL * self.tolerance
            });
            last.unwrap_or(0) + 1
        };
        Series {
            span,
            terms: records.iter().map(needed).fold(3, usize::max),
            records,
        }
    }
}
