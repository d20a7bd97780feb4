//! An observation as it was reported.

use crate::time::Utc;

/// One optical position. What is not known is NaN or the empty text, and texts are spelled as in ADES.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation<'a> {
    pub time: Utc,
    /// ICRF.
    pub ra_deg: f64,
    pub dec_deg: f64,
    /// The MPC's code for the observatory.
    pub site: &'a str,
    /// The stated errors of RA cos(Dec) and of Dec.
    pub rms_arcsec: [f64; 2],
    pub rms_corr: f64,
    pub rms_time_s: f64,
    pub mag: f64,
    pub band: &'a str,
    /// The technique, the star catalogue and the observer's programme: "CCD", "Gaia2", "02".
    pub mode: &'a str,
    pub catalog: &'a str,
    pub program: &'a str,
    /// The units of the last digits reported. That of RA is in the coordinate, without cos(Dec).
    pub precision_time_s: f64,
    pub precision_arcsec: [f64; 2],
    /// For an observer with no fixed site: "ICRF_KM", "ICRF_AU", "WGS84" or "ITRF".
    pub observer_frame: &'a str,
    /// In that frame's units.
    pub observer_position: [f64; 3],
    /// A superseded record gets a residual, and is never fitted.
    pub deprecated: bool,
    /// The line of its file, for messages.
    pub line: i64,
    pub ruling: Ruling,
}

/// What a fit is told to do with an observation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ruling {
    /// Use it, unless it is an outlier.
    #[default]
    Open,
    /// Fit as if it were not there. It still gets a residual.
    Excluded,
    /// Never reject it.
    Kept,
}

impl<'a> Observation<'a> {
    /// An observation of which nothing more is known.
    pub fn new(time: Utc, ra_deg: f64, dec_deg: f64, site: &'a str) -> Self {
        Self {
            time,
            ra_deg,
            dec_deg,
            site,
            rms_arcsec: [f64::NAN; 2],
            rms_corr: f64::NAN,
            rms_time_s: f64::NAN,
            mag: f64::NAN,
            band: "",
            mode: "",
            catalog: "",
            program: "",
            precision_time_s: f64::NAN,
            precision_arcsec: [f64::NAN; 2],
            observer_frame: "",
            observer_position: [f64::NAN; 3],
            deprecated: false,
            line: 0,
            ruling: Ruling::Open,
        }
    }

    /// Whether its technique is `mode`. In 80 columns only its site tells an occultation from a spacecraft.
    pub(super) fn is_by(&self, mode: &str) -> bool {
        match self.site {
            "244" | "275" => mode == "OCC",
            _ => self.mode.eq_ignore_ascii_case(mode),
        }
    }
}
