//! Counting and refining the roots of Lagrange's equations.

use pyo3::prelude::*;
use strum::VariantNames;

use super::rowwise::{Named, each_row, rowwise, split};
use crate::bindings::columns::{Columns, named};
use crate::classical::count::{self, Branch, Count, u_and_slope};
use crate::classical::refine::{self, Refinement, Rule};
use crate::lagrange::Equations;
use crate::threads::Threads;

const FROM_START: &str = "P Q R cos_psi start -> r rho z";
/// The signs that decide a count. The last is for a coefficient that is not finite.
const BRANCHES: [(&str, Option<Branch>); 8] = [
    ("h > 0", Some(Branch::StartsBelow)),
    ("h = 0, D < 0", Some(Branch::FallsFromZero)),
    ("h = 0, D >= 0", Some(Branch::RisesFromZero)),
    ("h < 0, D >= 0", Some(Branch::RisesFromAbove)),
    ("h < 0, D < 0, U0 > 0", Some(Branch::StaysAbove)),
    ("h < 0, D < 0, U0 = 0", Some(Branch::Touches)),
    ("h < 0, D < 0, U0 < 0", Some(Branch::DipsBelow)),
    ("", None),
];

/// Linear interpolation is the one that takes two values.
const REFINEMENTS: [(&str, Option<Refinement>); 5] = [
    ("newton-r", Some(Refinement::NewtonOnR)),
    ("newton-rho", Some(Refinement::NewtonOnRho)),
    ("iteration", Some(Refinement::Iteration)),
    ("gauss", Some(Refinement::GaussEquation)),
    ("interpolation", None),
];

fn equations(row: &[f64]) -> Equations {
    let [p, q, r, cos_psi] = std::array::from_fn(|k| row[k]);
    Equations { p, q, r, cos_psi }
}

/// A row's `branch` is its place in `BRANCHES`.
#[pyfunction]
fn count_roots(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let counted = |row: &[f64; 4]| count::count(&equations(row));
    let rows = &each_row(&input, "P Q R cos_psi", threads, counted)?;
    let roots = |one: &Count| i64::from(one.branch.map_or(0, Branch::roots));
    let branch = |one: &Count| BRANCHES.iter().take_while(|b| b.1 != one.branch).count();
    Columns::new(input.py())
        .column("count", rows, roots)?
        .column("branch", rows, branch)?
        .column("conditions_hold", rows, |one| one.conditions_hold)?
        .column("h", rows, |one| one.h)?
        .column("D", rows, |one| one.d)?
        .column("r0", rows, |one| one.minimum[0])?
        .column("U0", rows, |one| one.minimum[1])
}

#[pyfunction]
fn u_function(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let work = |row: &[f64; 5]| u_and_slope(&equations(row), row[4]);
    rowwise(&input, "P Q R cos_psi r -> U slope", threads, work)
}

#[pyfunction]
fn gauss_equation(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let work = |row: &[f64; 4]| refine::gauss_equation(&equations(row));
    rowwise(&input, "P Q R cos_psi -> m q", threads, work)
}

#[pyfunction]
fn at_distance(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let work = |row: &[f64; 5]| refine::unknowns_at_distance(&equations(row), row[4]);
    rowwise(&input, FROM_START, threads, work)
}

#[pyfunction]
fn at_squared_radius(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let work = |row: &[f64; 5]| refine::unknowns_at_radius(&equations(row), row[4].sqrt());
    rowwise(&input, FROM_START, threads, work)
}

#[pyfunction]
fn beside_observer(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let work = |row: &[f64; 4]| refine::unknowns_beside_observer(&equations(row));
    rowwise(&input, "P Q R cos_psi -> r rho z", threads, work)
}

/// Each row's number of `steps` and whether it `converged`; then all rows' `iterates`, with the
/// place of each one's rule in `RULES`. `second` is NaN unless it is given.
#[pyfunction]
fn refine_roots<'py>(
    input: Columns<'py>,
    method: &str,
    most_steps: usize,
    threads: Threads,
) -> Named<'py> {
    let method = named("method", REFINEMENTS, method)?;
    let refine = |row: &[f64; 6]| match method {
        Some(method) => method.refine(&equations(row), row[4], most_steps),
        None => {
            let second = Some(row[5]).filter(|r| !r.is_nan());
            refine::interpolate(&equations(row), row[4], second, most_steps)
        }
    };
    let rows = &each_row(&input, "P Q R cos_psi start second", threads, refine)?;
    let all = || rows.iter().flat_map(|one| &one.iterates);
    let numbers = Vec::from_iter(all().map(|at| [at.unknown, at.rho, at.r, at.residual, at.slope]));
    let iterates = split(input.py(), "unknown rho r residual slope", &numbers)?;
    Columns::new(input.py())
        .column("steps", rows, |one| one.iterates.len() as i64 - 1)?
        .column("converged", rows, |one| one.converged)?
        .shaped("rules", all().map(|at| at.rule as u8).collect(), &[])?
        .set("iterates", iterates)
}

exports! {
    count_roots, u_function, gauss_equation, at_distance, at_squared_radius, beside_observer,
    refine_roots; ; BRANCHES = BRANCHES.map(|known| known.0), RULES = Rule::VARIANTS
}
