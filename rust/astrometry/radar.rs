//! Radar records as they were reported, and as a fit takes them.

use std::collections::HashMap;

use super::almanac::Almanac;
use super::unusable::Unusable;
use crate::Result;
use crate::constants::DAY_S;
use crate::measure::{Antenna, Echo};
use crate::time::Utc;

/// One delay or one Doppler shift.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Radar<'a> {
    /// When the echo arrived.
    pub time: Utc,
    /// The MPC's codes.
    pub transmitter: &'a str,
    pub receiver: &'a str,
    /// Microseconds for a delay, hertz for a Doppler shift.
    pub value: f64,
    pub sigma: f64,
    /// The transmitter's frequency if it is a Doppler shift, and `None` if it is a delay.
    pub doppler_of_mhz: Option<f64>,
    /// Whether it bounced from the surface, and not from the centre of mass.
    pub surface: bool,
    /// The line of its file, for messages.
    pub line: i64,
    /// Whether to fit as if it were not there. It still gets a residual.
    pub excluded: bool,
}

/// The echoes of one object's records, and the index of each that cannot be fitted, with the reason.
type Prepared = (Vec<Option<Echo>>, Vec<(usize, Unusable)>);

impl<'a> Radar<'a> {
    /// A delay to the centre of mass and back, from a transmitter to a receiver.
    pub fn delay(time: Utc, [transmitter, receiver]: [&'a str; 2], us: f64, sigma: f64) -> Self {
        Self {
            time,
            transmitter,
            receiver,
            value: us,
            sigma,
            doppler_of_mhz: None,
            surface: false,
            line: 0,
            excluded: false,
        }
    }

    /// The Doppler shift of a frequency of so many `mhz`.
    pub fn doppler(time: Utc, stations: [&'a str; 2], mhz: f64, hz: f64, sigma: f64) -> Self {
        Self {
            doppler_of_mhz: Some(mhz),
            ..Self::delay(time, stations, hz, sigma)
        }
    }

    fn antennas(&self, almanac: &Almanac) -> std::result::Result<[Antenna; 2], Unusable> {
        let antenna = |code: &str| match almanac.stations.antenna_km(code) {
            Some(km) => Ok(Antenna::new(&km)),
            None => Err(Unusable::UnknownAntenna { code: code.into() }),
        };
        let positive = [self.sigma, self.doppler_of_mhz.unwrap_or(self.value)];
        if !almanac
            .system
            .covers(almanac.earth.leap_seconds.tdb(self.time))
        {
            Err(Unusable::OutsideEphemeris)
        } else if !self.value.is_finite() || !positive.iter().all(|x| x.is_finite() && *x > 0.0) {
            Err(Unusable::IncompleteRadar)
        } else {
            Ok([antenna(self.transmitter)?, antenna(self.receiver)?])
        }
    }
}

/// One object's records, made ready to be fitted. `sized` is whether its radius will be known, and
/// `wanted` whether any is to be fitted.
///
/// Two catalogues may list one echo in different units, so it is known by its time and its antennas.
/// The copy with the least sigma is kept.
pub fn echoes(
    almanac: &Almanac,
    records: &[Radar],
    [sized, wanted]: [bool; 2],
) -> Result<Prepared> {
    let (mut echoes, mut unusable) = (vec![None; records.len()], Vec::new());
    let (mut rows, mut kept) = (Vec::from_iter(0..records.len()), HashMap::new());
    let sigma = |row: usize| records[row].sigma / records[row].doppler_of_mhz.unwrap_or(1.0);
    rows.sort_by(|&a, &b| {
        let by_value = records[a].value.total_cmp(&records[b].value);
        sigma(a).total_cmp(&sigma(b)).then(by_value)
    });
    for (row, one) in rows.into_iter().map(|row| (row, &records[row])) {
        let antennas = match one.antennas(almanac) {
            Ok(antennas) => antennas,
            Err(why) => {
                unusable.push((row, why));
                continue;
            }
        };
        let is_delay = one.doppler_of_mhz.is_none();
        let second = (one.time.jd() * DAY_S).round() as i64;
        let key = (second, one.transmitter, one.receiver, is_delay);
        let (needs_radius, line) = (one.surface && is_delay, one.line);
        let why = match needs_radius && !sized {
            _ if !wanted || one.excluded => Some(Unusable::NotWanted),
            true => Some(Unusable::NoRadius),
            false => match *kept.entry(key).or_insert((row, line)) {
                (first, line) if first != row => Some(Unusable::Repeat { line }),
                _ => None,
            },
        };
        echoes[row] = Some(Echo {
            time: almanac.earth.leap_seconds.tdb(one.time),
            attitude: almanac.earth.attitude(one.time)?,
            antennas,
            carrier_hz: one.doppler_of_mhz.map(|mhz| 1e6 * mhz),
            value: one.value,
            sigma: one.sigma,
            needs_radius,
            usable: why.is_none(),
        });
        unusable.extend(why.map(|why| (row, why)));
    }
    unusable.sort_by_key(|one| one.0);
    Ok((echoes, unusable))
}
