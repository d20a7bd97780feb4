//! What a fit says of itself: data first, and words last.

use std::fmt;

use super::held::Held;
use crate::Error;
use crate::astrometry::Unusable;
use crate::bodies::Body;
use crate::forces::Law;

/// One sentence of a verdict.
#[derive(Clone, Debug, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Remark {
    WellDetermined,
    Loose,
    /// One orbit was found, through nights that cannot confirm it.
    OneOrbit,
    SeveralOrbits {
        count: usize,
    },
    /// The range of distances from the observer that holds 95% of the probability.
    ShortArc {
        near_au: f64,
        far_au: f64,
    },

    MayOutgas,
    Unconfirmed,
    ForceFitted(Law),
    NightsRejected {
        count: usize,
    },
    ErrorsWidened {
        factor: f64,
    },
    /// The orbit stays at the fit's own epoch. If that is for an impact: the body, and the UTC.
    EpochUnreached {
        impact: Option<(Body, String)>,
    },

    /// A whole night's error would go unseen.
    Unchecked {
        nights: usize,
    },
    /// The orbit leans on a night that agrees poorly with the others.
    StrainedNight,
    /// For each orbit, the positions that it leaves out, in words.
    BadNight {
        left_out: Vec<Option<String>>,
    },
    /// These positions, in words, contradict the others.
    Contradicted {
        rows: String,
    },
    /// They fit if so many hours or days are added to their times, or if they are another site's.
    WrongClock {
        rows: String,
        hours: i32,
    },
    WrongDate {
        rows: String,
        days: i32,
    },
    WrongSite {
        rows: String,
        site: String,
    },
    OutgassingConsidered,

    /// The object is one of the model's bodies.
    OwnMassLeftOut(Body),
    AbsurdOrbit {
        q_au: f64,
        e: f64,
        nights: usize,
    },

    TooFew {
        usable: usize,
    },
    OneTime,
    NoMotion,
    NoOrbitFound,
    PoorFit {
        /// The median miss, or more if a few positions that are far off were kept.
        median_arcsec: f64,
    },
    /// How many observations and how many nights were kept, each of how many.
    TooManyRejected {
        observations: [usize; 2],
        nights: [usize; 2],
    },
    ChanceLink {
        nights: usize,
    },
    RevolutionsUnknown,
    NotConverged,
    ImpossibleOrbit,
    Unfollowable,
    /// A fault that is not the observations'.
    Fault(Error),
    CheckObservations,
    /// How many of how many could not be used, and the first one's line and reason.
    UnusableRows {
        count: [usize; 2],
        line: i64,
        reason: Unusable,
    },

    /// The outgassing is that of so many days before.
    Delayed {
        days: f64,
    },
    Held(Vec<Held>),
    /// The observations fit far better without the elements that are held.
    HeldDisputed,
    /// How many of how many radar records, if that is over a tenth.
    RadarRejected {
        count: [usize; 2],
    },
    UnusableRadar {
        count: [usize; 2],
        line: i64,
        reason: Unusable,
    },
    /// Radar corrected a known orbit, whose errors were the prior.
    StartIsPrior,
    RadarAlone,
    RadarTooFew,
    RadarMissed,

    /// So many positions would have been rejected, had the user not kept them.
    OutliersKept {
        count: usize,
    },
    /// The best attempt of a failed fit misses so many of so many positions by far. Their first and
    /// last lines, run by run.
    Resisting {
        count: [usize; 2],
        lines: Vec<[i64; 2]>,
    },
}

/// The runs of lines that a remark names.
const RUNS_NAMED: usize = 8;

impl Remark {
    /// The variant's name, as in "well-determined". It stays the same, whatever becomes of the words.
    pub fn code(&self) -> &'static str {
        self.into()
    }

    pub(super) fn is_cause(&self) -> bool {
        matches!(
            self,
            Self::WrongClock { .. } | Self::WrongDate { .. } | Self::WrongSite { .. }
        )
    }
}

/// "an hour is added", "30 days are taken off".
fn changed_by(count: i32, one: &str, unit: &str) -> String {
    let how = if count > 0 { "added" } else { "taken off" };
    match count.abs() {
        1 => format!("{one} {unit} is {how}"),
        size => format!("{size} {unit}s are {how}"),
    }
}

impl fmt::Display for Remark {
    #[rustfmt::skip]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WellDetermined => write!(f, "the orbit is well determined"),
            Self::Loose => write!(f, "one orbit fits, but loosely: more observations would tighten it"),
            Self::OneOrbit => write!(f, "one orbit was found"),
            Self::SeveralOrbits { count } => write!(f, "{count} distinct orbits fit about equally well"),
            Self::ShortArc { near_au: near, far_au: far } => {
                let digits = (1.0 - near.min(far - near).log10()).ceil().clamp(1.0, 8.0) as usize;
                write!(f, "the arc is too short to fix the orbit: the distance is {near:.digits$} to {far:.digits$} au (95%)")
            }
            Self::MayOutgas => write!(f, "if it is an active comet, the true errors can be many times these"),
            Self::Unconfirmed => write!(f, "the nights are few and far apart, so only another can rule out other orbits"),
            Self::ForceFitted(Law::Marsden) => write!(f, "a non-gravitational force was fitted, under the law of water ice"),
            Self::ForceFitted(Law::Volatile) => write!(f, "a non-gravitational force was fitted, under the law of volatile ices"),
            Self::ForceFitted(Law::InverseSquare) => write!(f, "a non-gravitational force that falls as 1/r^2 was fitted"),
            Self::NightsRejected { count: 1 } => write!(f, "one whole night was rejected"),
            Self::NightsRejected { count } => write!(f, "{count} whole nights were rejected"),
            Self::ErrorsWidened { factor } => write!(f, "the residuals are {factor:.1} times their sigmas, and the errors were widened to match"),
            Self::EpochUnreached { impact: Some((body, utc)) } => write!(f, "the epoch is not the one asked for, as the object hits {} at {utc} UTC", body.in_words()),
            Self::EpochUnreached { impact: None } => write!(f, "the epoch is not the one asked for, as the orbit cannot be followed so far"),
            Self::Unchecked { nights: 4.. } => write!(f, "one night is hardly checked by the others, so a wrong clock or site could go unseen"),
            Self::Unchecked { .. } => write!(f, "no night checks another, so a wrong clock, date or site would go unseen"),
            Self::StrainedNight => write!(f, "the orbit leans on a night that agrees poorly with the others, and the errors allow for its being wrong"),
            Self::BadNight { left_out } => {
                let own = |(k, rows): (usize, &Option<String>)| format!("orbit {} leaves out {}", k + 1, rows.as_deref().unwrap_or("none"));
                write!(f, "the nights disagree, and it is not clear which is wrong: {}", Vec::from_iter(left_out.iter().enumerate().map(own)).join(", "))
            }
            Self::Contradicted { rows } => write!(f, "{rows} contradict the others, and were left out"),
            Self::WrongClock { rows, hours } => write!(f, "{rows} fit if {}", changed_by(*hours, "an", "hour")),
            Self::WrongDate { rows, days: 1 } => write!(f, "{rows} fit as the day after"),
            Self::WrongDate { rows, days: -1 } => write!(f, "{rows} fit as the day before"),
            Self::WrongDate { rows, days } => write!(f, "{rows} fit if {}", changed_by(*days, "a", "day")),
            Self::WrongSite { rows, site } => write!(f, "{rows} fit as site {site}"),
            Self::OutgassingConsidered => write!(f, "no force was fitted, but the errors allow for the outgassing of an active comet"),

            Self::OwnMassLeftOut(body) => write!(f, "it is taken to be {}, whose own mass was left out of the model", body.name()),
            Self::AbsurdOrbit { q_au, e, nights } => write!(f, "the only orbit that fits has q = {q_au:.4} au and e = {e:.3}, which is not to be believed on {nights} night{}", if *nights == 1 { "" } else { "s" }),
            Self::TooFew { usable: 0 } => write!(f, "there is no usable observation, and an orbit needs at least two"),
            Self::TooFew { .. } => write!(f, "there is only one usable observation, and an orbit needs at least two"),
            Self::OneTime => write!(f, "all the observations are at one time, so they show no motion"),
            Self::NoMotion => write!(f, "the positions are all the same, as a star's would be"),
            Self::NoOrbitFound => write!(f, "no orbit was found that joins the observations: check that they are of one object"),
            Self::PoorFit { median_arcsec } => write!(f, "no orbit fits the observations: the best misses them by {median_arcsec:.1} arcsec"),
            Self::TooManyRejected { observations: [kept, all], nights: [on, of] } => write!(f, "the best orbit fits only {kept} of the {all} observations, on {on} of {of} nights"),
            Self::ChanceLink { nights } => write!(f, "the best orbit joins {nights} far-apart nights but misses the motion within them, as one found by chance would"),
            Self::RevolutionsUnknown => write!(f, "three positions cannot tell how many revolutions lie between them: add a fourth"),
            Self::NotConverged => write!(f, "the fit did not converge: check that the observations are of one object"),
            Self::ImpossibleOrbit => write!(f, "the observations allow no orbit that a body of the solar system could have"),
            Self::Unfollowable => write!(f, "the fitted orbit cannot be followed through the observations"),
            Self::Fault(error) => write!(f, "{error}"),
            Self::CheckObservations => write!(f, "check that they are of one object, and their times and sites"),
            Self::UnusableRows { count: [count, all], line, reason } => write!(f, "{count} of {all} could not be used (line {line}: {reason})"),

            Self::Delayed { days } => write!(f, "it is strongest {:.1} days {} perihelion", days.abs(), if *days < 0.0 { "before" } else { "after" }),
            Self::Held(held) => write!(f, "the orbit was held to {}", Vec::from_iter(held.iter().map(Held::to_string)).join(" and ")),
            Self::HeldDisputed => write!(f, "the observations contradict that, and fit far better without it"),
            Self::RadarRejected { count: [count, all] } => write!(f, "{count} of {all} radar records were rejected: check their times, stations and units"),
            Self::UnusableRadar { count: [count, all], line, reason } => write!(f, "{count} of {all} radar records could not be used (line {line}: {reason})"),
            Self::StartIsPrior => write!(f, "it is the starting orbit corrected by the radar, and its errors hold only if that orbit did not use these records"),
            Self::RadarAlone => write!(f, "radar alone cannot find an orbit: add optical positions, or give an orbit to correct (--start, or start=)"),
            Self::RadarTooFew => write!(f, "the radar records are too few to fix an orbit: add optical positions, or start from an orbit that has a covariance"),
            Self::RadarMissed => write!(f, "no orbit near the starting one meets the radar records: check that they are of this object"),

            Self::OutliersKept { count: 1 } => write!(f, "one outlier was kept on request, and pulls the orbit"),
            Self::OutliersKept { count } => write!(f, "{count} outliers were kept on request, and pull the orbit"),
            Self::Resisting { count: [count, all], lines } => {
                let run = |&[first, last]: &[i64; 2]| if first == last { first.to_string() } else { format!("{first}-{last}") };
                let (named, more) = (Vec::from_iter(lines.iter().take(RUNS_NAMED).map(run)).join(", "), if lines.len() > RUNS_NAMED { " and more" } else { "" });
                write!(f, "{count} of the {all} positions resist{} the best attempt: line{} {named}{more}", if *count == 1 { "s" } else { "" }, if *count == 1 { "" } else { "s" })
            }
        }
    }
}
