//! A radar pulse's way from one antenna to a body and back to another (Yeomans et al., Asteroid and
//! comet orbits using radar data).

use super::deflection::SCHWARZSCHILD_AU;
use super::light_time::Ray;
use crate::bodies::Body;
use crate::constants::{AU_KM, DAY_S, LIGHT_SPEED};
use crate::earth::{Attitude, Geodetic};
use crate::motion::{Termination, Trajectory};
use crate::time::{Tdb, tdb_minus_tt_s};
use crate::{State, Vec3};

/// What the air adds to a path through the zenith at sea level, and the height over which that falls
/// by a factor of e. Metres.
const ZENITH_M: f64 = 2.4;
const SCALE_HEIGHT_M: f64 = 8e3;
/// The rate of the small delays is taken over so many days each way.
const MOMENT: f64 = 1.0 / DAY_S;

/// An antenna on the Earth's own axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Antenna {
    itrf_au: Vec3,
    zenith_au: f64,
}

/// An antenna as the pulse leaves or reaches it.
struct End {
    time: Tdb,
    /// The Earth's centre, and the antenna from there.
    earth: State,
    site: State,
    zenith_au: f64,
}

/// The whole way, in the frame of integration.
pub struct RoundTrip<'p> {
    /// The echo. Its body is as it was at the bounce.
    pub down: Ray<'p>,
    /// The transmitter and the receiver.
    ends: [End; 2],
    sun: Vec3,
}

impl Antenna {
    pub fn new(itrf_km: &Vec3) -> Self {
        // The geocentre has no height, and no air.
        let zenith_m = ZENITH_M * (-Geodetic::of(itrf_km).height_m / SCALE_HEIGHT_M).exp();
        Self {
            itrf_au: itrf_km / AU_KM,
            zenith_au: zenith_m.max(0.0) / (1e3 * AU_KM),
        }
    }
}

impl End {
    fn state(&self) -> State {
        self.earth + self.site
    }

    /// What the Sun's field (Shapiro, Fourth test of general relativity) and the air add to the leg
    /// to `body`, and TDB less the antenna's clock; all in days, and so many `days` on.
    fn slowing_and_clock(&self, body: &State, sun: &Vec3, days: f64) -> [f64; 2] {
        let later = |state: &State| state.position + state.velocity * days;
        let (site, own, body) = (later(&self.site), later(&self.state()), later(body));
        let (length, around) = (
            (body - own).norm(),
            (body - sun).norm() + (own - sun).norm(),
        );
        let field = SCHWARZSCHILD_AU * ((around + length) / (around - length)).ln();
        // Chao's mapping, in "The tropospheric calibration model for Mariner Mars 1971".
        let zenith = site.try_normalize(0.0).unwrap_or_default();
        let sine = (zenith.dot(&(body - own)) / length).clamp(0.0, 1.0);
        let air = self.zenith_au / (sine + 0.00143 / (sine.asin().tan() + 0.0445));
        // A Julian date is too coarse for a moment, so the rate is taken over a day.
        let [before, after] = [-0.5, 0.5].map(|day| tdb_minus_tt_s((self.time + day).jd()));
        let at_centre = tdb_minus_tt_s(self.time.jd()) + (after - before) * days;
        let clock = at_centre / DAY_S + self.earth.velocity.dot(&site) / LIGHT_SPEED.powi(2);
        [(field + air) / LIGHT_SPEED, clock]
    }
}

impl<'p> RoundTrip<'p> {
    /// That of the echo which arrives at `time`, when the Earth has this `attitude`.
    pub fn new(
        path: &'p mut Trajectory,
        time: Tdb,
        attitude: &Attitude,
        [transmitter, receiver]: &[Antenna; 2],
    ) -> Result<Self, Termination> {
        let (system, state_of) = (path.integrator().system, path.integrator().frame());
        let end = |antenna: &Antenna, time_there: Tdb| {
            let end = system.covers(time_there).then(|| End {
                time: time_there,
                earth: state_of(Body::EARTH, time_there),
                site: attitude.after(time_there - time).state(&antenna.itrf_au),
                zenith_au: antenna.zenith_au,
            });
            end.ok_or(Termination::OutsideEphemeris)
        };
        let arrival = end(receiver, time)?;
        let ray = Ray::arriving(path, time, &arrival.state().position)?;
        let (down, body) = (ray.offset.norm() / LIGHT_SPEED, ray.emitted.position);
        // Each round gains the ratio of the Earth's speed to the light's.
        let mut departure = end(transmitter, time - 2.0 * down)?;
        for _ in 0..3 {
            let up = (body - departure.state().position).norm() / LIGHT_SPEED;
            departure = end(transmitter, time - (down + up))?;
        }
        Ok(Self {
            sun: state_of(Body::SUN, time - down).position,
            down: ray,
            ends: [departure, arrival],
        })
    }

    /// The body as the transmitter and the receiver have it.
    fn legs(&self) -> [State; 2] {
        self.ends
            .each_ref()
            .map(|end| self.down.emitted - end.state())
    }

    /// What is added to the light time of straight lines in empty space, so many `days` on.
    fn small_delays(&self, days: f64) -> f64 {
        let own = |end: &End| end.slowing_and_clock(&self.down.emitted, &self.sun, days);
        let [[up, sent], [down, received]] = self.ends.each_ref().map(own);
        up + down + sent - received
    }

    /// The days between the antennas' clocks, and their derivatives with the body's position.
    pub fn delay(&self) -> (f64, State) {
        let [up, down] = self.legs().map(|leg| leg.position);
        let slopes = (up.normalize() + down.normalize()) / LIGHT_SPEED;
        let straight = (up.norm() + down.norm()) / LIGHT_SPEED;
        (
            straight + self.small_delays(0.0),
            State::new(slopes, Vec3::zeros()),
        )
    }

    /// How fast the delay grows with the time of arrival, and the derivatives of that with the
    /// body's position and velocity.
    pub fn stretch(&self) -> (f64, State) {
        let legs = self.legs();
        let [up, down] = legs.map(|leg| leg.position.normalize() / LIGHT_SPEED);
        let coming = down.dot(&legs[1].velocity) / (1.0 + down.dot(&self.down.emitted.velocity));
        let going = up.dot(&legs[0].velocity) / (1.0 - up.dot(&self.ends[0].state().velocity));
        let small = (self.small_delays(MOMENT) - self.small_delays(-MOMENT)) / (2.0 * MOMENT);
        let across = |State { position, velocity }: State| {
            position.cross(&velocity).cross(&position) / (position.norm().powi(3) * LIGHT_SPEED)
        };
        let slopes = State::new(across(legs[0]) + across(legs[1]), up + down);
        (coming + going * (1.0 - coming) + small, slopes)
    }
}
