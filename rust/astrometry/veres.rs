//! The errors to assume when none are stated.
//!
//! Vereš, Farnocchia, Chesley and Chamberlin, Statistical analysis of astrometric errors for the most
//! productive asteroid surveys, with later surveys and spacecraft added. Arcseconds an axis.

use super::observation::Observation;
use super::observer::is_in_space;

/// The geocentre, and a site from each place on the ground that reports much, the busiest first.
pub const BUSY_SITES: &str =
    "G96 F51 703 T05 T08 I41 704 691 699 644 W68 M22 D29 W84 X05 568 E12 J04 H21 K91 Q63 V37 500";

const YEAR_1890: f64 = 2_411_368.5;
const YEAR_1950: f64 = 2_433_282.5;
const YEAR_1995: f64 = 2_449_718.5;
const BY_MODE: [(&str, f64); 6] = [
    ("MER", 0.5),
    ("ENC", 0.75),
    ("VID", 1.0),
    ("PMT", 0.2),
    ("MIC", 2.0),
    ("OCC", 0.2),
];

/// What decided a sigma.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Source {
    Stated,
    Site,
    Technique,
    Era,
    Default,
    Floor,
    Rounding,
}

/// An observation of unknown technique is taken for a plate before 1995, else for a CCD's.
pub fn assumed_sigma_arcsec(observation: &Observation, catalogue: &str) -> (f64, Source) {
    let (jd, is_by) = (observation.time.jd(), |mode| observation.is_by(mode));
    if jd < YEAR_1890 {
        (10.0, Source::Era)
    } else if let Some((_, sigma)) = BY_MODE.into_iter().find(|&(mode, _)| is_by(mode)) {
        (sigma, Source::Technique)
    } else if jd < YEAR_1950 {
        // Nothing electronic is older, whatever a converter wrote as its mode.
        (5.0, Source::Era)
    } else if is_by("PHO") || is_by("NOR") || jd < YEAR_1995 && (is_by("") || is_by("UNK")) {
        (2.5, Source::Technique)
    } else if let Some(sigma) = of_site(observation, catalogue) {
        (sigma, Source::Site)
    } else if catalogue.is_empty() || is_in_space(observation) {
        (1.5, Source::Default)
    } else {
        (1.0, Source::Default)
    }
}

fn of_site(observation: &Observation, catalogue: &str) -> Option<f64> {
    let jd = observation.time.jd();
    let improved = |before, since, after| if jd < since { before } else { after };
    let gaia = catalogue.starts_with("Gaia");
    let catalogue = if gaia { "Gaia" } else { catalogue };
    // One observer's programme at a shared site, as column 14 and as ADES spell it.
    let programme = matches!(
        (observation.site, observation.program),
        ("G83", "2" | "02") | ("309", "&" | "0F")
    );
    Some(match (observation.site, catalogue) {
        ("703", _) => improved(1.0, 2_456_658.5, 0.8),
        ("691", _) => improved(0.6, 2_452_640.5, 0.5),
        ("644", _) => improved(0.6, 2_452_883.5, 0.4),
        (_, "UCAC4" | "PPMXL") if programme => 0.3,
        (_, "Gaia") if programme => 0.2,
        ("568", "USNOB1" | "USNOB2") => 0.5,
        ("568", "PPMXL") | ("F51" | "F52", _) => 0.2,
        ("568" | "T09" | "T12" | "T14", "Gaia") => 0.1,
        ("Y28", "PPMXL" | "Gaia") | ("645" | "673" | "H01", _) => 0.3,
        ("J04" | "K91" | "K92" | "K93" | "Q63" | "Q64" | "V37", _) => 0.4,
        ("W85" | "W86" | "W87" | "E10" | "F65", _) => 0.4,
        ("G96" | "689" | "950" | "W84", _) => 0.5,
        ("G45" | "608", _) => 0.6,
        ("D29" | "E12", _) => 0.75,
        ("699" | "T05" | "T07" | "T08" | "M22" | "W68", _) => 0.8,
        ("704" | "C51" | "J75", _) => 1.0,
        ("250", _) => 1.3,
        ("247" | "270", _) => 2.0,
        ("249" | "C49" | "C50", _) => 60.0,
        _ => return None,
    })
}
