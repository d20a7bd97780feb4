//! Outgassing and sunlight: radial, transverse and normal parts A1, A2 and A3, in au/day² at 1 au.

use fearless_simd::prelude::*;

use super::force::{Force, Forces, Node};
use super::law::Law;
use super::parameter::{Parameter, Role};
use crate::constants::GM_SUN;
use crate::nodes::{Lanes, Vectors, lanes};
use crate::{State, Vec3, twobody};

/// A law whose strength is that of DT days before, on the osculating orbit (Yeomans and Chodas, An
/// asymmetric outgassing model for cometary nongravitational accelerations).
#[derive(Debug)]
struct Delayed(Law, Parameter);

impl Law {
    pub(crate) const PARAMETERS: [&str; 3] = ["A1", "A2", "A3"];
    pub(crate) const DELAY: &str = "DT";
    /// These priors are as wide as the most active bodies' values. Ice sublimates on the sunlit side,
    /// so it pushes mostly outwards.
    pub(crate) const OUTGASSING: [Role; 3] = [
        Role::around_zero(1e-6),
        Role::around_zero(1e-7),
        Role::around_zero(1e-7),
    ];
    /// And these as what sunlight does to a boulder or a spent rocket.
    pub(crate) const SUNLIGHT: [Role; 3] = [
        Role::around_zero(1e-8),
        Role::around_zero(1e-10),
        Role::around_zero(1e-9),
    ];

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

    /// `forces`, with their law's strength taken so many `days` earlier. Its parameter is "DT".
    pub fn delayed(forces: &Forces, days: f64, role: Role) -> Forces {
        let Some((law, _)) = Self::declared(forces) else {
            return forces.clone();
        };
        let mut own = Forces::default();
        own = match days == 0.0 && role == Role::Fixed {
            true => own.with(law),
            false => own.with(Delayed(law, Parameter::new(Self::DELAY, days, role))),
        };
        for term in own.parameters_mut().take(3) {
            *term = *forces.parameter(term.name).unwrap_or(term);
        }
        Self::removed(forces).with_all(&own)
    }

    /// `forces` without their law.
    pub(crate) fn removed(forces: &Forces) -> Forces {
        let without = |forces: Forces, law: Self| forces.without(law.name());
        Self::ALL.into_iter().fold(forces.clone(), without)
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
}

/// The accelerations for a unit A1, A2 and A3, where the law has this `strength`.
fn axes(State { position, velocity }: &State, strength: f64) -> [Vec3; 3] {
    let (radial, normal) = (position.normalize(), position.cross(velocity));
    let normal = normal.try_normalize(0.0).unwrap_or_default();
    [radial, normal.cross(&radial), normal].map(|axis| axis * strength)
}

/// The same at all the nodes of a step.
#[inline(always)]
pub(super) fn axes_at_nodes<S: Simd>(
    simd: S,
    law: Law,
    r: Vectors<S>,
    v: Vectors<S>,
) -> [Vectors<S>; 3] {
    let (distance, normal) = (r.norm(), r.cross(v));
    let inverse = Lanes::splat(simd, 1.0) / distance;
    let strength = match law {
        Law::InverseSquare => inverse * inverse,
        _ => lanes(simd, &distance.to_array().map(|r| law.strength(r))),
    };
    let (radial, normal) = (
        r * inverse,
        normal * (strength / (normal.dot(normal) + 1e-300).sqrt()),
    );
    [radial * strength, normal.cross(radial), normal]
}

fn combined(axes: &[Vec3], parameters: &[Parameter]) -> Vec3 {
    let parts = axes.iter().zip(parameters);
    parts.map(|(axis, parameter)| axis * parameter.value).sum()
}

impl Force for Law {
    fn name(&self) -> &'static str {
        self.into()
    }

    /// Sunlight drives an asteroid through A2 alone.
    fn parameters(&self) -> Vec<Parameter> {
        let roles = match self {
            Self::InverseSquare => [Role::Fixed, Self::SUNLIGHT[1], Role::Fixed],
            _ => Self::OUTGASSING,
        };
        let named = Self::PARAMETERS.into_iter().zip(roles);
        Vec::from_iter(named.map(|(name, role)| Parameter::new(name, 0.0, role)))
    }

    fn acceleration(&self, node: &Node, parameters: &[Parameter]) -> Vec3 {
        let strength = self.strength(node.state.position.norm());
        combined(&axes(&node.state, strength), parameters)
    }

    fn partials(&self, node: &Node, _: &[Parameter], out: &mut [Vec3]) {
        let strength = self.strength(node.state.position.norm());
        out.copy_from_slice(&axes(&node.state, strength));
    }

    fn plain_law(&self) -> Option<Law> {
        Some(*self)
    }
}

impl Force for Delayed {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn parameters(&self) -> Vec<Parameter> {
        [self.0.parameters(), vec![self.1]].concat()
    }

    fn acceleration(&self, node: &Node, parameters: &[Parameter]) -> Vec3 {
        let before = twobody::propagate(&node.state, -parameters[3].value, GM_SUN);
        let strength = self.0.strength(before.position.norm());
        combined(&axes(&node.state, strength), parameters)
    }

    fn partials(&self, node: &Node, parameters: &[Parameter], out: &mut [Vec3]) {
        let before = twobody::propagate(&node.state, -parameters[3].value, GM_SUN);
        let r = before.position.norm();
        let axes = axes(&node.state, self.0.strength(r));
        let receding = before.position.dot(&before.velocity) / r;
        out[..3].copy_from_slice(&axes);
        out[3] = combined(&axes, parameters) * (-receding * self.0.steepness(r));
    }
}
