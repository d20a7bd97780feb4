//! A force, a measurement and a constraint that the crate has never heard of.

use std::sync::Arc;

use nalgebra::Vector1;
use trisight::bodies::Body;
use trisight::constants::LIGHT_SPEED;
use trisight::dynamics::{Termination, Trajectory};
use trisight::fit::{Control, Dataset, NonGravityRule, Outcome, Status, determine};
use trisight::forces::{Force, Forces, Model, Node, Parameter, Role};
use trisight::least_squares::Rows;
use trisight::measure::{Measurement, Ray};
use trisight::orbit::Estimate;
use trisight::threads::NEVER;
use trisight::time::Tdb;
use trisight::{State, Vec3};

use crate::ALMANAC;
use crate::toy::{self, EPOCH, START};

const FREE: Role = Role::Solved {
    mean: 0.0,
    sigma: f64::INFINITY,
};

/// A steady push, of these values and roles, and a drag that is sought but is not there.
#[derive(Debug)]
struct Thrust(Vec3, [Role; 4]);

impl Force for Thrust {
    fn name(&self) -> &'static str {
        "thrust"
    }

    fn parameters(&self) -> Vec<Parameter> {
        let (names, values) = (["Tx", "Ty", "Tz", "drag"], self.0.push(0.0));
        Vec::from_iter((0..4).map(|k| Parameter::new(names[k], values[k], self.1[k])))
    }

    fn acceleration(&self, node: &Node, parameters: &[Parameter]) -> Vec3 {
        Vec3::from_fn(|k, _| parameters[k].value) - node.state.velocity * parameters[3].value
    }
}

/// The length of the light's way to the geocentre.
struct Range {
    time: Tdb,
    au: f64,
    sigma_au: f64,
}

impl Measurement for Range {
    fn time(&self) -> Tdb {
        self.time
    }

    fn freedom(&self) -> usize {
        1
    }

    fn compare(&self, path: &mut Trajectory, rows: &mut Rows) -> Result<(), Termination> {
        let earth = path.integrator().body(Body::EARTH, self.time).position;
        let ray = Ray::arriving(path, self.time, &earth)?;
        let miss = (self.au - ray.offset.norm()) / self.sigma_au;
        let slopes = ray.offset.normalize().transpose() / self.sigma_au;
        rows.push(Vector1::new(miss), ray.partials(slopes), 1.0);
        Ok(())
    }
}

fn control(forces: Forces) -> Control {
    let mut control = Control::default();
    (control.model, control.epoch, control.forces) = (Model::TwoBody, Some(EPOCH), forces);
    control.non_gravity = NonGravityRule::Off;
    control
}

fn fitted(data: &Dataset, control: &Control) -> (Estimate, Outcome) {
    let outcome = determine(&ALMANAC, data, control, NEVER).unwrap();
    assert_eq!(outcome.status, Status::Ok, "{}", outcome.message());
    (outcome.solutions[0].clone(), outcome)
}

fn thrust(push: Vec3, roles: [Role; 4]) -> Control {
    control(Forces::default().with(Thrust(push, roles)))
}

fn sigma(estimate: &Estimate, name: &str) -> f64 {
    estimate.covariance.as_ref().unwrap().sigma(name)
}

#[test]
fn ten_unknowns_are_solved_for() {
    let push = Vec3::new(3e-9, -2e-9, 1e-9);
    let data = toy::observed(60.0, push).into();
    for role in [
        FREE,
        Role::Solved {
            mean: 0.0,
            sigma: 1e-5,
        },
    ] {
        let (found, _) = fitted(&data, &thrust(Vec3::zeros(), [role; 4]));
        assert_eq!(found.covariance.as_ref().unwrap().names().len(), 10);
        for (one, truth) in found.orbit.forces.parameters().zip(&push.push(0.0)) {
            assert!(
                (one.value - truth).abs() < 0.01 * sigma(&found, one.name),
                "{one:?}"
            );
        }
        assert!(sigma(&found, "Tx") < 0.1 * push.x);
    }
}

/// The variance that it adds is the square of what an error of one sigma in it would do.
#[test]
fn a_considered_parameter_keeps_its_value_and_widens_the_errors() {
    let (data, size) = (toy::observed(20.0, Vec3::zeros()).into(), 2e-10);
    let mut roles = [Role::Fixed; 4];
    let [plain, wrong] = [0.0, size].map(|x| fitted(&data, &thrust(Vec3::x() * x, roles)).0);
    roles[0] = Role::Considered { sigma: size };
    let (considered, _) = fitted(&data, &thrust(Vec3::zeros(), roles));
    assert!(considered.orbit.forces.parameter("Tx").unwrap().value.abs() < 1e-6 * size);
    assert!((sigma(&considered, "Tx") / size - 1.0).abs() < 1e-6);
    let shift = (wrong.orbit.state - plain.orbit.state).position.x;
    let added = sigma(&considered, "x").powi(2) - sigma(&plain, "x").powi(2);
    assert!((added / (shift * shift) - 1.0).abs() < 0.01);
}

#[test]
fn ranges_tighten_an_orbit_and_a_wrong_one_is_rejected() {
    let (mut data, control) = (
        Dataset::from(toy::observed(2.0, Vec3::zeros())),
        control(Forces::default()),
    );
    let (optical, _) = fitted(&data, &control);
    for k in 0..7 {
        let time = EPOCH + f64::from(3 * k - 10);
        let earth = ALMANAC.system.heliocentric(Body::EARTH, time).position;
        let place = |au: f64| toy::state(time - au / LIGHT_SPEED, Vec3::zeros()).position;
        let au = (0..4).fold(0.0, |au, _| (place(au) - earth).norm());
        let (au, sigma_au) = (au + 4e-7 * f64::from(k == 2), 1e-8);
        data.other.push(Arc::new(Range { time, au, sigma_au }));
    }
    let (found, outcome) = fitted(&data, &control);
    let used = Vec::from_iter(outcome.misfits.iter().map(|one| one.used));
    assert_eq!(used, [true, true, false, true, true, true, true]);
    assert!((outcome.misfits[2].in_sigmas[0] - 40.0).abs() < 0.01);
    assert!(outcome.residuals.iter().all(|one| one.used));
    assert!(sigma(&found, "y") < 0.02 * sigma(&optical, "y"));
    assert!((found.orbit.state - START.into()).position.norm() < 1e-9);
}

/// One more Gaussian datum, of the same weight as all the rest, moves the mean halfway to it.
#[test]
fn a_constraint_is_one_more_row() {
    let (data, mut control) = (
        toy::observed(2.0, Vec3::zeros()).into(),
        control(Forces::default()),
    );
    let width = sigma(&fitted(&data, &control).0, "y");
    let wanted = move |state: &State| (state.position.y - START[1] - 2.0 * width) / width;
    control.constraints.push(Arc::new(wanted));
    let (found, _) = fitted(&data, &control);
    assert!(((found.orbit.state.position.y - START[1]) / width - 1.0).abs() < 0.01);
    assert!((sigma(&found, "y") / width - 0.5_f64.sqrt()).abs() < 0.01);
}
