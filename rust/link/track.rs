//! A two-body orbit through a few detections, in microseconds.
//!
//! The unknowns are those of Bernstein and Khushalani, Orbit fitting and uncertainties for Kuiper belt
//! objects: a place and its rates on a tangent plane, the reciprocal of the distance, and the
//! distance's relative rate. Places are nearly linear in them, however little is known.

use std::f64::consts::TAU;

use nalgebra::{Matrix2x6, Matrix3, Matrix3x6, Matrix6, Vector2, Vector6};

use super::chance;
use super::detections::Detection;
use crate::bodies::Body;
use crate::constants::{DAY_S, GM_SUN, LIGHT_SPEED};
use crate::twobody::transition;
use crate::{State, Vec3};

const NEARNESS: usize = 4;
const MOST_ITERATIONS: usize = 8;
/// The square of the speed may be this many times that of escape.
const UNBOUND: f64 = 1.5;
/// A moving object's place is no surer than its motion in so many days.
const BLUR: f64 = 0.5 / DAY_S;
/// The Earth's pull is allowed for within the reciprocal of this, au.
const PULLED: f64 = 3.0;

/// An orbit, and the detections that it was fitted to.
#[derive(Clone)]
pub struct Track {
    /// In order.
    pub rows: Vec<usize>,
    /// The tangent plane's time, its origin and its axes: east, north and outward.
    time: f64,
    origin: State,
    axes: Matrix3<f64>,
    unknowns: Vector6<f64>,
    pub covariance: Matrix6<f64>,
    /// Each detection's own.
    pub chi2: Vec<f64>,
    /// The logarithm of the volume that the unknowns' errors fill.
    log_volume: f64,
}

/// A track about the middle of one night.
pub struct Passage {
    time: f64,
    pub state: State,
    acceleration: Vec3,
    pub slopes: Matrix3x6<f64>,
    velocity_slopes: Matrix3x6<f64>,
    pub blur: f64,
}

/// A detection against a track, in units of its error.
pub struct Miss {
    pub offset: Vector2<f64>,
    pub slopes: Matrix2x6<f64>,
}

impl Track {
    /// The track from the first of `rows` to the last, at about the reciprocal of `nearness`.
    pub fn new(all: &[Detection], rows: Vec<usize>, nearness: f64) -> Option<Self> {
        let (first, last) = (&all[rows[0]], &all[rows[rows.len() - 1]]);
        let axes = Matrix3::from_columns(&[
            first.axes.row(0).transpose(),
            first.axes.row(1).transpose(),
            first.direction,
        ]);
        let rate = first.axes * last.direction
            / (first.direction.dot(&last.direction) * (last.time - first.time));
        let track = Self {
            rows,
            time: first.time,
            origin: State::new(first.observer, first.earth.velocity),
            axes,
            unknowns: Vector6::new(0.0, 0.0, rate.x, rate.y, nearness, 0.0),
            covariance: Matrix6::zeros(),
            chi2: Vec::new(),
            log_volume: 0.0,
        };
        track.fitted(all, 0.5)
    }

    /// The same with more detections, if it can fit them.
    pub fn with(&self, all: &[Detection], more: &[usize]) -> Option<Self> {
        let mut rows = [&self.rows, more].concat();
        rows.sort_unstable();
        Self {
            rows,
            chi2: Vec::new(),
            ..*self
        }
        .fitted(all, 1.0)
    }

    pub fn nearness(&self) -> f64 {
        self.unknowns[NEARNESS]
    }

    /// The rate on the sky, radians a day.
    pub fn speed(&self) -> f64 {
        self.unknowns.fixed_rows::<2>(2).norm()
    }

    /// The state at its own time, and the derivatives of that.
    fn start(&self) -> (State, Matrix6<f64>) {
        let [a, b, da, db, nearness, closing] = self.unknowns.into();
        let axes = self.axes / nearness;
        let relative = State::new(
            axes * Vec3::new(a, b, 1.0),
            axes * Vec3::new(da, db, closing),
        );
        let mut slopes = Matrix6::zeros();
        for (row, column, axis) in [(0, 0, 0), (0, 1, 1), (3, 2, 0), (3, 3, 1), (3, 5, 2)] {
            slopes
                .fixed_view_mut::<3, 1>(row, column)
                .copy_from(&axes.column(axis));
        }
        slopes.set_column(NEARNESS, &(Vector6::from(relative.to_array()) / -nearness));
        (self.origin + relative, slopes)
    }

    pub fn passage(&self, time: f64) -> Passage {
        self.carried(&self.start(), time)
    }

    fn carried(&self, (start, slopes): &(State, Matrix6<f64>), time: f64) -> Passage {
        let (mut state, carried) = transition(start, time - self.time, GM_SUN);
        if self.nearness() > PULLED {
            state = state + earths_pull(&(*start - self.origin), time - self.time);
        }
        let slopes = carried * slopes;
        Passage {
            time,
            state,
            acceleration: state.position * (-GM_SUN / state.position.norm().powi(3)),
            slopes: slopes.fixed_rows::<3>(0).into(),
            velocity_slopes: slopes.fixed_rows::<3>(3).into(),
            blur: BLUR * self.speed(),
        }
    }

    /// By Gauss and Newton. Two weak priors keep it sane: a velocity like those of bound orbits, and a
    /// nearness within the share `loose` of the present one.
    fn fitted(mut self, all: &[Detection], loose: f64) -> Option<Self> {
        let (expected, limit) = (
            self.nearness(),
            chance::largest_chi2(2 * self.rows.len() - 4),
        );
        for iteration in 0..MOST_ITERATIONS {
            let start = self.start();
            let weight = 2.0 * start.0.position.norm() / GM_SUN;
            let moved = start.1.fixed_rows::<3>(3);
            let (mut normal, mut right) = (
                moved.tr_mul(&moved) * weight,
                moved.tr_mul(&start.0.velocity) * -weight,
            );
            let (speed, hold) = (
                weight * start.0.velocity.norm_squared(),
                (loose * expected).powi(-2),
            );
            normal[(NEARNESS, NEARNESS)] += hold;
            right[NEARNESS] += hold * (expected - self.nearness());
            self.chi2.clear();
            for night in self.rows.chunk_by(|&a, &b| all[a].night == all[b].night) {
                let passage = self.carried(&start, all[night[0]].middle);
                for &row in night {
                    let miss = passage.miss(&all[row])?;
                    normal += miss.slopes.tr_mul(&miss.slopes);
                    right += miss.slopes.tr_mul(&miss.offset);
                    self.chi2.push(miss.offset.norm_squared());
                }
            }
            let (normal, chi2) = (normal.cholesky()?, self.chi2.iter().sum::<f64>());
            let (mut step, along) = (
                normal.solve(&right),
                normal.solve(&Vector6::ith(NEARNESS, 1.0)),
            );
            // The valley of the nearness is long and bends: a step that gains little there does harm.
            if step[NEARNESS].powi(2) < 0.25 * along[NEARNESS] {
                step -= along * (step[NEARNESS] / along[NEARNESS]);
            }
            let gain = step.dot(&right);
            if gain < 0.3 {
                (self.covariance, self.log_volume) = (
                    normal.inverse(),
                    3.0 * TAU.ln() - 0.5 * normal.ln_determinant(),
                );
                return (chi2 <= limit && speed <= 4.0 * UNBOUND).then_some(self);
            } else if chi2 - gain > limit * if iteration == 0 { 20.0 } else { 3.0 } {
                return None;
            }
            let change = step[NEARNESS] / self.nearness();
            self.unknowns += step * (change.clamp(-0.6, 1.5) / change).min(1.0);
        }
        None
    }

    /// The logarithm of the odds that its detections are one object, and not strays and other objects.
    pub fn evidence(&self, all: &[Detection]) -> f64 {
        let (near, first) = (self.nearness(), &all[self.rows[0]]);
        let radial = near * (TAU * 0.5 * GM_SUN / self.start().0.position.norm()).sqrt();
        let prior = first.crowd * chance::of_motion(self.speed()) / (4.0 * near * radial);
        let by_chance = |(k, &row): (usize, &usize)| {
            let before = self.rows[..k].last().map(|&row| &all[row]);
            self.by_chance(&all[row], before.filter(|one| one.night == all[row].night))
                .ln()
        };
        let chance: f64 = self.rows.iter().enumerate().map(by_chance).sum();
        prior.ln() + self.log_volume - 0.5 * self.chi2.iter().sum::<f64>() - chance
    }

    /// The chance of a detection within the errors of `one`: a stray, or the object that was seen
    /// `before` in that night, if that is another that moves like this.
    pub fn by_chance(&self, one: &Detection, before: Option<&Detection>) -> f64 {
        let area = TAU * (one.sigma.powi(2) + (BLUR * self.speed()).powi(2));
        let again = |other: &Detection| {
            (area * chance::of_motion(self.speed()) / (one.time - other.time).powi(2)).min(0.5)
        };
        area * one.crowd + before.map_or(0.0, again)
    }
}

impl Passage {
    /// From an observer at `time` to where the object was when its light left.
    pub fn offset(&self, time: f64, observer: &Vec3) -> Vec3 {
        let days = time - self.time;
        let offset = self.state.position + self.state.velocity * days - observer;
        let delay = offset.norm() / LIGHT_SPEED;
        offset - self.state.velocity * delay + self.acceleration * (0.5 * (days - delay).powi(2))
    }

    /// `None` if the object is behind the observer.
    pub fn miss(&self, one: &Detection) -> Option<Miss> {
        let (offset, sigma) = (
            self.offset(one.time, &one.observer),
            (one.sigma.powi(2) + self.blur.powi(2)).sqrt(),
        );
        let scale = Some(offset.dot(&one.direction))
            .filter(|&depth| depth > 0.0)?
            .recip();
        let (place, drift) = (
            one.axes * offset * scale,
            one.axes * self.state.velocity / LIGHT_SPEED,
        );
        let onto = (one.axes - (place + drift) * one.direction.transpose()) * (scale / sigma);
        let slopes = onto * (self.slopes + self.velocity_slopes * (one.time - self.time));
        Some(Miss {
            offset: place / -sigma,
            slopes,
        })
    }
}

/// What the Earth and the Moon add in so many `days` to a straight path past them.
fn earths_pull(start: &State, days: f64) -> State {
    let (speed, ahead) = (start.velocity.norm(), start.velocity.normalize());
    let first = start.position.dot(&ahead);
    let (beside, last) = (start.position - ahead * first, first + speed * days);
    let (miss, pull) = (
        beside.norm().max(1e-6),
        (Body::EARTH.gm() + Body::MOON.gm()) / speed,
    );
    let [near, far] = [first, last].map(|along| along.hypot(miss));
    let forward = (last / miss).asinh() - (first / miss).asinh() - (last - first) / near;
    let inward = beside / (miss * miss);
    State::new(
        (ahead * forward - inward * (far - near - first * (last - first) / near)) * (pull / speed),
        (ahead * (1.0 / far - 1.0 / near) - inward * (last / far - first / near)) * pull,
    )
}
