//! Many orbits at many times, on threads. A path that ends early costs only its own rows.

use std::borrow::Borrow;
use std::sync::Mutex;

use super::integrator::Integrator;
use super::orbit::{Orbit, Termination};
use super::trajectory::Trajectory;
use crate::bodies::SolarSystem;
use crate::forces::Model;
use crate::threads::{self, Cancel, NEVER, Threads};
use crate::time::Tdb;
use crate::{Error, Result};

/// Orbits to a task: enough to share the planets' positions among them.
const ORBITS_A_TASK: usize = 128;
/// The rows between two looks at whether the work is still wanted.
const ROWS_A_LOOK: usize = 1 << 14;

/// Where and how a batch is run. Its results do not depend on the threads.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Batch<'a> {
    pub system: &'a SolarSystem,
    pub threads: Threads,
    pub cancel: Cancel<'a>,
}

/// A row for each orbit at each time, orbit by orbit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table<T> {
    /// NaN where a path has ended, or where the orbit or the time was NaN.
    pub rows: Vec<T>,
    /// The index of each orbit whose path ended early, and why.
    pub ended: Vec<(usize, Termination)>,
}

impl<'a> Batch<'a> {
    pub fn new(system: &'a SolarSystem) -> Self {
        Self {
            system,
            threads: None,
            cancel: NEVER,
        }
    }

    /// The heliocentric states `x y z vx vy vz` of `orbits`.
    pub fn propagate(
        &self,
        model: Model,
        orbits: &[Orbit],
        times: &[Tdb],
    ) -> Result<Table<[f64; 6]>> {
        self.states(orbits.len(), |_| model, |index| &orbits[index], times)
    }

    /// The same for `count` orbits, each with its own model.
    pub(crate) fn states<O: Borrow<Orbit>>(
        &self,
        count: usize,
        model: impl Fn(usize) -> Model + Sync,
        orbit: impl Fn(usize) -> O + Sync,
        times: &[Tdb],
    ) -> Result<Table<[f64; 6]>> {
        let fill = |integrator: &mut Integrator, index: usize, rows: &mut [_]| {
            let orbit = orbit(index);
            let mut path = integrator.trajectory(orbit.borrow());
            let state = |path: &mut Trajectory, k: usize| Ok(path.at(times[k])?.to_array());
            read_each(&mut path, orbit.borrow(), times, rows, state)
        };
        self.tabulate([count, times.len()], [f64::NAN; 6], model, fill)
    }

    pub(crate) fn integrator(&self, model: Model) -> Integrator<'a> {
        Integrator::of(self.system, model).until(self.cancel)
    }

    /// An error, once the work is no longer wanted.
    pub(crate) fn check(&self) -> Result<()> {
        match (self.cancel)() {
            true => Err(Error::cancelled()),
            false => Ok(()),
        }
    }

    /// A table of `blank` rows, in which `fill(integrator, index, rows)` writes each orbit's own.
    pub(crate) fn tabulate<T: Clone + Send>(
        &self,
        [orbits, times]: [usize; 2],
        blank: T,
        model: impl Fn(usize) -> Model + Sync,
        fill: impl Fn(&mut Integrator, usize, &mut [T]) -> Option<Termination> + Sync,
    ) -> Result<Table<T>> {
        let mut rows = self.filled(orbits.saturating_mul(times), blank)?;
        let task = |first: usize, part: &mut [T]| {
            let (mut integrator, mut ended) = (self.integrator(model(first)), Vec::new());
            for (index, own) in (first..).zip(part.chunks_mut(times)) {
                self.check()?;
                if integrator.model != model(index) {
                    integrator = self.integrator(model(index));
                }
                ended.extend(fill(&mut integrator, index, own).map(|end| (index, end)));
            }
            Ok(ended)
        };
        let outcomes = Mutex::new(Vec::new());
        let size = ORBITS_A_TASK * times.max(1);
        threads::for_chunks(self.threads, &mut rows, size, |first, part| {
            let outcome: Result<_> = task(first / times, part);
            outcomes.lock().map(|mut all| all.push(outcome)).ok();
        });
        let outcomes = outcomes.into_inner().unwrap_or_default();
        let mut ended = outcomes.into_iter().collect::<Result<Vec<_>>>()?.concat();
        ended.sort_by_key(|end| end.0);
        self.check().map(|()| Table { rows, ended })
    }

    /// So many copies of `blank`. Even writing them can take seconds.
    fn filled<T: Clone>(&self, count: usize, blank: T) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        let large = || format!("{count} rows do not fit in memory: ask for them in parts");
        rows.try_reserve_exact(count)
            .map_err(|_| Error::Input(large()))?;
        while rows.len() < count {
            self.check()?;
            rows.resize(count.min(rows.len() + ROWS_A_LOOK), blank.clone());
        }
        Ok(rows)
    }
}

/// Sets each of `rows` to `read(path, index of its time)`, and gives the first end that was met.
/// NaN in leaves a row as it is, and is no end.
pub fn read_each<T>(
    path: &mut Trajectory,
    orbit: &Orbit,
    times: &[Tdb],
    rows: &mut [T],
    mut read: impl FnMut(&mut Trajectory, usize) -> std::result::Result<T, Termination>,
) -> Option<Termination> {
    if !orbit.state.is_finite() || orbit.epoch.days().is_nan() {
        return None;
    }
    let mut first_end = None;
    for (index, row) in rows.iter_mut().enumerate() {
        if index % ROWS_A_LOOK == ROWS_A_LOOK - 1 && (path.integrator().cancel)() {
            break;
        } else if !times[index].days().is_nan() {
            match read(path, index) {
                Ok(found) => *row = found,
                Err(end) => first_end = first_end.or(Some(end)),
            }
        }
    }
    first_end
}
