//! The accelerations of a massless body, at all the nodes of a step at once.

use fearless_simd::prelude::*;

use super::force::{Forces, Node};
use super::non_gravity::axes_at_nodes;
use super::oblateness::{J2_REACH, oblateness};
use super::point_mass::pull;
use super::relativity::{PLANET_SOURCES, Source, relativity};
use crate::bodies::Body;
use crate::constants::GM_SUN;
use crate::earth::mean_pole;
use crate::nodes::{Lanes, NODES, Stored, Vectors, at_node, set_node};
use crate::time::Tdb;
use crate::{State, Vec3};

/// The forces during one step.
pub struct Field<'a> {
    /// The bodies' positions at the nodes, the Sun first.
    pub bodies: &'a [Stored],
    /// The body that is being propagated, if it is one of them.
    pub itself: Option<Body>,
    pub forces: &'a Forces,
    pub sun_velocity: Vec3,
    /// The Sun among the planets, if relativity is to take them in.
    pub fine: Option<Source>,
    /// When the step starts, and the days from then to each node.
    pub start: Tdb,
    pub offsets: [f64; NODES],
}

/// Every force but the Sun's Newtonian one.
pub struct Perturbation<S: Simd> {
    pub acceleration: Vectors<S>,
    /// The largest ΣGM/d³ over the nodes: how fast the acceleration changes with position.
    pub stiffness: f64,
    /// The least distance from any of the perturbing bodies.
    pub nearest: f64,
}

/// The derivatives of the acceleration with position: a symmetric matrix, by rows.
pub struct Gradient<S: Simd>(pub [Vectors<S>; 3]);

impl Field<'_> {
    /// From `position` to the body.
    #[inline(always)]
    pub fn towards<S: Simd>(&self, simd: S, body: Body, position: Vectors<S>) -> Vectors<S> {
        Vectors::load(simd, &self.bodies[body.0]) - position
    }

    /// The Sun's Newtonian pull, added to `others`.
    #[inline(always)]
    pub fn with_sun<S: Simd>(
        &self,
        simd: S,
        position: Vectors<S>,
        others: Vectors<S>,
    ) -> Vectors<S> {
        let d = self.towards(simd, Body::SUN, position);
        d.mul_add(pull(simd, GM_SUN, d.dot(d)), others)
    }

    #[inline(always)]
    pub fn perturbation<S: Simd>(
        &self,
        simd: S,
        position: Vectors<S>,
        velocity: Vectors<S>,
    ) -> Perturbation<S> {
        let mut acceleration = Vectors::splat(simd, &Vec3::zeros());
        let (mut stiffness, mut nearest) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, f64::MAX));
        let mut potential = stiffness;
        for body in (1..self.bodies.len()).map(Body) {
            if Some(body) != self.itself {
                let d = self.towards(simd, body, position);
                let squared = d.dot(d);
                let pull = pull(simd, body.gm(), squared);
                acceleration = d.mul_add(pull, acceleration);
                stiffness += pull;
                potential = pull.mul_add(squared, potential);
                nearest = nearest.min(squared);
            }
        }
        let nearest = nearest.reduce_min().sqrt();
        let (r, v) = self.heliocentric(simd, position, velocity);
        if let Some(sun) = &self.fine {
            let d = self.towards(simd, Body::SUN, position);
            potential += Lanes::splat(simd, GM_SUN) / d.norm();
            acceleration = acceleration + sun.relativity(simd, d, velocity, potential);
        } else if self.bodies.len() > 1 {
            acceleration = acceleration + relativity(simd, r, v);
        }
        if nearest < J2_REACH {
            let d = self.towards(simd, Body::EARTH, position);
            acceleration = acceleration + oblateness(simd, d, &mean_pole(self.start), nearest);
        }
        if let Some((law, terms)) = self.forces.lone_law() {
            for (axis, term) in axes_at_nodes(simd, law, r, v).into_iter().zip(terms) {
                acceleration = axis.mul_add(Lanes::splat(simd, term.value), acceleration);
            }
        } else if !self.forces.is_empty() {
            acceleration = acceleration + Vectors::load(simd, &self.push(&r.store(), &v.store()));
        }
        Perturbation {
            acceleration,
            stiffness: stiffness.reduce_max(),
            nearest,
        }
    }

    /// The planets' own relativity, if the model has it. It is so faint that a rough path will do.
    #[inline(always)]
    pub fn faint<S: Simd>(
        &self,
        simd: S,
        position: Vectors<S>,
        velocity: Vectors<S>,
    ) -> Option<Vectors<S>> {
        self.fine.as_ref()?;
        let sun = self.towards(simd, Body::SUN, position);
        let potential = Lanes::splat(simd, GM_SUN) / sun.norm();
        let mut sum = Vectors::splat(simd, &Vec3::zeros());
        for body in PLANET_SOURCES {
            let source = Source::new(body, [Body::SUN], self.bodies, &self.offsets);
            let d = self.towards(simd, body, position);
            sum = sum + source.relativity(simd, d, velocity, potential);
        }
        Some(sum)
    }

    #[inline(always)]
    pub fn heliocentric<S: Simd>(
        &self,
        simd: S,
        position: Vectors<S>,
        velocity: Vectors<S>,
    ) -> (Vectors<S>, Vectors<S>) {
        let sun = Vectors::load(simd, &self.bodies[Body::SUN.0]);
        let sun_velocity = Vectors::splat(simd, &self.sun_velocity);
        (position - sun, velocity - sun_velocity)
    }

    /// The acceleration by the forces beyond gravity, from heliocentric states.
    #[inline(never)]
    fn push(&self, r: &Stored, v: &Stored) -> Stored {
        let mut push = Stored::default();
        for node in self.nodes(r, v) {
            set_node(&mut push, node.index, &self.forces.acceleration(&node));
        }
        push
    }

    /// Its derivatives with each parameter that is varied.
    #[inline(always)]
    pub fn pushes<S: Simd>(&self, simd: S, r: Vectors<S>, v: Vectors<S>) -> Vec<Stored> {
        let Some((law, terms)) = self.forces.lone_law() else {
            return self.pushes_by_node(&r.store(), &v.store());
        };
        let mut pushes = Vec::with_capacity(terms.len());
        for (axis, term) in axes_at_nodes(simd, law, r, v).into_iter().zip(terms) {
            if term.is_varied() {
                pushes.push(axis.store());
            }
        }
        pushes
    }

    #[inline(never)]
    fn pushes_by_node(&self, r: &Stored, v: &Stored) -> Vec<Stored> {
        let mut partials = vec![Vec3::zeros(); self.forces.parameters().count()];
        let mut pushes = vec![Stored::default(); self.forces.varied().count()];
        for node in self.nodes(r, v) {
            self.forces.partials(&node, &mut partials);
            let named = self.forces.parameters().zip(&partials);
            let varied = named.filter(|(parameter, _)| parameter.is_varied());
            for (push, (_, partial)) in pushes.iter_mut().zip(varied) {
                set_node(push, node.index, partial);
            }
        }
        pushes
    }

    fn nodes(&self, r: &Stored, v: &Stored) -> impl Iterator<Item = Node<'_>> {
        (0..NODES).map(|index| Node {
            time: self.start + self.offsets[index],
            state: State::new(at_node(r, index), at_node(v, index)),
            bodies: self.bodies,
            index,
        })
    }

    /// The point masses' gradient and its largest ΣGM/d³. The other forces' are left out: they
    /// would change a partial derivative by a thousandth at the Earth's surface, and less elsewhere.
    #[inline(always)]
    pub fn gradient<S: Simd>(&self, simd: S, position: Vectors<S>) -> (Gradient<S>, f64) {
        let mut rows = [Vectors::splat(simd, &Vec3::zeros()); 3];
        let mut total = Lanes::splat(simd, 0.0);
        for body in (0..self.bodies.len()).map(Body) {
            if Some(body) != self.itself {
                let d = self.towards(simd, body, position);
                let inverse = Lanes::splat(simd, 1.0) / d.dot(d);
                let pull = inverse * inverse.sqrt() * body.gm();
                let scaled = d * (pull * inverse * 3.0);
                for (row, component) in rows.iter_mut().zip(d.0) {
                    *row = scaled.mul_add(component, *row);
                }
                total += pull;
            }
        }
        for (axis, row) in rows.iter_mut().enumerate() {
            row.0[axis] -= total;
        }
        (Gradient(rows), total.reduce_max())
    }
}

impl<S: Simd> Gradient<S> {
    #[inline(always)]
    pub fn times(&self, offset: Vectors<S>) -> Vectors<S> {
        let [x, y, z] = self.0;
        Vectors([x.dot(offset), y.dot(offset), z.dot(offset)])
    }
}
