//! An orbit among chosen planets: the planetary equations, integrated by collocation.

use std::array::from_fn;

use super::equinoctial::{Change, Conic};
use super::outwards;
use crate::bodies::{Body, MAJOR_BODIES, SolarSystem};
use crate::constants::GM_SUN;
use crate::motion::{COLLOCATION, Termination};
use crate::nodes::{NODES, Stored, at_node};
use crate::simd::vectorised;
use crate::threads::Cancel;
use crate::time::Tdb;
use crate::{State, Vec3};

/// The most that the two last terms of a step's Legendre series may change an element.
const TOLERANCE: f64 = 1e-10;
/// The iteration has settled when it changes the elements by this.
const SETTLED: f64 = 1e-14;
const MOST_ROUNDS: usize = 24;
const MOST_STEPS: usize = 20_000_000;
const FIRST_DAYS: f64 = 1.0;
/// A step that must be shorter than this has met a body, or a singularity.
const LEAST_DAYS: f64 = 1e-8;

/// A body about the Sun, and those that disturb it.
pub struct Evolution<'a> {
    system: &'a SolarSystem,
    bodies: Vec<Body>,
    /// The Sun's GM, with that of the moving body.
    gm: f64,
    epoch: Tdb,
    start: State,
}

/// A body at the nodes of a step, from the Sun.
type Track = (Body, [Vec3; NODES]);

struct Step {
    conic: Conic,
    days: f64,
    rates: [Change; NODES],
    /// As a share of what is allowed.
    error: f64,
    /// The body within which a node lies.
    inside: Option<Body>,
}

impl Step {
    fn change(&self, weights: impl Fn(usize) -> f64) -> Change {
        let terms = (0..NODES).map(|node| self.rates[node] * weights(node));
        terms.sum::<Change>() * self.days
    }

    fn state_after(&self, days: f64) -> State {
        let (weights, _) = COLLOCATION.weights(days / self.days);
        let change = self.change(|node| weights[node]);
        let place = self.conic.place(&self.conic.undisturbed(days), &change);
        place.state()
    }
}

impl<'a> Evolution<'a> {
    /// What rests within a planet is that planet, with its satellites.
    pub fn new(system: &'a SolarSystem, bodies: &[Body], epoch: Tdb, start: State) -> Self {
        let holds = |&body: &Body| {
            let offset = system.heliocentric(body, epoch) - start;
            offset.position.norm() < body.radius()
                && offset.velocity.norm_squared() < 0.01 * body.gm() / body.radius()
        };
        let (own, start) = match Body::planets().chain([Body::PLUTO]).find(holds) {
            Some(Body::EARTH) => {
                let centre = system.earth_moon(epoch.days()) - system.barycentric(Body::SUN, epoch);
                (vec![Body::EARTH, Body::MOON], centre)
            }
            planet => (Vec::from_iter(planet), start),
        };
        Self {
            system,
            bodies: Vec::from_iter(bodies.iter().copied().filter(|body| !own.contains(body))),
            gm: GM_SUN + own.iter().map(|body| body.gm()).sum::<f64>(),
            epoch,
            start,
        }
    }

    /// Sets `rows` to the states at `times`, as far as the path goes, and says why it ended early.
    pub fn follow(
        &self,
        times: &[Tdb],
        rows: &mut [[f64; 6]],
        cancel: Cancel,
    ) -> Option<Termination> {
        let Self { epoch, start, .. } = *self;
        let days = Vec::from_iter(times.iter().map(|time| time.days() - epoch.days()));
        for (row, _) in rows.iter_mut().zip(&days).filter(|pair| *pair.1 == 0.0) {
            *row = start.to_array();
        }
        let mut march = |mut waiting: &[usize]| {
            let last = days[*waiting.last()?];
            let (mut state, mut gone, mut length) = (start, 0.0, FIRST_DAYS.copysign(last));
            for _ in (0..MOST_STEPS).take_while(|count| count % 1024 > 0 || !cancel()) {
                let end = f64::abs(gone + length).min(last.abs()).copysign(last);
                let step = self.step(epoch + gone, &state, end - gone);
                let factor = (0.85 * step.error.powf(-1.0 / 7.0)).clamp(0.2, 2.0);
                length = step.days * if step.inside.is_some() { 0.5 } else { factor };
                if step.error <= 1.0 && step.inside.is_none() {
                    let reached = waiting.partition_point(|&k| days[k].abs() <= end.abs());
                    for &k in &waiting[..reached] {
                        rows[k] = step.state_after(days[k] - gone).to_array();
                    }
                    (state, gone, waiting) =
                        (step.state_after(step.days), end, &waiting[reached..]);
                    waiting.first()?;
                } else if length.abs() < LEAST_DAYS {
                    let time = epoch + gone;
                    let impact = step.inside.map(|body| Termination::Impact { body, time });
                    return impact.or(Some(Termination::Stalled));
                }
            }
            Some(Termination::Stalled)
        };
        let [later, earlier] = outwards(&days).map(|places| march(&places));
        later.or(earlier)
    }

    fn tracks(&self, time: Tdb, offsets: &[f64; NODES]) -> Vec<Track> {
        let mut all = [Stored::default(); MAJOR_BODIES];
        vectorised!(simd => self.system.positions(simd, time.days(), offsets, &mut all));
        let at = |body: Body, node| at_node(&all[body.0], node);
        let track = |&body: &Body| (body, from_fn(|node| at(body, node) - at(Body::SUN, node)));
        self.bodies.iter().map(track).collect()
    }

    fn step(&self, time: Tdb, start: &State, days: f64) -> Step {
        let (offsets, conic) = (
            COLLOCATION.nodes.map(|s| s * days),
            Conic::through(start, self.gm),
        );
        let (tracks, undisturbed) = (
            self.tracks(time, &offsets),
            offsets.map(|d| conic.undisturbed(d)),
        );
        // The gradient of R = Σ gm (1/Δ − r·r′/r′³) is the pull on the body less that on the Sun.
        let pull = |node: usize, on: &Vec3| -> Vec3 {
            let each = tracks.iter().map(|(body, track)| {
                let (offset, squared) = (track[node] - on, (track[node] - on).norm_squared());
                offset * (body.gm() / (squared * squared.sqrt()))
            });
            each.sum()
        };
        let on_sun: [Vec3; NODES] = from_fn(|node| pull(node, &Vec3::zeros()));
        let mut step = Step {
            conic,
            days,
            rates: Default::default(),
            error: f64::INFINITY,
            inside: None,
        };
        let mut path = [Vec3::zeros(); NODES];
        for _ in 0..MOST_ROUNDS {
            let mut moved = 0.0;
            for node in 0..NODES {
                let change = step.change(|other| COLLOCATION.nodes_once[other][node]);
                let place = step.conic.place(&undisturbed[node], &change);
                path[node] = place.position();
                let acceleration = pull(node, &path[node]) - on_sun[node];
                let rates = step.conic.rates(&undisturbed[node], &place, &acceleration);
                moved += (rates - step.rates[node]).norm_squared();
                step.rates[node] = rates;
            }
            if days.abs() * f64::sqrt(moved) <= SETTLED * NODES as f64 {
                let term = |degree: usize| step.change(|node| COLLOCATION.legendre[degree][node]);
                step.error = (term(NODES - 2).amax() + term(NODES - 1).amax()) / TOLERANCE;
                break;
            }
        }
        // No encounter may fall between the nodes: a step is no longer than the way to any body.
        for (body, track) in tracks.iter().chain([&(Body::SUN, Default::default())]) {
            let offsets: [Vec3; NODES] = from_fn(|node| path[node] - track[node]);
            let nearest = offsets
                .iter()
                .map(Vec3::norm_squared)
                .fold(f64::MAX, f64::min);
            let stride = (offsets[NODES - 1] - offsets[0]).norm_squared() / nearest;
            step.error = step.error.max(stride.powi(3));
            step.inside = step
                .inside
                .or((nearest < body.radius().powi(2)).then_some(*body));
        }
        step
    }
}
