//! The parts of a night in which one object can be seen.
//!
//! Nothing far away climbs faster than the sky turns, so an object well above or below the limit is
//! not looked at again until it could have reached it. One near the Earth is looked at each minute.

use super::dark::Dark;
use crate::measure::{Ray, SHADOW_LENGTH};
use crate::motion::{Termination, Trajectory};
use crate::orbit::Estimate;

/// The sky's turning, and the fastest motion beyond the shadow's end: degrees a minute.
const FASTEST_CLIMB: f64 = 0.251 + 0.15;
const LONGEST_STRIDE: usize = 60;

#[derive(Clone, Copy)]
pub struct Limits {
    pub altitude_deg: f64,
    /// Infinite for none. An object without H is never too faint.
    pub mag: f64,
}

/// Why an object cannot be seen. Of several reasons in a night, the latest here is the one given.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Hidden {
    NoNight,
    /// Its path has ended.
    Lost,
    Low,
    Faint,
    Shadow,
}

/// An unbroken time in which it can be seen.
#[derive(Clone, Copy)]
pub struct Stretch {
    /// Julian dates in UTC.
    pub ends: [f64; 2],
    /// The place among the night's times at which it is highest, and how high that is.
    pub best: usize,
    pub altitude_deg: f64,
}

#[derive(Clone, Copy)]
struct Look {
    minute: usize,
    altitude_deg: f64,
    hidden: Option<Hidden>,
    is_near: bool,
}

pub struct Watch<'w, 'p, 'a> {
    pub path: Trajectory<'p, 'a>,
    pub estimate: &'w Estimate,
    pub dark: &'w Dark,
    pub limits: Limits,
    /// Why the path ends before dawn, if it does.
    pub end: Option<Termination>,
}

impl Watch<'_, '_, '_> {
    /// The stretches in order, or why there is none.
    pub fn stretches(&mut self) -> Result<Vec<Stretch>, Hidden> {
        let last = self.dark.times.len() - 1;
        let mut looks = vec![self.look(0)];
        while let Some(&now) = looks.last().filter(|now| now.minute < last) {
            let room = (now.altitude_deg - self.limits.altitude_deg).abs() / FASTEST_CLIMB;
            let stride = match now.is_near {
                true => 1,
                false => (room.min(LONGEST_STRIDE as f64) as usize).max(1),
            };
            let mut next = self.look(last.min(now.minute + stride));
            // So every change falls between two neighbouring minutes.
            while next.hidden.is_some() != now.hidden.is_some() && next.minute > now.minute + 1 {
                next = self.look(now.minute.midpoint(next.minute));
            }
            looks.push(next);
        }
        let runs = looks.chunk_by(|a, b| a.hidden.is_some() == b.hidden.is_some());
        let seen = runs.filter(|run| run[0].hidden.is_none());
        let found = Vec::from_iter(seen.map(|run| self.stretch(run)));
        match looks.iter().filter_map(|look| look.hidden).max() {
            Some(reason) if found.is_empty() => Err(reason),
            _ => Ok(found),
        }
    }

    fn stretch(&mut self, run: &[Look]) -> Stretch {
        let (first, last) = (run[0], run[run.len() - 1]);
        let height = |k: &usize| run[*k].altitude_deg;
        let top = (0..run.len()).max_by(|a, b| height(a).total_cmp(&height(b)));
        let top = top.unwrap_or(0);
        let mut low = run[top.saturating_sub(1)].minute;
        let mut high = run.get(top + 1).unwrap_or(&last).minute;
        while low < high {
            let middle = low.midpoint(high);
            match self.look(middle + 1).altitude_deg > self.look(middle).altitude_deg {
                true => low = middle + 1,
                false => high = middle,
            }
        }
        Stretch {
            ends: [
                self.edge(first, first.minute.wrapping_sub(1)),
                self.edge(last, last.minute + 1),
            ],
            best: low,
            altitude_deg: self.look(low).altitude_deg,
        }
    }

    /// When it rises or sets between a look and the minute `beside` it. Else the look's own time.
    fn edge(&mut self, seen: Look, beside: usize) -> f64 {
        let own = self.dark.times[seen.minute];
        let Some(&other) = self.dark.times.get(beside) else {
            return own;
        };
        let (look, above) = (
            self.look(beside),
            seen.altitude_deg - self.limits.altitude_deg,
        );
        match look.hidden {
            Some(Hidden::Low) => {
                own + (other - own) * above / (seen.altitude_deg - look.altitude_deg)
            }
            _ => own,
        }
    }

    fn look(&mut self, minute: usize) -> Look {
        let view = &self.dark.views[minute];
        let (observer, sun) = view.in_frame(self.estimate.model);
        let ray = match Ray::arriving(&mut self.path, view.time, &observer.position) {
            Ok(ray) => ray,
            Err(end) => {
                self.end = Some(end);
                return Look {
                    minute,
                    altitude_deg: f64::NAN,
                    hidden: Some(Hidden::Lost),
                    is_near: false,
                };
            }
        };
        let distance = ray.offset.norm();
        let [_, altitude_deg] = view.azimuth_altitude_deg(&(ray.offset / distance));
        let mag = || ray.illumination(&sun).mag(self.estimate.shining());
        let hidden = if altitude_deg < self.limits.altitude_deg {
            Some(Hidden::Low)
        } else if self.limits.mag.is_finite() && mag() > self.limits.mag {
            Some(Hidden::Faint)
        } else {
            view.is_shaded(&ray).then_some(Hidden::Shadow)
        };
        Look {
            minute,
            altitude_deg,
            hidden,
            is_near: distance < 1.2 * SHADOW_LENGTH,
        }
    }
}
