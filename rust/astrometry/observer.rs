//! Where an observer was: at a listed site, at a roving one, or in space.

use std::ops::Range;

use super::observation::Observation;
use super::unusable::Unusable;
use crate::Vec3;
use crate::constants::AU_KM;
use crate::earth::{Geodetic, Stations};
use crate::sphere::unit_vector;

/// Nearer the geocentre or farther than this, a position is a placeholder or in the wrong unit.
const DISTANCES_KM: Range<f64> = 6300.0..1000.0 * AU_KM;

/// The observation's own geocentric position in km if it has one, else its site's. It is on ICRF
/// axes if the observer [`is_in_space`], and else on the Earth's.
pub fn position_km(stations: &Stations, observation: &Observation) -> Result<Vec3, Unusable> {
    let (code, frame) = (observation.site, observation.observer_frame);
    let (station, [a, b, c]) = (stations.get(code), observation.observer_position);
    let given = match (frame, station) {
        ("", None) if code.is_empty() => return Err(Unusable::NoSite),
        ("", None) => return Err(Unusable::UnknownSite { code: code.into() }),
        ("", Some(listed)) => {
            let missing = || Unusable::NoPosition {
                code: code.into(),
                name: listed.name.clone(),
            };
            return listed.itrf_km.ok_or_else(missing);
        }
        ("ICRF_KM", _) => Some(Vec3::new(a, b, c)),
        ("ICRF_AU", _) => Some(Vec3::new(a, b, c) * AU_KM),
        ("WGS84", _) => Geodetic::new(a, b, c).itrf_km(),
        ("ITRF", _) => Some(unit_vector(a.to_radians(), 0.0) * b + Vec3::z() * c),
        _ => None,
    };
    let possible = |km: &Vec3| match km.norm() {
        0.0 => station.is_some_and(|listed| listed.itrf_km == Some(*km)),
        // An occultation is reduced to a point on the shadow's axis, often deep inside the Earth.
        distance => {
            distance < DISTANCES_KM.end
                && (distance > DISTANCES_KM.start || observation.is_by("OCC"))
        }
    };
    given
        .filter(possible)
        .ok_or_else(|| Unusable::ImpossiblePosition {
            frame: frame.into(),
        })
}

pub fn is_in_space(observation: &Observation) -> bool {
    matches!(observation.observer_frame, "ICRF_KM" | "ICRF_AU")
}
