//! The working of the orbit methods.

use std::array::from_fn;

use pyo3::prelude::*;

use super::rowwise::{Named, each_row, rowwise, split};
use crate::bindings::columns::{Columns, named};
use crate::classical::approximations::{Approximation, Course, Failure, Method};
use crate::classical::integrals::Integrals;
use crate::classical::ratios::{Formula, Intervals};
use crate::classical::sightings::{Sightings, angles, offset};
use crate::lagrange::Equations;
use crate::threads::Threads;
use crate::triplet::Triplet;
use crate::{Error, Vec3};

const FORMULAS: [(&str, Formula); 5] = [
    ("lagrange", Formula::Lagrange),
    ("imnadze-first", Formula::FirstIncrements),
    ("imnadze", Formula::Increments),
    ("gibbs", Formula::Gibbs),
    ("exact", Formula::Sectors),
];

const SIGHTINGS: &str = "times[3] directions[3,3] observers[3,3]";
/// The fields of `trisight.imnadze.Integrals`, with their angles in radians.
const INTEGRALS: &str = "distances_au[3] times[3] positions_au[3,3] c4_rad i_rad lambda_rad[3] \
    phi_rad[3] c2 c1 p_au e c5_rad a_au true_anomaly_rad[3] eccentric_anomaly_rad[3] \
    mean_anomaly_rad[3] n_rad_per_day n_check_rad_per_day tp represented_au[3,3] ra_rad[3] dec_rad[3] \
    residual_ra_rad[3] residual_dec_rad[3] ecliptic_i_rad ecliptic_node_rad ecliptic_peri_rad \
    state[6]";
const APPROXIMATION: &str =
    "tau time_ratios[2] ratios[2] equations[4] f[3] distances[3] positions[3,3]";

fn three_vectors(nine: &[f64]) -> [Vec3; 3] {
    from_fn(|i| Vec3::from_column_slice(&nine[3 * i..3 * i + 3]))
}

fn nine_numbers(vectors: &[Vec3; 3]) -> [f64; 9] {
    from_fn(|i| vectors[i / 3][i % 3])
}

fn triplet(row: &[f64]) -> Triplet {
    Triplet {
        times: from_fn(|i| row[i]),
        directions: three_vectors(&row[3..]).map(|line| line.normalize()),
        observers: three_vectors(&row[12..]),
    }
}

fn joined<const N: usize>(parts: &[&[f64]]) -> [f64; N] {
    let mut numbers = parts.iter().copied().flatten();
    from_fn(|_| numbers.next().copied().unwrap_or(f64::NAN))
}

fn coefficients(e: &Equations) -> [f64; 4] {
    [e.p, e.q, e.r, e.cos_psi]
}

/// The column that `work` gives for each row's three times and three positions.
fn of_places<'py, const N: usize>(
    input: &Columns<'py>,
    gives: &str,
    gm: f64,
    threads: Threads,
    work: impl Fn(&Intervals, &[Vec3; 3]) -> [f64; N] + Sync,
) -> Named<'py> {
    let layout = format!("times[3] positions[3,3] -> {gives}");
    rowwise(input, &layout, threads, |row: &[f64; 12]| {
        let intervals = Intervals::new([row[1] - row[0], row[2] - row[1]], gm);
        work(&intervals, &three_vectors(&row[3..]))
    })
}

#[pyfunction]
fn triangle_ratios<'py>(
    input: Columns<'py>,
    formula: &str,
    gm: f64,
    threads: Threads,
) -> Named<'py> {
    let formula = named("formula", FORMULAS, formula)?;
    of_places(&input, "ratios[2]", gm, threads, |intervals, positions| {
        intervals.ratios(formula, positions)
    })
}

#[pyfunction]
fn sector_ratios(input: Columns<'_>, gm: f64, threads: Threads) -> Named<'_> {
    of_places(&input, "eta[3]", gm, threads, Intervals::sector_ratios)
}

#[pyfunction]
fn gibbs_error(input: Columns<'_>, gm: f64, threads: Threads) -> Named<'_> {
    of_places(&input, "error[2]", gm, threads, |intervals, positions| {
        intervals.gibbs_error(positions.map(|r| r.norm()))
    })
}

#[pyfunction]
fn gibbs_coefficients(input: Columns<'_>, gm: f64, threads: Threads) -> Named<'_> {
    rowwise(&input, "times[3] -> B1 B B2", threads, |&[t1, t, t2]| {
        Intervals::new([t - t1, t2 - t], gm).gibbs_coefficients()
    })
}

#[pyfunction]
fn places(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let layout = format!("{SIGHTINGS} ratios[2] -> f[3] distances[3] positions[3,3]");
    rowwise::<23, 15>(&input, &layout, threads, |row| {
        let places = Sightings::new(&triplet(row), 0.0, 0.0).places([row[21], row[22]]);
        let positions = nine_numbers(&places.positions);
        joined(&[places.f.as_slice(), &places.distances, &positions])
    })
}

/// The approximation after the `distances`, unless it is the `first`.
#[pyfunction]
fn second_route(
    input: Columns<'_>,
    first: bool,
    gm: f64,
    light_time: f64,
    threads: Threads,
) -> Named<'_> {
    let layout = format!("{SIGHTINGS} distances[3] -> m h P Q ratios[2] distances[3]");
    rowwise::<24, 9>(&input, &layout, threads, |row| {
        let before = (!first).then(|| from_fn(|i| row[21 + i]));
        let it = Sightings::new(&triplet(row), gm, light_time).second_route(before);
        joined(&[
            &[it.m, it.h, it.p, it.q],
            &it.places.ratios,
            &it.places.distances,
        ])
    })
}

#[pyfunction]
fn integrals(
    input: Columns<'_>,
    gm: f64,
    light_time: f64,
    obliquity: f64,
    threads: Threads,
) -> Named<'_> {
    let layout = format!("{SIGHTINGS} distances[3] -> {INTEGRALS}");
    rowwise::<24, 71>(&input, &layout, threads, |row| {
        let (triplet, distances) = (triplet(row), from_fn(|i| row[21 + i]));
        let sightings = Sightings::new(&triplet, gm, light_time);
        let (times, positions) = (sightings.emitted(&distances), triplet.positions(&distances));
        let it = Integrals::new(&positions, sightings.steps(&distances), gm);
        let states = it.represented();
        let seen = [0, 1, 2].map(|i| angles(&(states[i].position - triplet.observers[i])));
        let residuals = [0, 1, 2].map(|i| offset(angles(&triplet.directions[i]), seen[i]));
        joined(&[
            &distances,
            &times,
            &nine_numbers(&positions),
            &[it.c4, it.i],
            &it.longitudes,
            &it.arguments,
            &[it.c2, it.c1, it.p(), it.e, it.c5, it.a()],
            &it.true_anomalies(),
            &it.eccentric_anomalies(),
            &it.mean_anomalies(),
            &[it.mean_motion(), it.mean_motion_from_a()],
            &[times[0] - it.times_from_perihelion()[0]],
            &nine_numbers(&states.map(|state| state.position)),
            &seen.map(|angles| angles[0]),
            &seen.map(|angles| angles[1]),
            &residuals.map(|angles| angles[0]),
            &residuals.map(|angles| angles[1]),
            &it.on_ecliptic(obliquity),
            &states[1].to_array(),
        ])
    })
}

/// The `ending` of a root's course, and each of its approximations.
fn course<'py>(py: Python<'py>, course: &Course) -> Named<'py> {
    let ending = match course.orbit {
        Ok(_) => "settled",
        Err(Failure::Lost) => "lost",
        Err(Failure::Unsettled) => "unsettled",
        Err(Failure::Unphysical) => "unphysical",
        Err(Failure::Inaccurate) => "inaccurate",
        Err(Failure::Repeated) => "repeated",
    };
    let numbers = |at: &Approximation| {
        joined::<24>(&[
            &[at.intervals.tau],
            &at.intervals.n,
            &at.places.ratios,
            &coefficients(&at.equations),
            at.places.f.as_slice(),
            &at.places.distances,
            &nine_numbers(&at.places.positions),
        ])
    };
    let formula = |at: &Approximation| Some(FORMULAS.iter().find(|f| f.1 == at.formula)?.0);
    let each = || course.approximations.iter();
    split(py, APPROXIMATION, &Vec::from_iter(each().map(numbers)))?
        .set("formula", Vec::from_iter(each().map(formula)))?
        .set("ending", ending)
}

/// The working of each triplet.
#[pyfunction]
fn working<'py>(
    input: Columns<'py>,
    method: &str,
    gm: f64,
    light_time: f64,
) -> PyResult<Vec<Columns<'py>>> {
    let methods = [("gauss", Method::Gauss), ("imnadze", Method::Imnadze)];
    let (py, method) = (input.py(), named("method", methods, method)?);
    let fields = |triplet: &Triplet| {
        let sightings = Sightings::new(triplet, gm, light_time);
        let followed = sightings.follow_roots(method);
        let (first, courses) = followed.map_err(|why| Error::Input(why.to_string()))?;
        let courses: PyResult<Vec<_>> = courses.iter().map(|one| course(py, one)).collect();
        Columns::new(py)
            .set("determinant", sightings.determinant)?
            .vectors("coefficients", &sightings.coefficients, |row| row.data.0[0])?
            .set("equations", coefficients(&first))?
            .set("courses", courses?)
    };
    let triplets = each_row(&input, SIGHTINGS, Some(1), |row: &[f64; 21]| triplet(row))?;
    triplets.iter().map(fields).collect()
}

exports! {
    triangle_ratios, sector_ratios, gibbs_coefficients, gibbs_error, places, second_route, integrals,
    working
}
