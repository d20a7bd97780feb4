//! The texts' five ways of improving an approximate root of Lagrange's equations.

use std::f64::consts::PI;

use super::count::u_and_slope;
use crate::lagrange::Equations;

/// A step this small, relative to the distances, is the last.
const SETTLED: f64 = 1e-14;
/// The search for the other end of a chord widens by at most this factor, this many times.
const WIDENING: (f64, i32) = (1.1, 110);
/// That for linear interpolation's second value starts finer, so as to part close roots.
const FINEST: f64 = 1.0001;

/// How a root is improved. Each works on its own unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refinement {
    /// Purtskhvanidze: Newton's formula on U(r), and linear interpolation where U′ is small.
    NewtonOnR,
    /// Subbotin: Newton's formula on f(ρ) = ρ − P + Q / r³.
    NewtonOnRho,
    /// Subbotin: ρ ← P − Q / r³.
    Iteration,
    /// Subbotin: sin(z″ − q) = m sin⁴ z′, for the angle z at the object.
    GaussEquation,
}

/// What made an iterate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// It was given.
    Start,
    /// It is the second value that linear interpolation needs.
    Trial,
    Newton,
    Interpolation,
    Iteration,
    Gauss,
}

/// One column of the working.
#[derive(Clone, Copy, Debug)]
pub struct Iterate {
    /// r, ρ or z.
    pub unknown: f64,
    pub rho: f64,
    pub r: f64,
    /// U, f or sin(z − q) − m sin⁴ z.
    pub residual: f64,
    /// The residual's derivative.
    pub slope: f64,
    pub rule: Rule,
    /// The size of the terms that cancel in the residual.
    scale: f64,
}

/// The iterates, from the starting value on, and whether the last of them is a root.
pub struct Refined {
    pub iterates: Vec<Iterate>,
    pub converged: bool,
}

/// C = R cos ψ and S = R sin ψ.
fn legs(equations: &Equations) -> (f64, f64) {
    let Equations { r, cos_psi, .. } = *equations;
    (r * cos_psi, r * ((1.0 - cos_psi) * (1.0 + cos_psi)).sqrt())
}

/// m > 0 and q of Gauss's equation sin(z − q) = m sin⁴ z, Subbotin's (8.9).
pub fn gauss_equation(equations: &Equations) -> [f64; 2] {
    let ((c, s), sign) = (legs(equations), equations.q.signum());
    let a = c + equations.p;
    let m = equations.q.abs() / (s.hypot(a) * s.powi(3));
    [m, (sign * s).atan2(sign * a)]
}

/// r, ρ and z, the three unknowns, for an object at the distance `rho`.
pub fn unknowns_at_distance(equations: &Equations, rho: f64) -> [f64; 3] {
    let (c, s) = legs(equations);
    [s.hypot(rho + c), rho, s.atan2(rho + c)]
}

/// The same for the farther place on the sight line that is `r` from the Sun.
pub fn unknowns_at_radius(equations: &Equations, r: f64) -> [f64; 3] {
    let (c, s) = legs(equations);
    unknowns_at_distance(equations, ((r - s) * (r + s)).sqrt() - c)
}

/// The same for Purtskhvanidze's r = R − U(R) / D, on the observer's side of the sight line.
pub fn unknowns_beside_observer(equations: &Equations) -> [f64; 3] {
    let ([u, d], (c, s)) = (u_and_slope(equations, equations.r), legs(equations));
    let r = equations.r - u / d;
    let [_, rho, z] = unknowns_at_distance(equations, ((r - s) * (r + s)).sqrt().copysign(c) - c);
    [r, rho, z]
}

impl Refinement {
    fn evaluate(self, equations: &Equations, (unknown, rule): (f64, Rule)) -> Iterate {
        let (Equations { p, q, .. }, (c, s)) = (*equations, legs(equations));
        let (rho, r, [residual, slope], scale) = match self {
            Self::NewtonOnR => {
                let (r, rho) = (unknown, p - q / unknown.powi(3));
                let scale = r * r + (p.abs() + c.abs()) * (rho + c).abs();
                (rho, r, u_and_slope(equations, r), scale)
            }
            Self::NewtonOnRho | Self::Iteration => {
                let (rho, r) = (unknown, s.hypot(unknown + c));
                let pull = q / r.powi(3);
                let f = [rho - p + pull, 1.0 - 3.0 * pull * (rho + c) / (r * r)];
                (rho, r, f, p.abs() + pull.abs())
            }
            Self::GaussEquation => {
                let ([m, q], (sin, cos)) = (gauss_equation(equations), unknown.sin_cos());
                let (left, right) = ((unknown - q).sin_cos(), m * sin.powi(3));
                let f = [left.0 - right * sin, left.1 - 4.0 * right * cos];
                (s * cos / sin - c, s / sin, f, unknown.abs() + q.abs())
            }
        };
        Iterate {
            unknown,
            rho,
            r,
            residual,
            slope,
            rule,
            scale,
        }
    }

    fn next(self, equations: &Equations, at: &Iterate) -> (f64, Rule) {
        match self {
            // U′ is so small that Newton's step would exceed r / 2.
            Self::NewtonOnR if 2.0 * at.residual.abs() > at.r * at.slope.abs() => {
                let [near, far] = change_of_sign(equations, at, WIDENING.0);
                (chord(near, far), Rule::Interpolation)
            }
            Self::NewtonOnR | Self::NewtonOnRho => {
                (at.unknown - at.residual / at.slope, Rule::Newton)
            }
            Self::Iteration => (at.rho - at.residual, Rule::Iteration),
            Self::GaussEquation => {
                let ([m, q], z) = (gauss_equation(equations), at.unknown);
                let angle = (m * z.sin().powi(4)).asin();
                let ahead = (z - q).cos() >= 0.0;
                (q + if ahead { angle } else { PI - angle }, Rule::Gauss)
            }
        }
    }

    /// Improves `start` until it is a root, leaves the domain, or has had `most_steps` steps.
    pub fn refine(self, equations: &Equations, start: f64, most_steps: usize) -> Refined {
        self.repeat(equations, start, most_steps, |at, _| {
            self.next(equations, at)
        })
    }

    /// The same, with each value from `next` of the last iterate and of the one before it.
    fn repeat(
        self,
        equations: &Equations,
        start: f64,
        most_steps: usize,
        next: impl Fn(&Iterate, Option<&Iterate>) -> (f64, Rule),
    ) -> Refined {
        let mut iterates = Vec::new();
        let mut at = self.evaluate(equations, (start, Rule::Start));
        let converged = loop {
            iterates.push(at);
            if !(at.r > 0.0 && at.residual.is_finite()) {
                break false;
            }
            let uncertainty = at.scale + (at.slope * at.unknown).abs();
            if at.residual.abs() <= SETTLED * uncertainty {
                break true;
            }
            if iterates.len() > most_steps {
                break false;
            }
            at = self.evaluate(equations, next(&at, iterates.iter().nth_back(1)));
        };
        Refined {
            iterates,
            converged,
        }
    }
}

/// Purtskhvanidze's linear interpolation on U(r): r₃ = r₂ − U₂ (r₂ − r₁) / (U₂ − U₁), and so on from
/// the last two values. Without a `second`, r₂ lies just beyond the change of sign nearest to r₁.
pub fn interpolate(
    equations: &Equations,
    first: f64,
    second: Option<f64>,
    most_steps: usize,
) -> Refined {
    let point = |at: &Iterate| (at.r, at.residual);
    let next = |at: &Iterate, before: Option<&Iterate>| match before {
        Some(before) => (chord(point(before), point(at)), Rule::Interpolation),
        None => (
            second.unwrap_or_else(|| change_of_sign(equations, at, FINEST)[1].0),
            Rule::Trial,
        ),
    };
    Refinement::NewtonOnR.repeat(equations, first, most_steps, next)
}

/// The zero of the line through two points (r, U).
fn chord((r1, u1): (f64, f64), (r2, u2): (f64, f64)) -> f64 {
    r2 - (r2 - r1) / (u2 - u1) * u2
}

/// Points (r, U) before and beyond the change of sign that is nearest to `at`; NaN if there is none.
/// The first look is a factor of `reach` away.
fn change_of_sign(equations: &Equations, at: &Iterate, mut reach: f64) -> [(f64, f64); 2] {
    let mut before = [(at.r, at.residual); 2];
    for _ in 0..WIDENING.1 {
        for (r, near) in [at.r * reach, at.r / reach].into_iter().zip(&mut before) {
            let far = (r, u_and_slope(equations, r)[0]);
            if far.1 * at.residual <= 0.0 {
                return [*near, far];
            }
            *near = far;
        }
        reach *= reach.min(WIDENING.0);
    }
    [(f64::NAN, f64::NAN); 2]
}
