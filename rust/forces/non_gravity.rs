//! Outgassing and sunlight: radial, transverse and normal parts A1, A2 and A3, in au/day² at 1 au.

use super::force::{Force, Forces, Node};
use super::parameter::{Parameter, Role};
use crate::{State, Vec3};

/// These priors are as wide as the most active bodies' values. Ice sublimates on the sunlit side, so
/// it pushes mostly outwards.
const OUTGASSING: [Role; 3] = [around_zero(1e-6), around_zero(1e-7), around_zero(1e-7)];

const fn around_zero(sigma: f64) -> Role {
    Role::Solved { mean: 0.0, sigma }
}

/// How a non-gravitational acceleration falls off from its value at 1 au.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Law {
    /// Sublimating water ice (Marsden, Sekanina and Yeomans, Comets and nongravitational forces V).
    Marsden,
    /// Sunlight and its re-emission, and ices more volatile than water.
    InverseSquare,
}

impl Law {
    pub(crate) const ALL: [Self; 2] = [Self::Marsden, Self::InverseSquare];
    /// Beyond this distance from the Sun, water ice hardly sublimates.
    pub(crate) const FROST_AU: f64 = 2.808;
    pub(crate) const PARAMETERS: [&str; 3] = ["A1", "A2", "A3"];

    /// This force alone, with these values of A1, A2 and A3.
    pub fn with_values(self, values: [f64; 3]) -> Forces {
        let mut forces = Forces::default().with(self);
        for (parameter, value) in forces.parameters_mut().zip(values) {
            parameter.value = value;
        }
        forces
    }

    /// This force alone, with these roles for A1, A2 and A3.
    pub(crate) fn with_roles(self, roles: [Role; 3]) -> Forces {
        let mut forces = Forces::default().with(self);
        for (parameter, role) in forces.parameters_mut().zip(roles) {
            parameter.role = role;
        }
        forces
    }

    /// This force alone as outgassing, with all three terms solved for.
    pub(crate) fn outgassing(self) -> Forces {
        self.with_roles(OUTGASSING)
    }

    /// The law among `forces`, with its A1, A2 and A3, unless it is only considered.
    pub fn among(forces: &Forces) -> Option<(Self, [f64; 3])> {
        let (law, values) = Self::declared(forces)?;
        let considered = |role| matches!(role, Role::Considered { sigma } if sigma != 0.0);
        (values != [0.0; 3] || !considered(forces.parameter("A2")?.role)).then_some((law, values))
    }

    /// The same, even if it is only considered: if it is 0, and is there for its errors.
    pub(crate) fn declared(forces: &Forces) -> Option<(Self, [f64; 3])> {
        let law = Self::ALL.into_iter().find(|law| forces.has(law.name()))?;
        let [a1, a2, a3] = Self::PARAMETERS.map(|name| forces.parameter(name));
        Some((law, [a1?.value, a2?.value, a3?.value]))
    }

    fn strength(self, r: f64) -> f64 {
        match self {
            Self::Marsden => {
                let x = r / Self::FROST_AU;
                0.111_262_042_6 * x.powf(-2.15) * (1.0 + x.powf(5.093)).powf(-4.6142)
            }
            Self::InverseSquare => 1.0 / (r * r),
        }
    }

    /// The accelerations for a unit A1, A2 and A3.
    fn axes(self, State { position, velocity }: &State) -> [Vec3; 3] {
        let (radial, strength) = (position.normalize(), self.strength(position.norm()));
        let normal = position.cross(velocity).try_normalize(0.0);
        let normal = normal.unwrap_or_default();
        [radial, normal.cross(&radial), normal].map(|axis| axis * strength)
    }
}

impl Force for Law {
    fn name(&self) -> &'static str {
        self.into()
    }

    /// Sunlight drives an asteroid through A2 alone.
    fn parameters(&self) -> Vec<Parameter> {
        let roles = match self {
            Self::Marsden => OUTGASSING,
            Self::InverseSquare => [Role::Fixed, around_zero(1e-10), Role::Fixed],
        };
        let named = Self::PARAMETERS.into_iter().zip(roles);
        Vec::from_iter(named.map(|(name, role)| Parameter::new(name, 0.0, role)))
    }

    fn acceleration(&self, node: &Node, parameters: &[Parameter]) -> Vec3 {
        let parts = self.axes(&node.state).into_iter().zip(parameters);
        parts.map(|(axis, parameter)| axis * parameter.value).sum()
    }

    fn partials(&self, node: &Node, _: &[Parameter], out: &mut [Vec3]) {
        out.copy_from_slice(&self.axes(&node.state));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marsdens_law_is_normalised_at_one_au() {
        assert!((Law::Marsden.strength(1.0) - 1.000_000_002).abs() < 1e-9);
    }
}
