use std::sync::atomic::AtomicBool;

use trisight::Vec3;
use trisight::astrometry::{Observation, Unusable};
use trisight::bodies::Body;
use trisight::constants::ARCSEC;
use trisight::fit::{self, Control, Dataset, Remark, Status, determine, determine_many};
use trisight::forces::Model;
use trisight::threads::NEVER;

use crate::{ALMANAC, toy};

fn pluto() -> Vec<Observation<'static>> {
    let place = |body, time| ALMANAC.system.barycentric(body, time).position;
    toy::sightings(200.0, |left, arrived| {
        place(Body::PLUTO, left) - place(Body::EARTH, arrived)
    })
}

#[test]
fn plutos_orbit_is_found_without_a_blunder_and_an_unknown_site() {
    let mut data = Dataset::from(pluto());
    data.optical[9].dec_deg += 0.01;
    data.optical[20].site = "???";
    let outcome = determine(&ALMANAC, &data, &Control::default(), NEVER).unwrap();
    assert_eq!(
        (outcome.status, &outcome.remarks[..]),
        (
            Status::Ok,
            &[Remark::WellDetermined, Remark::OwnMassLeftOut(Body::PLUTO)][..]
        )
    );
    let unused = (0..32).filter(|&row| !outcome.residuals[row].used);
    assert_eq!(Vec::from_iter(unused), [9, 20]);
    assert_eq!(
        outcome.unusable,
        [(20, Unusable::UnknownSite { code: "???".into() })]
    );
    assert!((outcome.residuals[9].offset_arcsec[1] - 36.0).abs() < 1e-3);

    let best = &outcome.solutions[0];
    let miss = best.orbit.state - ALMANAC.system.heliocentric(Body::PLUTO, best.orbit.epoch);
    let covariance = best.covariance.as_ref().unwrap();
    for (name, miss) in covariance.names().iter().zip(miss.to_array()) {
        assert!(miss.abs() < 0.01 * covariance.sigma(name), "{name}");
    }
}

#[test]
fn an_object_without_an_orbit_fails_alone() {
    let objects = [pluto()[..1].to_vec(), pluto()].map(Dataset::from);
    let outcomes = determine_many(&ALMANAC, &objects, &Control::default(), Some(2), NEVER);
    assert_eq!(outcomes[0].remarks, [Remark::TooFew { usable: 1 }]);
    assert_eq!(
        [outcomes[0].status, outcomes[1].status],
        [Status::Failed, Status::Ok]
    );
}

#[test]
fn cancelled_work_gives_no_outcome() {
    assert!(determine(&ALMANAC, &pluto().into(), &Control::default(), &|| true).is_err());
}

#[test]
fn the_released_fit_finds_a_conic() {
    let sighting = |one: &Observation| fit::Sighting {
        time: ALMANAC.earth.leap_seconds.tdb(one.time).days(),
        ra: one.ra_deg.to_radians(),
        dec: one.dec_deg.to_radians(),
        site: Vec3::zeros(),
        sigma: [0.1 * ARCSEC; 2],
        correlation: 0.0,
        sigma_time: Some(0.0),
        crowding: 1.0,
        usable: true,
    };
    let sightings = Vec::from_iter(toy::observed(5.0, Vec3::zeros()).iter().map(sighting));
    let (options, cancel) = (fit::Options::default(), AtomicBool::new(false));
    let found = fit::fit(
        &ALMANAC.system,
        Model::TwoBody,
        &sightings,
        &options,
        &cancel,
    )
    .unwrap();
    let orbit = found.orbits[0].orbit;
    let truth = toy::state(trisight::time::Tdb::from_days(orbit.epoch), Vec3::zeros());
    assert!(found.status == Status::Ok && (orbit.state - truth).position.norm() < 1e-8);
}
