//! The equations of condition, grouped by the record that gave them.

use std::ops::Range;

use nalgebra::{DMatrix, SVector};

/// The χ² of a record that cannot be computed, or is missed by more.
const WORST_CHI2: f64 = 1e14;

/// Equations that are weighed, kept and rejected together.
#[derive(Clone, Copy)]
pub struct Record {
    /// How many equations it has.
    pub freedom: usize,
    pub chi2: f64,
    pub weight: f64,
    /// Whether it is beyond doubt: never rejected, and never forgiven a miss.
    pub firm: bool,
    /// Its first equation's place among all.
    first: usize,
}

/// Residuals and the derivatives of their computed values, all in units of their errors.
#[derive(Clone)]
pub struct Rows {
    pub(crate) unknowns: usize,
    pub(crate) records: Vec<Record>,
    /// Equation by equation: a derivative for each unknown, then the residual.
    values: Vec<f64>,
}

impl Record {
    /// The χ² of two degrees of freedom that is as rare as `chi2` is for this record, so that one
    /// limit serves all (Wilson and Hilferty, The distribution of chi-square).
    #[inline]
    pub fn as_pair(&self, chi2: f64) -> f64 {
        if self.freedom == 2 {
            return chi2;
        }
        let (k, pair) = (self.freedom as f64, 1.0_f64 / 9.0);
        let own = 2.0 / (9.0 * k);
        let z = ((chi2 / k).cbrt() - 1.0 + own) / own.sqrt();
        2.0 * (1.0 - pair + z * pair.sqrt()).max(0.0).powi(3)
    }

    /// Its own χ², as that of a pair.
    pub fn miss(&self) -> f64 {
        self.as_pair(self.chi2)
    }

    pub fn is_missing(&self) -> bool {
        self.chi2 >= WORST_CHI2
    }
}

impl Rows {
    pub(crate) fn new(unknowns: usize, records: usize) -> Self {
        let values = Vec::with_capacity(2 * records * (unknowns + 1));
        Self {
            unknowns,
            records: Vec::with_capacity(records),
            values,
        }
    }

    /// Adds a record of `R` independent equations: observed minus computed, and the derivatives of
    /// what was computed with each unknown. Its squares count `weight` times.
    #[inline(always)]
    pub fn push<const R: usize>(
        &mut self,
        residual: SVector<f64, R>,
        partials: impl Iterator<Item = SVector<f64, R>>,
        weight: f64,
    ) {
        let (start, width) = (self.values.len(), self.unknowns + 1);
        let chi2 = residual.norm_squared();
        self.push_missing(R, weight);
        if let Some(record) = self.records.last_mut().filter(|_| chi2 < WORST_CHI2) {
            record.chi2 = chi2;
            let own = &mut self.values[start..];
            let mut set = |column: usize, values: SVector<f64, R>| {
                (0..R).for_each(|row| own[row * width + column] = values[row]);
            };
            (0..self.unknowns)
                .zip(partials)
                .for_each(|(k, v)| set(k, v));
            set(self.unknowns, residual);
        }
    }

    /// Adds a record that pulls on nothing, and misses by the most that any can.
    #[inline]
    pub(crate) fn push_missing(&mut self, freedom: usize, weight: f64) {
        let first = self.equation_count();
        self.records.push(Record {
            freedom,
            chi2: WORST_CHI2,
            weight,
            firm: false,
            first,
        });
        self.values
            .resize((first + freedom) * (self.unknowns + 1), 0.0);
    }

    pub(crate) fn equation_count(&self) -> usize {
        let last = self.records.last();
        last.map_or(0, |last| last.first + last.freedom)
    }

    /// How many equations the flagged records have.
    pub(crate) fn freedom(&self, used: &[bool]) -> usize {
        let flagged = self.records.iter().zip(used).filter(|pair| *pair.1);
        flagged.map(|(record, _)| record.freedom).sum()
    }

    /// A record's equations: the derivatives, and the residual.
    #[inline]
    pub(crate) fn equations(&self, record: &Record) -> impl Iterator<Item = (&[f64], f64)> {
        let width = self.unknowns + 1;
        let rows = (record.first..record.first + record.freedom)
            .map(move |k| &self.values[k * width..][..width]);
        rows.map(move |row| (&row[..width - 1], row[width - 1]))
    }

    /// The derivatives of the record with this index, an equation a row.
    pub(crate) fn partials(&self, index: usize) -> DMatrix<f64> {
        let record = &self.records[index];
        let values = self.equations(record).flat_map(|(partials, _)| partials);
        DMatrix::from_row_iterator(record.freedom, self.unknowns, values.copied())
    }

    /// The weighted sum of the squared differences from the residuals of the same records in `other`.
    pub(crate) fn apart(&self, other: &Self) -> f64 {
        let apart = |record: &Record| {
            let pairs = self.equations(record).zip(other.equations(record));
            record.weight * pairs.map(|(a, b)| (a.1 - b.1).powi(2)).sum::<f64>()
        };
        self.records.iter().map(apart).sum()
    }

    /// Keeps only the records with these indices, of which there is at least one.
    pub(crate) fn keep(&mut self, indices: Range<usize>) {
        self.records.truncate(indices.end);
        self.records.drain(..indices.start);
        let (first, width) = (self.records[0].first, self.unknowns + 1);
        self.values.truncate(self.equation_count() * width);
        self.values.drain(..first * width);
        self.records.iter_mut().for_each(|one| one.first -= first);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From tables of χ²: the 5% and 1% points for one, two and three degrees of freedom.
    #[test]
    fn equally_rare_misses_count_alike_whatever_their_freedom() {
        for (pair, others) in [
            (5.991, [(1, 3.841), (3, 7.815)]),
            (9.210, [(1, 6.635), (3, 11.345)]),
        ] {
            for (freedom, chi2) in others {
                let mut rows = Rows::new(0, 1);
                rows.push_missing(freedom, 1.0);
                assert!((rows.records[0].as_pair(chi2) / pair - 1.0).abs() < 0.015);
            }
        }
    }
}
