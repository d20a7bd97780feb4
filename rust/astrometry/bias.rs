//! The systematic errors of star catalogues.
//!
//! Eggl, Farnocchia, Chamberlin and Chesley, Star catalog position and proper motion corrections in
//! asteroid astrometry II: the Gaia era. The table has a line for each tile of the sky.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use memchr::{memchr, memmem};
use memmap2::Mmap;

use crate::Result;
use crate::constants::{ARCSEC, YEAR_DAYS};
use crate::data::{damaged, map, number};
use crate::time::Tdb;

const PACKAGE: &str = "jpl-debias-2018";
const NSIDE: f64 = 64.0;
const TILES: usize = 12 * 64 * 64;
const CELL_WIDTH: usize = 29;
/// The table's catalogues, in order.
const CATALOGUES: [&str; 26] = [
    "USNOA1", "USNOSA1", "USNOA2", "USNOSA2", "UCAC1", "Tyc2", "GSC1.1", "GSC1.2", "ACT", "GSCACT",
    "SDSS8", "USNOB1", "PPM", "UCAC4", "UCAC2", "PPMXL", "UCAC3", "NOMAD", "CMC14", "2MASS",
    "SDSS7", "CMC15", "SSTRC4", "URAT1", "Gaia1", "UCAC5",
];
/// As the table's header says that JPL does.
const LEFT_ALONE: [&str; 4] = ["Tyc2", "ACT", "Gaia1", "UCAC5"];

/// The table, which is opened only once a position needs it.
pub struct Bias {
    path: PathBuf,
    table: OnceLock<Table>,
}

struct Table {
    text: Mmap,
    start: usize,
    width: usize,
}

impl Bias {
    pub fn new(path: &Path) -> Self {
        let (path, table) = (path.into(), OnceLock::new());
        Self { path, table }
    }

    /// RA and Dec in radians without the error of `catalogue`, if it is one that is corrected.
    pub fn removed(
        &self,
        catalogue: &str,
        time: Tdb,
        [ra, dec]: [f64; 2],
    ) -> Result<Option<[f64; 2]>> {
        let column = CATALOGUES.iter().position(|&name| name == catalogue);
        let Some(column) = column.filter(|_| !LEFT_ALONE.contains(&catalogue)) else {
            return Ok(None);
        };
        let cell = self.table()?.cell(tile(ra, dec), column);
        let cell = cell.ok_or_else(|| damaged(PACKAGE, &self.path, "an entry is unreadable"))?;
        let millennia = time.days() / (1000.0 * YEAR_DAYS);
        let [east, north] = [0, 1].map(|axis| (cell[axis] + cell[axis + 2] * millennia) * ARCSEC);
        Ok(Some([
            (ra - east / dec.cos()).rem_euclid(TAU),
            (dec - north).clamp(-FRAC_PI_2, FRAC_PI_2),
        ]))
    }

    fn table(&self) -> Result<&Table> {
        if let Some(table) = self.table.get() {
            return Ok(table);
        }
        let text = map(&self.path).map_err(|why| damaged(PACKAGE, &self.path, why))?;
        let other = "it is not the table of 49,152 tiles and 26 catalogues";
        let table = Table::new(text).ok_or_else(|| damaged(PACKAGE, &self.path, other))?;
        Ok(self.table.get_or_init(|| table))
    }
}

impl Table {
    fn new(text: Mmap) -> Option<Self> {
        let last_comment = memmem::rfind(text.get(..16384)?, b"\n!")? + 1;
        let start = last_comment + memchr(b'\n', &text[last_comment..])? + 1;
        let width = memchr(b'\n', &text[start..])? + 1;
        let surplus = (text.len() - start).checked_sub(TILES * width)?;
        let expected = width / CELL_WIDTH == CATALOGUES.len() && surplus <= 1;
        expected.then_some(Self { text, start, width })
    }

    /// The offsets east and north at J2000 in arcseconds, and their rates in mas a year.
    ///
    /// One wide number pushes the rest of the file along by a byte. Every cell begins with a blank,
    /// so text taken from its second byte holds its four numbers either way.
    fn cell(&self, tile: usize, column: usize) -> Option<[f64; 4]> {
        let first = self.start + tile * self.width + column * CELL_WIDTH + 1;
        let cell = str::from_utf8(self.text.get(first..first + CELL_WIDTH)?).ok()?;
        let mut numbers = cell.split_ascii_whitespace().map(str::as_bytes).map(number);
        let mut next = || numbers.next()?;
        Some([next()?, next()?, next()?, next()?])
    }
}

/// The HEALPix pixel in ring order (Górski and others, 2005, section 4).
pub fn tile(ra: f64, dec: f64) -> usize {
    let (n, z, quarters) = (NSIDE, dec.sin(), (ra / FRAC_PI_2).rem_euclid(4.0));
    let pixel = if z.abs() <= 2.0 / 3.0 {
        // Between the caps, count the pixel edges that rise and that fall to the east.
        let [rising, falling] =
            [-0.75, 0.75].map(|slope| (n * (0.5 + quarters + slope * z)).floor());
        let ring = n + 1.0 + rising - falling;
        let along = (0.5 * (rising + falling - n + 2.0 - ring % 2.0)).floor();
        2.0 * n * (n - 1.0) + 4.0 * n * (ring - 1.0) + along.rem_euclid(4.0 * n)
    } else {
        // In a cap, rings are counted from the pole and ring k has 4k pixels.
        let (reach, within) = (n * (3.0 * (1.0 - z.abs())).sqrt(), quarters % 1.0);
        let ring = (within * reach).floor() + ((1.0 - within) * reach).floor() + 1.0;
        let first = if z > 0.0 {
            2.0 * ring * (ring - 1.0)
        } else {
            TILES as f64 - 2.0 * ring * (ring + 1.0)
        };
        first + (quarters * ring).floor() % (4.0 * ring)
    };
    pixel as usize
}
