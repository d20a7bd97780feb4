use trisight::bodies::Body;
use trisight::dynamics::{self, Batch, Integrator, Termination};
use trisight::forces::Model;
use trisight::orbit::Orbit;
use trisight::{State, Vec3};

use crate::ALMANAC;
use crate::toy::{self, EPOCH, START};

#[test]
fn pluto_stays_on_the_path_that_jpl_gives_it() {
    let jpl = |time| ALMANAC.system.heliocentric(Body::PLUTO, time);
    let mut integrator = Integrator::new(&ALMANAC.system, Model::Planets).unwrap();
    let mut path = integrator.trajectory(&Orbit::new(EPOCH, jpl(EPOCH)));
    for time in [EPOCH - 3000.0, EPOCH + 3000.0] {
        assert!((path.at(time).unwrap() - jpl(time)).position.norm() < 1e-7);
    }
}

#[test]
fn a_path_that_ends_costs_only_its_own_rows() {
    let earth = ALMANAC.system.heliocentric(Body::EARTH, EPOCH);
    let falling = earth + State::new(Vec3::x() * 1e-3, Vec3::x() * -1e-2);
    let orbits = [falling, START.into()].map(|state| Orbit::new(EPOCH, state));
    let table = Batch::new(&ALMANAC.system).propagate(Model::Planets, &orbits, &[EPOCH + 1.0]);
    let table = table.unwrap();
    let [(0, Termination::Impact { body, time })] = table.ended[..] else {
        panic!("{:?}", table.ended);
    };
    assert!(body == Body::EARTH && (0.09..0.096).contains(&(time - EPOCH)));
    assert!(table.rows[0][0].is_nan());
    let alone = toy::state(EPOCH + 1.0, Vec3::zeros());
    assert!((State::from(table.rows[1]) - alone).position.norm() < 1e-7);
}

#[test]
fn the_released_propagator_follows_a_conic() {
    let orbit = dynamics::Orbit {
        epoch: EPOCH.days(),
        state: START.into(),
        non_gravity: None,
    };
    let later = EPOCH + 200.0;
    let (rows, halts) = dynamics::propagate(
        &ALMANAC.system,
        Model::TwoBody,
        &[orbit],
        &[later.days()],
        None,
    )
    .unwrap();
    assert!(halts.is_empty());
    assert!(
        (State::from(rows[0]) - toy::state(later, Vec3::zeros()))
            .position
            .norm()
            < 1e-11
    );
}
