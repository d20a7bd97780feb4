//! Position and velocity.

use std::array::from_fn;

/// A Cartesian vector.
pub type Vec3 = nalgebra::Vector3<f64>;

/// A position in au and a velocity in au/day.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    pub position: Vec3,
    pub velocity: Vec3,
}

impl State {
    /// The state from its two vectors.
    pub fn new(position: Vec3, velocity: Vec3) -> Self {
        Self { position, velocity }
    }

    /// `x y z vx vy vz`.
    pub fn to_array(&self) -> [f64; 6] {
        let (r, v) = (self.position, self.velocity);
        [r.x, r.y, r.z, v.x, v.y, v.z]
    }

    /// The derivatives of `f` with each of the six numbers, by central differences. The position or
    /// the velocity is moved by the share `nudge` of its size.
    pub(crate) fn slopes<const N: usize>(
        &self,
        nudge: f64,
        f: impl Fn(Self) -> [f64; N],
    ) -> [[f64; N]; 6] {
        from_fn(|k| {
            let size = nudge * [self.position, self.velocity][k / 3].norm();
            let change = Self::from(from_fn(|j| size * f64::from(j == k)));
            let (more, less) = (f(*self + change), f(*self - change));
            from_fn(|i| (more[i] - less[i]) / (2.0 * size))
        })
    }

    /// Whether all six numbers are finite.
    pub fn is_finite(&self) -> bool {
        self.to_array().iter().all(|x| x.is_finite())
    }
}

impl From<[f64; 6]> for State {
    fn from([x, y, z, vx, vy, vz]: [f64; 6]) -> Self {
        Self::new(Vec3::new(x, y, z), Vec3::new(vx, vy, vz))
    }
}

impl std::ops::Add for State {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let position = self.position + other.position;
        Self::new(position, self.velocity + other.velocity)
    }
}

impl std::ops::Sub for State {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        let position = self.position - other.position;
        Self::new(position, self.velocity - other.velocity)
    }
}
