//! The Sun's bending of light. A position is measured against stars whose light is bent too, and
//! further, so only the difference shows.

use crate::Vec3;
use crate::constants::{GM_SUN, LIGHT_SPEED};

/// The Sun's Schwarzschild radius, au.
pub const SCHWARZSCHILD_AU: f64 = 2.0 * GM_SUN / (LIGHT_SPEED * LIGHT_SPEED);

/// The bending of a star's light that comes from `toward` to a heliocentric `observer`, radians. No
/// body's differs from it by more.
pub fn of_a_star(toward: &Vec3, observer: &Vec3) -> f64 {
    let own = observer.norm();
    SCHWARZSCHILD_AU * observer.cross(toward).norm() / (own * (own + observer.dot(toward)))
}

/// The `offset` of a body from that observer, as it is measured among the stars (Klioner, A practical
/// relativistic model for microarcsecond astrometry in space). Both are bent straight away from the Sun.
#[inline]
pub fn among_stars(offset: &Vec3, observer: &Vec3) -> Vec3 {
    let (own, squared, along) = (observer.norm(), offset.norm_squared(), offset.dot(observer));
    let body = own * ((observer + offset).norm() + own) + along;
    let star = own * squared.sqrt() + along;
    let away = observer * squared - offset * along;
    offset + away * (SCHWARZSCHILD_AU * (star - body) / (own * body * star))
}
