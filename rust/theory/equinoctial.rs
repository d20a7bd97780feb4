//! Euler and Gauss's planetary equations in the elements p, f, g, h, k and L of Walker, Ireland and
//! Owens, "A set of modified equinoctial orbit elements". They hold on any conic.
//!
//! The elements refer to the orbit's own plane and radius at the start of a step, so that no
//! inclination is singular.

use nalgebra::{Matrix3, Vector2, Vector6};

use crate::twobody::propagate;
use crate::{State, Vec3};

/// The changes in p / p₀, f, g, h and k, and the lead of L over that of the undisturbed motion.
pub type Change = Vector6<f64>;

/// The conic that osculates at the start of a step.
pub struct Conic {
    start: State,
    gm: f64,
    /// The radius, the direction of motion across it, and the pole.
    axes: Matrix3<f64>,
    p: f64,
    /// f and g.
    e: Vector2<f64>,
}

/// A place on an osculating conic.
pub struct Place {
    gm: f64,
    p: f64,
    e: Vector2<f64>,
    /// h and k.
    tilt: Vector2<f64>,
    /// cos L and sin L.
    along: Vector2<f64>,
    /// The directions of S, T and W.
    axes: Matrix3<f64>,
}

/// The rate of L without any disturbance.
fn turning(gm: f64, p: f64, w: f64) -> f64 {
    (gm * p).sqrt() * (w / p).powi(2)
}

impl Conic {
    pub fn through(start: &State, gm: f64) -> Self {
        let (r, areas) = (start.position.norm(), start.position.cross(&start.velocity));
        let (out, pole, p) = (
            start.position / r,
            areas.normalize(),
            areas.norm_squared() / gm,
        );
        Self {
            start: *start,
            gm,
            axes: Matrix3::from_columns(&[out, pole.cross(&out), pole]),
            p,
            e: Vector2::new(p / r - 1.0, -(p / gm).sqrt() * out.dot(&start.velocity)),
        }
    }

    /// cos L and sin L of the undisturbed motion after so many days.
    pub fn undisturbed(&self, days: f64) -> Vector2<f64> {
        let position = propagate(&self.start, days, self.gm).position;
        self.axes.tr_mul(&position).xy().normalize()
    }

    /// Where the body is, when the elements have changed so.
    pub fn place(&self, undisturbed: &Vector2<f64>, change: &Change) -> Place {
        let (h, k, (sin, cos)) = (change[3], change[4], change[5].sin_cos());
        let along = undisturbed * cos + Vector2::new(-undisturbed.y, undisturbed.x) * sin;
        let scale = 1.0 / (1.0 + h * h + k * k);
        let f = self.axes * Vec3::new(1.0 + h * h - k * k, 2.0 * h * k, -2.0 * k) * scale;
        let g = self.axes * Vec3::new(2.0 * h * k, 1.0 - h * h + k * k, 2.0 * h) * scale;
        let (out, across) = (f * along.x + g * along.y, g * along.x - f * along.y);
        Place {
            gm: self.gm,
            p: self.p * (1.0 + change[0]),
            e: self.e + Vector2::new(change[1], change[2]),
            tilt: Vector2::new(h, k),
            along,
            axes: Matrix3::from_columns(&[out, across, f.cross(&g)]),
        }
    }

    /// The rates of the changes under a disturbing `acceleration`.
    pub fn rates(&self, undisturbed: &Vector2<f64>, at: &Place, acceleration: &Vec3) -> Change {
        let Place { p, e, along, .. } = *at;
        let (w, stw) = (at.w(), at.axes.tr_mul(acceleration) * (p / self.gm).sqrt());
        let (s, t, normal) = (stw.x, stw.y / w, stw.z / w);
        let twist = at.tilt.perp(&along) * normal;
        let lean = along * (0.5 * (1.0 + at.tilt.norm_squared()) * normal);
        let lag = turning(self.gm, self.p, 1.0 + self.e.dot(undisturbed));
        Change::new(
            2.0 * t * p / self.p,
            s * along.y + ((w + 1.0) * along.x + e.x) * t - e.y * twist,
            -s * along.x + ((w + 1.0) * along.y + e.y) * t + e.x * twist,
            lean.x,
            lean.y,
            turning(self.gm, p, w) - lag + twist,
        )
    }
}

impl Place {
    /// p / r.
    fn w(&self) -> f64 {
        1.0 + self.e.dot(&self.along)
    }

    pub fn position(&self) -> Vec3 {
        self.axes.column(0) * (self.p / self.w())
    }

    pub fn state(&self) -> State {
        let speeds = Vec3::new(self.e.perp(&self.along), self.w(), 0.0);
        State::new(
            self.position(),
            self.axes * speeds * (self.gm / self.p).sqrt(),
        )
    }
}
