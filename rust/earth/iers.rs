//! UT1 and the pole's place, read a day at a time from the IERS's fixed-width tables.

use std::ops::Range;
use std::path::{Path, PathBuf};

use memchr::{memchr, memmem, memrchr};
use memmap2::Mmap;

use crate::Result;
use crate::data::{DataFiles, damaged, map, number};
use crate::time::IERS_PACKAGE;

/// A table's first MJD, and the columns of the MJD, UT1 - UTC, x and y.
type Layout = (f64, [Range<usize>; 4]);

/// Bulletin A: from 1973 to a year after the package was made.
const FINALS: Layout = (41684.0, [7..15, 58..68, 18..27, 37..46]);
/// The C04 series, which reaches back to 1962.
const C04: Layout = (37665.0, [16..26, 50..62, 26..38, 38..50]);

/// What only measurement tells of the Earth's rotation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Orientation {
    pub ut1_minus_utc_s: f64,
    pub pole_x_arcsec: f64,
    pub pole_y_arcsec: f64,
}

/// Both tables, the later first.
pub struct Iers([Series; 2]);

/// A table with a line of text for each day.
struct Series {
    path: PathBuf,
    text: Mmap,
    layout: Layout,
    start: usize,
    width: usize,
    /// The lines that hold values.
    days: usize,
}

impl Iers {
    pub fn open(files: &DataFiles) -> Result<Self> {
        let finals = Series::open(&files.iers_finals, FINALS)?;
        Ok(Self([finals, Series::open(&files.iers_c04, C04)?]))
    }

    /// At a midnight. All is zero before 1962, and the last prediction once the tables end.
    pub fn at(&self, mjd: f64) -> Result<Orientation> {
        let Some(series) = self.0.iter().find(|series| mjd >= series.layout.0) else {
            return Ok(Orientation::default());
        };
        let day = ((mjd - series.layout.0) as usize).min(series.days - 1);
        let why = || format!("MJD {mjd} is unreadable");
        let missing = || damaged(IERS_PACKAGE, &series.path, why());
        let value = |field| series.field(day, field).ok_or_else(missing);
        Ok(Orientation {
            ut1_minus_utc_s: value(1)?,
            pole_x_arcsec: value(2)?,
            pole_y_arcsec: value(3)?,
        })
    }
}

impl Series {
    fn open(path: &Path, layout: Layout) -> Result<Self> {
        let text = map(path).map_err(|why| damaged(IERS_PACKAGE, path, why))?;
        Self::measured(path.into(), text, layout)
            .ok_or_else(|| damaged(IERS_PACKAGE, path, "it is not one line a day"))
    }

    fn measured(path: PathBuf, text: Mmap, layout: Layout) -> Option<Self> {
        let first = memmem::find(&text, format!("{:.2}", layout.0).as_bytes())?;
        let start = memrchr(b'\n', &text[..first]).map_or(0, |end| end + 1);
        let width = memchr(b'\n', &text[start..])? + 1;
        let last = (text.len() - start) / width - 1;
        let mut series = Self {
            path,
            text,
            layout,
            start,
            width,
            days: 0,
        };
        series.days = (0..=last).rfind(|&day| series.field(day, 1).is_some())? + 1;
        (series.field(last, 0)? == series.layout.0 + last as f64).then_some(series)
    }

    fn field(&self, day: usize, field: usize) -> Option<f64> {
        number(self.text[self.start + day * self.width..].get(self.layout.1[field].clone())?)
    }
}
