//! What a residual costs, and how large the errors seem to be.

use super::rows::Record;

/// The χ² at which Cauchy's loss halves a record's weight.
const CAUCHY_WIDTH: f64 = 8.0;

#[derive(Clone, Copy)]
pub enum Loss<'a> {
    /// Cauchy's, for errors whose variances are this many times the stated ones. A far record pulls
    /// only as hard as the unknowns are free to move, which joins distant data and ignores blunders.
    Robust(f64),
    /// Squares, of the flagged records.
    Squares(&'a [bool]),
}

impl Loss<'_> {
    pub fn weight(&self, index: usize, record: &Record) -> f64 {
        match *self {
            Self::Robust(_) if record.firm => record.weight,
            Self::Robust(variance) => {
                record.weight / (1.0 + record.chi2 / (CAUCHY_WIDTH * variance))
            }
            Self::Squares(used) => record.weight * f64::from(used[index]),
        }
    }

    pub fn cost(&self, records: &[Record]) -> f64 {
        let cost = |(index, record): (usize, &Record)| match *self {
            Self::Robust(variance) if !record.firm => {
                let width = CAUCHY_WIDTH * variance;
                record.weight * width * (record.chi2 / width).ln_1p()
            }
            _ => self.weight(index, record) * record.chi2,
        };
        records.iter().enumerate().map(cost).sum()
    }
}

/// How many times larger the variances are than stated, as a quantile of the records' χ² shows it,
/// less two standard errors; at least 1.
pub fn variance_factor(records: &[Record], quantile: f64) -> f64 {
    let mut values: Vec<_> = records.iter().map(Record::miss).collect();
    let place = (quantile * values.len() as f64) as usize;
    let value = *values.select_nth_unstable_by(place, f64::total_cmp).1;
    (value / (-2.0 * (-quantile).ln_1p() * doubt(records))).max(1.0)
}

/// What those two standard errors divide the factor by.
pub fn doubt(records: &[Record]) -> f64 {
    1.0 + 3.0 / (records.len() as f64).sqrt()
}
