//! One object's usable measurements, and the bounded work spent on them.

use std::cmp::Ordering;
use std::sync::Arc;

use super::chart::Chart;
use super::constraint::{Constraint, Imposed};
use super::control::Control;
use super::echoes::Echoes;
use super::held::Tolerated;
use super::outcome::Misfit;
use super::solution::{Solution, Span};
use crate::astrometry::nights;
use crate::bodies::Body;
use crate::least_squares::{Record, Rows};
use crate::measure::{Angles, Echo, LineOfSight, Measurement, RadarResidual, Residual, add_record};
use crate::motion::{Integrator, Orbit, Variations};
use crate::simd::vectorised;
use crate::time::Tdb;

/// The days for which an object is usually seen at one apparition.
const SEASON: f64 = 150.0;
/// A search may cost this many integration steps, and more for each line and each day of the arc.
const BUDGET: [f64; 3] = [6e4, 60.0, 30.0];
/// One path may take this many steps, and more for each day: enough for a moon of the Earth.
const PATH_STEPS: [f64; 2] = [3e3, 4.0];
/// A step costs about as much as this many rays.
const RAYS_A_STEP: f64 = 10.0;

pub struct Problem<'a> {
    pub integrator: Integrator<'a>,
    pub control: &'a Control,
    /// Whether the object is known to be a comet.
    pub comet: bool,
    /// The optical positions, in order of time.
    pub lines: Vec<LineOfSight>,
    /// Each line's night, counted from 0.
    pub nights: Vec<usize>,
    /// Each line's place among the positions as they were given.
    pub places: Vec<usize>,
    other: &'a [Arc<dyn Measurement>],
    pub echoes: Echoes,
    /// What was known of the orbit before, and the conditions on its elements.
    pub prior: Option<Box<dyn Measurement>>,
    pub held: Vec<Tolerated>,
    /// Whether a solution has more records after its lines': the other measurements', the echoes',
    /// and the firm ones of the prior, the constraints and the conditions.
    pub joined: bool,
    /// The share of the usual work that is allowed.
    pub effort: f64,
    /// The best orbit of the first window, and of the whole arc: one is shown if none is believed.
    pub nearest: [Option<Orbit>; 2],
    rays: usize,
    work_limit: f64,
}

impl<'a> Problem<'a> {
    pub fn new(
        integrator: Integrator<'a>,
        angles: &[Angles],
        (other, echoes): (&'a [Arc<dyn Measurement>], &[Option<Echo>]),
        comet: bool,
        control: &'a Control,
    ) -> Self {
        let mut places: Vec<_> = (0..angles.len()).filter(|&i| angles[i].usable).collect();
        places.sort_by(|&a, &b| in_order(&angles[a], &angles[b]));
        let placed = |i: usize| Some((i, LineOfSight::new(&angles[i], &integrator)?));
        let (places, lines): (Vec<_>, Vec<_>) = places.into_iter().filter_map(placed).unzip();
        Self {
            echoes: Echoes::new(echoes),
            prior: None,
            held: Vec::new(),
            nights: nights(lines.iter().map(|line| line.time.days())),
            integrator,
            control,
            comet,
            lines,
            places,
            other,
            joined: false,
            effort: 1.0,
            nearest: [None, None],
            rays: 0,
            work_limit: f64::INFINITY,
        }
    }

    /// Whether anything was measured but directions.
    pub fn has_more(&self) -> bool {
        !self.other.is_empty() || self.echoes.count() > 0
    }

    /// Of the flags `used`, one for each record, those of the usable echoes.
    pub fn of_echoes<'u>(&self, used: &'u [bool]) -> &'u [bool] {
        &used[self.lines.len() + self.other.len()..][..self.echoes.count()]
    }

    /// Runs `task` with the rows of the conditions there, but pulling on nothing.
    pub fn unheld<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        let held = self.held.clone();
        for one in &mut self.held {
            one.tolerance = f64::INFINITY;
        }
        let outcome = task(self);
        self.held = held;
        outcome
    }

    /// 0h TDB nearest the median line used, or that line's time if 0h is outside the arc.
    /// Constraints need an epoch before it is known which are used, and then all count.
    pub fn usual_epoch(&self, used: &[bool]) -> Tdb {
        let is_free = self.control.constraints.is_empty() && self.control.held.is_empty();
        let counts = |&i: &usize| !is_free || used[i];
        let mut times = Vec::from_iter(self.whole().filter(counts).map(|i| self.lines[i].time));
        if times.is_empty() {
            times.extend(self.echoes.usable().map(|echo| echo.time));
        }
        let median = times.get(times.len() / 2).copied();
        let median = median.unwrap_or_else(|| self.lines[0].time);
        let midnight = Tdb::from_days(median.days().floor() + 0.5);
        let inside = times.first() <= Some(&midnight) && Some(&midnight) <= times.last();
        if inside { midnight } else { median }
    }

    pub fn whole(&self) -> Span {
        0..self.lines.len()
    }

    /// The days from the first line of `span` to its last.
    pub fn days(&self, span: &Span) -> f64 {
        match &self.lines[span.clone()] {
            [first, .., last] => last.time - first.time,
            _ => 0.0,
        }
    }

    pub fn night_count(&self, span: &Span) -> usize {
        match &self.nights[span.clone()] {
            [first, .., last] => last - first + 1,
            few => few.len(),
        }
    }

    /// Whether the arc is long, yet no season has the three nights that would fix an orbit. Only
    /// the fit itself can then tell how many revolutions lie between the nights.
    pub fn is_sparse(&self) -> bool {
        let dusks = || self.by_night(&self.whole(), &self.lines).map(|n| n[0].time);
        let apart = |(first, third): (Tdb, Tdb)| third - first > SEASON;
        self.days(&self.whole()) > SEASON && dusks().zip(dusks().skip(2)).all(apart)
    }

    /// The lines of the night that holds line `index`.
    pub fn night_of(&self, index: usize) -> Span {
        let night = self.nights[index];
        self.nights.partition_point(|&n| n < night)..self.nights.partition_point(|&n| n <= night)
    }

    /// `values`, of which there is one for each line of `span`, a night at a time.
    pub fn by_night<'v, T>(
        &self,
        span: &Span,
        mut values: &'v [T],
    ) -> impl Iterator<Item = &'v [T]> + use<'_, 'v, T> {
        let nights = self.nights[span.clone()].chunk_by(|a, b| a == b);
        nights.filter_map(move |night| values.split_off(..night.len()))
    }

    /// The first line at or after `time`, or the last line.
    pub fn line_at(&self, time: Tdb) -> usize {
        let index = self.lines.partition_point(|line| line.time < time);
        index.min(self.lines.len() - 1)
    }

    /// Starts a new allowance of work. It is counted, not timed, so every run gives the same result.
    pub fn allow_work(&mut self) {
        let (count, days) = (self.lines.len() as f64, self.days(&self.whole()));
        let days = days.max(self.echoes.days());
        let allowed =
            self.effort * BUDGET[0] + BUDGET[1] * count + self.effort.sqrt() * BUDGET[2] * days;
        self.work_limit = self.work() + allowed;
    }

    /// Runs `task` with no more than `work` of the present allowance.
    pub fn within<T>(&mut self, work: f64, task: impl FnOnce(&mut Self) -> T) -> T {
        let limit = self.work_limit;
        self.work_limit = limit.min(self.work() + work);
        let outcome = task(self);
        self.work_limit = limit;
        outcome
    }

    pub fn exhausted(&self) -> bool {
        self.work() > self.work_limit || (self.integrator.cancel)()
    }

    fn work(&self) -> f64 {
        self.integrator.steps_tried as f64 + self.rays as f64 / RAYS_A_STEP
    }

    /// The chart about an orbit whose epoch is the time of one of the lines, if there are any.
    pub fn chart(&self, orbit: &Orbit) -> Chart {
        let origin = match self.lines.is_empty() {
            true => self
                .integrator
                .system
                .heliocentric(Body::EARTH, orbit.epoch),
            false => self.lines[self.line_at(orbit.epoch)].origin(),
        };
        Chart::new(orbit.clone(), origin)
    }

    /// The residuals of `span` against `orbit`, with their derivatives in its chart.
    pub fn evaluate(&mut self, orbit: &Orbit, span: Span) -> Solution {
        let chart = self.chart(orbit);
        Solution {
            rows: self.rows(orbit, span.clone(), Some(&chart.variations())),
            chart,
            span,
            converged: false,
        }
    }

    /// The same residuals, with derivatives only if there are `variations`.
    pub fn rows(&mut self, orbit: &Orbit, span: Span, variations: Option<&Variations>) -> Rows {
        let (mut more, mut imposed) = (Vec::<&dyn Measurement>::new(), Vec::new());
        let mut echoes = Vec::new();
        if self.joined {
            echoes.extend(self.echoes.usable());
            more.extend(self.other.iter().map(|one| &**one));
            more.extend(echoes.iter().map(|one| one as &dyn Measurement));
            let epoch = || self.control.epoch.unwrap_or_else(|| self.usual_epoch(&[]));
            let constraints = self.control.constraints.iter().map(|one| &**one);
            let held = self.held.iter().map(|one| one as &dyn Constraint);
            imposed.extend(constraints.chain(held).map(|one| Imposed(one, epoch())));
        }
        let count = span.len() + more.len();
        more.extend(self.prior.as_deref());
        more.extend(imposed.iter().map(|one| one as &dyn Measurement));
        let reach = more.iter().map(|one| (one.time() - orbit.epoch).abs());
        let days = reach.fold(self.days(&span), f64::max);
        self.rays += count;

        let mut path = self.integrator.varied(orbit, variations, days);
        path.limit_steps(most_steps(days));
        let mut rows = Rows::new(variations.map_or(0, |_| orbit.unknowns().count()), count);
        vectorised!(_simd => for line in &self.lines[span] {
            add_record(line, &mut path, &mut rows);
        });
        more.into_iter()
            .for_each(|one| add_record(one, &mut path, &mut rows));
        rows.records[count..].iter_mut().for_each(|r| r.firm = true);
        rows
    }

    /// `orbit` at another epoch, if its path goes so far.
    pub fn moved(&mut self, orbit: &Orbit, epoch: Tdb) -> Option<Orbit> {
        let state = self.integrator.trajectory(orbit).at(epoch).ok()?;
        Some(orbit.with_state(epoch, state))
    }

    /// All of `angles` against an orbit that may be wild. None is used.
    pub fn missed(&mut self, angles: &[Angles], orbit: &Orbit) -> Vec<Residual> {
        let steps = most_steps(self.days(&self.whole()));
        let mut path = self.integrator.trajectory(orbit);
        path.limit_steps(steps);
        Vec::from_iter(angles.iter().map(|one| Residual::of(one, None, &mut path)))
    }

    /// All of `angles`, the other measurements and the echoes, against the final orbit. `used` has a flag for
    /// each record.
    pub fn report(
        &mut self,
        angles: &[Angles],
        orbit: &Orbit,
        used: &[bool],
    ) -> (Vec<Residual>, Vec<Misfit>, Vec<RadarResidual>) {
        let flags = self.of_echoes(used);
        let (mut path, mut fitted) = (self.integrator.trajectory(orbit), vec![None; angles.len()]);
        for ((&place, line), &used) in self.places.iter().zip(&self.lines).zip(used) {
            fitted[place] = Some((line, used));
        }
        let residual = |(one, fitted): (&Angles, Option<(&LineOfSight, bool)>)| Residual {
            used: fitted.is_some_and(|fitted| fitted.1),
            ..Residual::of(one, fitted.map(|fitted| fitted.0), &mut path)
        };
        let residuals = angles.iter().zip(fitted).map(residual).collect();
        let mut rows = Rows::new(0, self.other.len());
        for one in self.other {
            add_record(&**one, &mut path, &mut rows);
        }
        let misfit = |(record, &used): (&Record, &bool)| {
            let known = |(_, miss)| if record.is_missing() { f64::NAN } else { miss };
            let in_sigmas = rows.equations(record).map(known).collect();
            Misfit { in_sigmas, used }
        };
        let records = rows.records.iter().zip(&used[self.lines.len()..]);
        let radar = self.echoes.report(&mut path, flags);
        (residuals, records.map(misfit).collect(), radar)
    }
}

fn most_steps(days: f64) -> usize {
    (PATH_STEPS[0] + PATH_STEPS[1] * days) as usize
}

/// By time, then by everything else, so that the order given leaves no trace.
fn in_order(a: &Angles, b: &Angles) -> Ordering {
    let key = |s: &Angles| {
        let (days, [east, north]) = (s.time.days(), s.sigma_arcsec);
        [days, s.ra_rad, s.dec_rad, s.observer_au.x, east, north]
    };
    let orders = key(a).into_iter().zip(key(b)).map(|(a, b)| a.total_cmp(&b));
    orders.fold(Ordering::Equal, Ordering::then)
}
