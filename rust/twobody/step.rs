//! One state carried along its conic by Lagrange's f and g.

use nalgebra::{Matrix3, Matrix6, RowVector3};

use crate::kepler::{Conic, Sweep, stumpff};
use crate::{State, Vec3};

/// Lagrange's coefficients f, g, ḟ and ġ.
fn coefficients(conic: &Conic, arc: &Sweep) -> [f64; 4] {
    let (pull0, pull) = (conic.gm / conic.r0, conic.gm / arc.r);
    let f_dot = -pull0 * arc.g1 / arc.r;
    [1.0 - pull0 * arc.g2, arc.g, f_dot, 1.0 - pull * arc.g2]
}

/// The state at the end of `arc`, which starts at `state` on `conic`.
pub(super) fn carried(state: &State, conic: &Conic, arc: &Sweep) -> State {
    let [f, g, f_dot, g_dot] = coefficients(conic, arc);
    let (r, v) = (state.position, state.velocity);
    State::new(r * f + v * g, r * f_dot + v * g_dot)
}

/// The state `dt` days later, on any conic. It is not finite if there is none.
///
/// A body that falls straight onto the centre rebounds, as the limit of narrow orbits does.
pub fn propagate(state: &State, dt: f64, gm: f64) -> State {
    let conic = Conic::through(state, gm);
    carried(state, &conic, &conic.arc(dt))
}

/// The state `dt` days later, and its derivatives (rows) by the first state (columns).
pub fn transition(state: &State, dt: f64, gm: f64) -> (State, Matrix6<f64>) {
    let conic = Conic::through(state, gm);
    let arc = conic.arc(dt);
    let (r, v) = (state.position, state.velocity);
    // The gradients of r₀, η and β by position, and by velocity.
    let by_position = Matrix3::from_columns(&[r / conic.r0, v, r * (-2.0 * gm / conic.r0.powi(3))]);
    let by_velocity = Matrix3::from_columns(&[r * 0.0, r, v * -2.0]);
    let (values, slopes) = (coefficients(&conic, &arc), slopes(&conic, &arc));
    let mut matrix = Matrix6::zeros();
    for row in 0..2 {
        let by_scalars = r * slopes[2 * row] + v * slopes[2 * row + 1];
        for (column, gradients) in [by_position, by_velocity].iter().enumerate() {
            let direct = Matrix3::from_diagonal_element(values[2 * row + column]);
            let block = direct + by_scalars * gradients.transpose();
            matrix
                .fixed_view_mut::<3, 3>(3 * row, 3 * column)
                .copy_from(&block);
        }
    }
    (carried(state, &conic, &arc), matrix)
}

/// The derivatives of f, g, ḟ and ġ by r₀, η and β, at a fixed time.
fn slopes(conic: &Conic, arc: &Sweep) -> [RowVector3<f64>; 4] {
    let Conic {
        gm, r0, eta, beta, ..
    } = *conic;
    let (s, r) = (arc.s + arc.skipped, arc.r);
    let c = stumpff(beta * s * s);
    let g: [f64; 6] = std::array::from_fn(|k| c[k] * s.powi(k as i32));
    let by_beta: [f64; 4] = std::array::from_fn(|k| 0.5 * (k as f64 * g[k + 2] - s * g[k + 1]));
    // The time is r₀ G₁ + η G₂ + GM G₃, and the distance is the same sum one order lower.
    let sum = |k: usize| {
        let by_beta = r0 * by_beta[k] + eta * by_beta[k + 1] + gm * by_beta[k + 2];
        RowVector3::new(g[k], g[k + 1], by_beta)
    };
    let d_s = sum(1) / -r;
    let d_r = sum(0) + d_s * arc.eta;
    let d_r0 = Vec3::x().transpose();
    let [d_g1, d_g2, d_g3] =
        [1, 2, 3].map(|k| d_s * g[k - 1] + RowVector3::new(0.0, 0.0, by_beta[k]));
    [
        (d_r0 * (g[2] / r0) - d_g2) * (gm / r0),
        d_g3 * -gm,
        ((d_r0 / r0 + d_r / r) * g[1] - d_g1) * (gm / (r * r0)),
        (d_r * (g[2] / r) - d_g2) * (gm / r),
    ]
}
