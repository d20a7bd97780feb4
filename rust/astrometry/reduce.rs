//! One object's observations, made ready to be fitted.

use super::almanac::Almanac;
use super::magnitudes::v_mag;
use super::nights::nights;
use super::observation::{Observation, Ruling};
use super::observer::{is_in_space, position_km};
use super::repeats::repeats;
use super::unusable::Unusable;
use super::{star_catalogues, weights};
use crate::constants::AU_KM;
use crate::measure::Angles;
use crate::time::Tdb;
use crate::{Result, Vec3};

/// An observation as a fit takes it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reduced {
    /// It may hold NaN, if it is not usable.
    pub angles: Angles,
    /// Whether both sigmas came from the observer.
    pub stated: bool,
    /// Whether its star catalogue's error was removed.
    pub debiased: bool,
    pub unusable: Option<Unusable>,
}

/// One for each observation of an object. Their order changes nothing but which of two equal copies
/// is kept. `debias` is whether to remove the star catalogues' known errors.
pub fn reduce(
    almanac: &Almanac,
    observations: &[Observation],
    debias: bool,
) -> Result<Vec<Reduced>> {
    let (mut reduced, mut catalogue) = (Vec::with_capacity(observations.len()), ("", ""));
    for observation in observations {
        let given = observation.catalog;
        if given != catalogue.0 {
            catalogue = (given, star_catalogues::name(given));
        }
        reduced.push(reduce_one(almanac, observation, catalogue.1, debias)?);
    }
    let mut rows = Vec::from_iter((0..reduced.len()).filter(|&row| reduced[row].angles.usable));
    let site = |row: usize| observations[row].site;
    let jd = |row: usize| observations[row].time.jd();
    rows.sort_by(|&a, &b| jd(a).total_cmp(&jd(b)));
    rows.sort_by(|&a, &b| site(a).bytes().cmp(site(b).bytes()));
    for (number, rows) in rows.chunk_by(|&a, &b| site(a) == site(b)).enumerate() {
        for (row, kept) in repeats(observations, rows) {
            let line = observations[kept].line;
            reduced[row].unusable = Some(Unusable::Repeat { line });
            reduced[row].angles.usable = false;
        }
        let mut rows = rows.to_vec();
        rows.retain(|&row| reduced[row].angles.usable);
        let nights = nights(rows.iter().map(|&row| reduced[row].angles.time.days()));
        let nights = nights.chunk_by(|a, b| a == b);
        let counts = nights.flat_map(|night| night.iter().map(|_| night.len()));
        for (row, count) in rows.into_iter().zip(counts) {
            reduced[row].angles.crowding = weights::crowding(count);
            reduced[row].angles.site = number;
        }
    }
    Ok(reduced)
}

fn reduce_one(
    almanac: &Almanac,
    observation: &Observation,
    catalogue: &str,
    debias: bool,
) -> Result<Reduced> {
    // A short arc's epoch is one of these times, and a Julian date must hold it exactly.
    let time = Tdb::from_jd(almanac.earth.leap_seconds.tdb(observation.time).jd());
    let covered = almanac.system.covers(time);
    let aimed = observation.ra_deg.is_finite() && observation.dec_deg.abs() <= 90.0;
    let place = position_km(&almanac.stations, observation);
    let observer_au = match place.as_ref().ok().filter(|_| covered) {
        Some(km) if is_in_space(observation) => km / AU_KM,
        Some(km) => {
            let attitude = almanac.earth.attitude(observation.time)?;
            attitude.state(&(km / AU_KM)).position
        }
        None => Vec3::repeat(f64::NAN),
    };
    let reported = [observation.ra_deg, observation.dec_deg]
        .map(|deg| if aimed { deg.to_radians() } else { f64::NAN });
    // An occultation is tied to one star's modern position, not to a field of reference stars.
    let corrected = match debias && covered && aimed && !observation.is_by("OCC") {
        true => almanac.bias.removed(catalogue, time, reported)?,
        false => None,
    };
    let unusable = match () {
        () if observation.ruling == Ruling::Excluded => Some(Unusable::NotWanted),
        () if observation.deprecated => Some(Unusable::Superseded),
        () if !covered => Some(Unusable::OutsideEphemeris),
        () if !aimed => Some(Unusable::NoDirection),
        () => place.err(),
    };
    let [ra_rad, dec_rad] = corrected.unwrap_or(reported);
    let (sigma_arcsec, correlation, _) = weights::ellipse(observation, catalogue);
    Ok(Reduced {
        angles: Angles {
            time,
            ra_rad,
            dec_rad,
            observer_au,
            sigma_arcsec,
            correlation,
            sigma_time_s: weights::sigma_time_s(observation),
            crowding: 1.0,
            usable: unusable.is_none(),
            site: 0,
            is_kept: observation.ruling == Ruling::Kept,
            v_mag: v_mag(observation),
        },
        stated: weights::is_stated(observation),
        debiased: corrected.is_some(),
        unusable,
    })
}
