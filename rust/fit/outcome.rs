//! What a fit finds.

use super::remark::Remark;
use crate::astrometry::Unusable;
use crate::forces::Model;
use crate::measure::{RadarResidual, Residual};
use crate::orbit::Estimate;

/// How well the observations determine the orbit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Status {
    /// One orbit, whose covariance describes its errors.
    Ok,
    /// Distinct orbits fit about equally.
    Ambiguous,
    /// The errors are too large or too curved for a covariance, and samples describe them.
    ShortArc,
    Failed,
}

/// The outcome for one object.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    pub status: Status,
    /// The verdict, and then whatever else should be known.
    pub remarks: Vec<Remark>,
    /// The best orbit, then any that fit about as well. Empty if the fit failed.
    pub solutions: Vec<Estimate>,
    /// One for each optical observation, in the order given. If the fit failed, they are against its
    /// best attempt, and none is used.
    pub residuals: Vec<Residual>,
    /// One for each other measurement, in the order given. Empty if the fit failed.
    pub misfits: Vec<Misfit>,
    /// The index of each optical observation that could not be fitted, and why. Any other that was
    /// not used is an outlier.
    pub unusable: Vec<(usize, Unusable)>,
    /// How many were corrected for their star catalogue's error.
    pub debiased: usize,
    /// The model that was used.
    pub model: Model,
    /// One for each radar record, in the order given.
    pub radar: Vec<RadarResidual>,
    /// As `unusable`, for the radar records.
    pub unusable_radar: Vec<(usize, Unusable)>,
    /// If the fit failed: the index of each position that its best attempt misses by far.
    pub resisting: Vec<usize>,
}

/// A measurement of any kind against the best orbit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Misfit {
    /// Observed minus computed, in units of the errors. NaN if the path does not reach it.
    pub in_sigmas: Vec<f64>,
    pub used: bool,
}

impl Status {
    pub fn name(self) -> &'static str {
        self.into()
    }
}

impl Outcome {
    pub(super) fn failed(remarks: Vec<Remark>, residuals: Vec<Residual>, model: Model) -> Self {
        let (solutions, misfits, unusable, radar, unusable_radar, resisting) = Default::default();
        Self {
            status: Status::Failed,
            remarks,
            solutions,
            residuals,
            misfits,
            unusable,
            debiased: 0,
            model,
            radar,
            unusable_radar,
            resisting,
        }
    }

    /// The remarks in words, with "; " between them and nowhere else.
    pub fn message(&self) -> String {
        let sentence = |remark: &Remark| remark.to_string().replace("; ", ": ");
        Vec::from_iter(self.remarks.iter().map(sentence)).join("; ")
    }
}
