//! Counting and refining the roots of Lagrange's equations.

use pyo3::prelude::*;

use super::rowwise::{Named, each_row, rowwise, split};
use crate::bindings::columns::{Columns, named};
use crate::classical::count::{self, Branch, Count, u_and_slope};
use crate::classical::refine::{self, Refinement};
use crate::lagrange::Equations;
use crate::threads::Threads;

const EQUATIONS: &str = "P Q R cos_psi";
const WITH_START: &str = "P Q R cos_psi start";
const UNKNOWNS: &str = "r rho z";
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

const REFINEMENTS: [(&str, Refinement); 4] = [
    ("newton-r", Refinement::NewtonOnR),
    ("newton-rho", Refinement::NewtonOnRho),
    ("iteration", Refinement::Iteration),
    ("gauss", Refinement::GaussEquation),
];

fn equations(row: &[f64]) -> Equations {
    Equations {
        p: row[0],
        q: row[1],
        r: row[2],
        cos_psi: row[3],
    }
}

/// A row's `branch` is its place in `BRANCHES`.
#[pyfunction]
fn count_roots(input: Columns<'_>, threads: Threads) -> Named<'_> {
    let rows = &each_row(&input, EQUATIONS, threads, |row: &[f64; 4]| {
        count::count(&equations(row))
    })?;
    let branch = |one: &Count| {
        BRANCHES
            .iter()
            .take_while(|known| known.1 != one.branch)
            .count()
    };
    Columns::new(input.py())
        .column("count", rows, |one| {
            i64::from(one.branch.map_or(0, Branch::roots))
        })?
        .column("branch", rows, branch)?
        .column("conditions_hold", rows, |one| one.conditions_hold)?
        .column("h", rows, |one| one.h)?
        .column("D", rows, |one| one.d)?
        .column("r0", rows, |one| one.minimum[0])?
        .column("U0", rows, |one| one.minimum[1])
}

#[pyfunction]
fn u_function(input: Columns<'_>, threads: Threads) -> Named<'_> {
    rowwise(
        &input,
        ["P Q R cos_psi r", "U slope"],
        threads,
        |row: &[f64; 5]| u_and_slope(&equations(row), row[4]),
    )
}

#[pyfunction]
fn gauss_equation(input: Columns<'_>, threads: Threads) -> Named<'_> {
    rowwise(&input, [EQUATIONS, "m q"], threads, |row: &[f64; 4]| {
        refine::gauss_equation(&equations(row))
    })
}

#[pyfunction]
fn at_distance(input: Columns<'_>, threads: Threads) -> Named<'_> {
    rowwise(&input, [WITH_START, UNKNOWNS], threads, |row: &[f64; 5]| {
        refine::unknowns_at_distance(&equations(row), row[4])
    })
}

#[pyfunction]
fn at_squared_radius(input: Columns<'_>, threads: Threads) -> Named<'_> {
    rowwise(&input, [WITH_START, UNKNOWNS], threads, |row: &[f64; 5]| {
        refine::unknowns_at_radius(&equations(row), row[4].sqrt())
    })
}

#[pyfunction]
fn beside_observer(input: Columns<'_>, threads: Threads) -> Named<'_> {
    rowwise(&input, [EQUATIONS, UNKNOWNS], threads, |row: &[f64; 4]| {
        refine::unknowns_beside_observer(&equations(row))
    })
}

/// Each row's number of `steps` and whether it `converged`; then all rows' `iterates`.
#[pyfunction]
fn refine_roots<'py>(
    input: Columns<'py>,
    method: &str,
    most_steps: usize,
    threads: Threads,
) -> Named<'py> {
    let method = named("method", REFINEMENTS, method)?;
    let refine = |row: &[f64; 5]| method.refine(&equations(row), row[4], most_steps);
    let rows = &each_row(&input, WITH_START, threads, refine)?;
    let iterates = rows.iter().flat_map(|one| &one.iterates);
    let iterates: Vec<_> = iterates
        .map(|at| [at.unknown, at.rho, at.r, at.residual, at.slope])
        .collect();
    Columns::new(input.py())
        .column("steps", rows, |one| one.iterates.len() as i64 - 1)?
        .column("converged", rows, |one| one.converged)?
        .set(
            "iterates",
            split(input.py(), "unknown rho r residual slope", &iterates)?,
        )
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("BRANCHES", BRANCHES.map(|known| known.0))?;
    module.add_function(wrap_pyfunction!(count_roots, module)?)?;
    module.add_function(wrap_pyfunction!(u_function, module)?)?;
    module.add_function(wrap_pyfunction!(gauss_equation, module)?)?;
    module.add_function(wrap_pyfunction!(at_distance, module)?)?;
    module.add_function(wrap_pyfunction!(at_squared_radius, module)?)?;
    module.add_function(wrap_pyfunction!(beside_observer, module)?)?;
    module.add_function(wrap_pyfunction!(refine_roots, module)?)
}
