//! Kepler's equation in the universal anomaly s, with ds = dt / r and Gₖ = sᵏ cₖ(βs²):
//! t = r₀ s + η G₂ + ζ G₃. It is smooth through e = 1.

use std::f64::consts::TAU;

use super::stumpff::SERIES_LIMIT;
use super::{bracketed, stumpff};
use crate::State;

/// A conic, seen from one of its points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conic {
    pub gm: f64,
    /// The point's distance from the focus.
    pub r0: f64,
    /// r · v there.
    pub eta: f64,
    /// GM − β r₀, which is GM e cos E on an ellipse.
    pub zeta: f64,
    /// GM / a.
    pub beta: f64,
    /// The square of the angular momentum.
    pub h2: f64,
}

/// The way from a conic's own point to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sweep {
    /// The universal anomaly, less whole revolutions.
    pub s: f64,
    /// The universal anomaly of those revolutions.
    pub skipped: f64,
    /// G₁(s).
    pub g1: f64,
    /// G₂(s).
    pub g2: f64,
    /// The time taken, less whole revolutions.
    pub time: f64,
    /// The distance at the end.
    pub r: f64,
    /// r · v at the end.
    pub eta: f64,
    /// Lagrange's coefficient g.
    pub g: f64,
}

/// The real root of x³ + 3ax = 2b for a ≥ 0, by Cardano's formula in a form that never cancels.
pub(super) fn cubic_root(a: f64, b: f64) -> f64 {
    let z2 = (b.abs() + b.hypot(a * a.sqrt())).cbrt().powi(2);
    if b == 0.0 {
        b
    } else {
        2.0 * b / (z2 + a + a * a / z2)
    }
}

impl Conic {
    /// The conic that `state` follows.
    pub fn through(state: &State, gm: f64) -> Self {
        let (r, v) = (&state.position, &state.velocity);
        let (r0, v2) = (r.norm(), v.norm_squared());
        let (eta, h2) = (r.dot(v), r.cross(v).norm_squared());
        let (zeta, beta) = (r0 * v2 - gm, 2.0 * gm / r0 - v2);
        Self {
            gm,
            r0,
            eta,
            zeta,
            beta,
            h2,
        }
    }

    /// A conic seen from its perihelion, where β = GM (1 − e) / q.
    pub fn at_perihelion(q: f64, e: f64, beta: f64, gm: f64) -> Self {
        let h2 = gm * q * (1.0 + e);
        Self {
            gm,
            r0: q,
            eta: 0.0,
            zeta: gm * e,
            beta,
            h2,
        }
    }

    /// GM times the eccentricity.
    fn gm_e(&self) -> f64 {
        if self.beta > 0.0 {
            (self.zeta * self.zeta + self.beta * self.eta * self.eta).sqrt()
        } else {
            (self.gm * self.gm - self.beta * self.h2).sqrt()
        }
    }

    /// The same conic seen from its nearest perihelion, and the arc from there to this point.
    pub fn since_perihelion(&self) -> (Self, Sweep) {
        let (zeta, k) = (self.gm_e(), self.beta.abs().sqrt());
        let s = if self.beta > 0.0 {
            (self.eta * k).atan2(self.zeta) / k
        } else if self.beta < 0.0 {
            (self.eta * k / zeta).asinh() / k
        } else {
            self.eta / zeta
        };
        let r0 = self.h2 / (self.gm + zeta);
        let perihelion = Self {
            r0,
            eta: 0.0,
            zeta,
            ..*self
        };
        (perihelion, perihelion.at(s))
    }

    /// The arc of universal anomaly `s`.
    #[inline]
    fn at(&self, s: f64) -> Sweep {
        let z = self.beta * s * s;
        if z < -SERIES_LIMIT {
            return self.far_along_hyperbola(s);
        }
        let [c0, c1, c2, c3, ..] = stumpff(z);
        let (g1, g2, g3) = (s * c1, s * s * c2, s * s * s * c3);
        Sweep {
            s,
            skipped: 0.0,
            g1,
            g2,
            time: self.r0 * s + self.eta * g2 + self.zeta * g3,
            r: self.r0 + self.eta * g1 + self.zeta * g2,
            eta: self.eta * c0 + self.zeta * g1,
            g: self.r0 * g1 + self.eta * g2,
        }
    }

    /// `at` in exponentials. Coming in from afar, η G₂ and ζ G₃ are huge and nearly cancel.
    fn far_along_hyperbola(&self, s: f64) -> Sweep {
        let (k2, k) = (-self.beta, (-self.beta).sqrt());
        let large = 0.5 * (self.zeta + self.eta.abs() * k);
        let small = 0.25 * (self.gm * self.gm + k2 * self.h2) / large;
        let (a, b) = if self.eta < 0.0 {
            (small, large)
        } else {
            (large, small)
        };
        let up = (k * s).exp();
        let down = 1.0 / up;
        let g1 = 0.5 * (up - down) / k;
        let swept = a * (up - 1.0) - b * (down - 1.0);
        Sweep {
            s,
            skipped: 0.0,
            g1,
            g2: (0.5 * (up + down) - 1.0) / k2,
            time: (swept / k - self.gm * s) / k2,
            r: (a * up + b * down - self.gm) / k2,
            eta: (a * up - b * down) / k,
            g: (swept / k - self.gm * g1) / k2,
        }
    }

    /// The arc that takes the time `dt`. Its numbers are not finite if there is none.
    pub fn arc(&self, dt: f64) -> Sweep {
        let (turns, dt) = self.less_revolutions(dt);
        let s = self.anomaly(dt);
        let skipped = if turns == 0.0 {
            0.0
        } else {
            turns * TAU / self.beta.sqrt()
        };
        Sweep {
            skipped,
            ..self.at(s)
        }
    }

    /// The nearest whole number of revolutions in `dt`, and the time that remains.
    fn less_revolutions(&self, dt: f64) -> (f64, f64) {
        let half_turn = 0.5 * TAU * self.gm;
        if self.beta.powi(3) * dt * dt <= half_turn * half_turn {
            return (0.0, dt);
        }
        let period = TAU * self.gm / (self.beta * self.beta.sqrt());
        let within = dt % period;
        let rest = within - period * (within / period).round();
        (((dt - rest) / period).round(), rest)
    }

    /// The anomaly reached in a time `dt` of at most half a period.
    pub(super) fn anomaly(&self, dt: f64) -> f64 {
        // Backwards in time is forwards with the velocity reversed.
        let sign = 1f64.copysign(dt);
        let ahead = Self {
            eta: sign * self.eta,
            ..*self
        };
        if dt == 0.0 {
            dt
        } else {
            sign * ahead.anomaly_ahead(dt.abs())
        }
    }

    /// `anomaly` for `dt` > 0, by Halley's method.
    fn anomaly_ahead(&self, dt: f64) -> f64 {
        let guess = self.short_step(dt).unwrap_or_else(|| self.long_step(dt));
        bracketed((0.0, f64::INFINITY), guess, |s| {
            let arc = self.at(s);
            let late = arc.time - dt;
            let (newton, bend) = (late / arc.r, arc.eta / arc.r);
            let twist = self.gm / arc.r + self.beta.abs();
            // Halley's method leaves an error of about (bend²/4 + twist/6) newton³.
            let last = (bend * bend + twist) * newton.abs().powi(3) <= 1e-16 * s
                && newton.abs() <= 1e-3 * s;
            (late, newton / (1.0 - 0.5 * newton * bend).max(0.5), last)
        })
    }

    /// The reverted series for s, where it converges quickly.
    fn short_step(&self, dt: f64) -> Option<f64> {
        let per_r = 1.0 / self.r0;
        let u = dt * per_r;
        let (a, b) = (self.eta * per_r * u, self.zeta * per_r * u * u);
        let z = self.beta * u * u;
        let quartic = a * (10.0 * b + z - 15.0 * a * a) / 24.0;
        let short = a * a + b.abs() < 0.25 && z.abs() < 4.0;
        short.then_some(u * (1.0 - 0.5 * a + (0.5 * a * a - b / 6.0) + quartic))
    }

    /// A guess at s from the cubic of Mikkola ("A cubic approximation for Kepler's equation"),
    /// which is the same on every conic when written in w = G₁(s/3) from perihelion.
    fn long_step(&self, dt: f64) -> f64 {
        let (perihelion, start) = self.since_perihelion();
        let (turns, time) = self.less_revolutions(start.time + dt);
        let scale = 4.0 * perihelion.zeta + 0.5 * self.gm;
        let w = cubic_root(perihelion.r0 / scale, 0.5 * time / scale);
        let k = self.beta.abs().sqrt();
        let end = if self.beta < 0.0 {
            3.0 * (k * w).asinh() / k
        } else {
            let g1 = w * (3.0 - 4.0 * self.beta * w * w);
            let skipped = if turns == 0.0 { 0.0 } else { turns * TAU / k };
            (self.beta * time + perihelion.zeta * g1) / self.gm + skipped
        };
        if end > start.s {
            end - start.s
        } else {
            dt / self.r0
        }
    }
}
