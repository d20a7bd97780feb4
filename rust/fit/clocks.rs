//! Each site's clock: the change of its times that suits its positions best.
//!
//! A wrong clock bends the orbit and gets positions rejected, so the mean residual along the track
//! would understate it. It is solved for together with the orbit, with the other sites' clocks and
//! with an offset on the sky for every site, and takes back the rejected positions that it explains.

use nalgebra::{DMatrix, DVector};

use super::comparison::{Comparison, Equations};
use crate::Result;
use crate::astrometry::Observation;
use crate::constants::{ARCSEC, DAY_S};
use crate::time::Utc;

/// The errors of a fitted orbit are multiplied by this, so that its positions do not count twice.
const FREED: f64 = 100.0;
/// The sigma of any other site's clock, in seconds, unless it is off by so many of its own sigmas.
const USUAL_S: f64 = 1.0;
const WRONG: f64 = 3.0;
const MOST_WRONG: usize = 4;
/// A site's offset on the sky has this share of its positions' sigma, and no less than this angle.
/// In a comet's coma, each finds another centre.
const OFFSET: (f64, f64) = (0.1, 0.05 * ARCSEC);
const COMA_OFFSET: (f64, f64) = (1.0, 0.5 * ARCSEC);
/// A rejected position stays out if it is still missed by this χ². A round drops only what reaches
/// this share of the worst.
const FAR: f64 = 16.0;
const OF_WORST: f64 = 0.5;
/// In a site's scatter, the stated errors count as this many degrees of freedom.
const TRUST: f64 = 4.0;
/// The columns: a site's offset east and north, its clock, then the orbit's errors and the residual.
const CLOCK: usize = 2;
const OWN: usize = 3;

/// Both are NaN if the site's positions say nothing.
#[derive(Clone, Copy)]
pub struct Clock {
    /// To be added to the reported times.
    pub offset_s: f64,
    pub sigma_s: f64,
}

/// A position's equations in those columns.
struct Row {
    values: DMatrix<f64>,
    weight: f64,
    used: bool,
}

/// The clock of each of `sites`, which are rows of `observations`. The orbit meets those `used`.
pub fn find_clocks(
    comparison: &mut Comparison,
    observations: &[Observation],
    (sites, used): (&[Vec<usize>], &[bool]),
    is_fitted: bool,
) -> Result<Vec<Clock>> {
    let later = |one: &Observation<'_>| Utc::from_jd(one.time.jd() + 1.0 / DAY_S);
    let mut delayed = observations.to_vec();
    delayed.iter_mut().for_each(|one| one.time = later(one));
    let now = comparison.equations(observations)?;
    let then = comparison.equations(&delayed)?;
    let freedom = if is_fitted { FREED } else { 1.0 };
    let offset = if comparison.is_of_comet() {
        COMA_OFFSET
    } else {
        OFFSET
    };
    let row = |&k: &usize| {
        let (now, then) = (now[k].as_ref()?, then[k].as_ref()?);
        Some(Row::new([now, then], offset, freedom, used[k]))
    };
    let sites = Vec::from_iter(sites.iter().map(|own| own.iter().filter_map(row).collect()));
    Ok(solve(&sites))
}

fn solve(sites: &[Vec<Row>]) -> Vec<Clock> {
    let rows = sites.iter().flatten();
    let width = rows.map(|row| row.values.ncols()).next().unwrap_or(OWN + 1);
    let said = |rows: &Vec<Row>| {
        let used = normal(width, rows.iter().filter(|row| row.used));
        of_orbit(used, USUAL_S.powi(-2))
    };
    let (mut shares, mut wrong) = (Vec::from_iter(sites.iter().map(said)), Vec::new());
    loop {
        let prior = DMatrix::identity(width - OWN, width - OWN);
        let total = shares.iter().fold(prior, |sum, share| sum + share);
        let alone = |(rows, share): (&Vec<Row>, _)| of_site(rows, &(&total - share));
        let found = Vec::from_iter(sites.iter().zip(&shares).map(alone));
        let doubt = |k: usize| (found[k].0.offset_s / found[k].0.sigma_s).abs();
        let doubted = (0..sites.len()).filter(|k| !wrong.contains(k) && doubt(*k) > WRONG);
        match doubted.max_by(|&a, &b| doubt(a).total_cmp(&doubt(b))) {
            Some(worst) if wrong.len() < MOST_WRONG => {
                shares[worst] = of_orbit(found[worst].1.clone(), 0.0);
                wrong.push(worst);
            }
            _ => return found.into_iter().map(|one| one.0).collect(),
        }
    }
}

/// The clock of a site, and the normal equations of the rows that agree on it. `others` are those
/// of the orbit from everything else.
fn of_site(rows: &[Row], others: &DMatrix<f64>) -> (Clock, DMatrix<f64>) {
    let (mut rows, last) = (Vec::from_iter(rows), others.nrows() + OWN - 1);
    loop {
        let own = normal(last + 1, rows.iter().copied());
        let mut all = own.clone();
        let mut shared = all.view_mut((OWN, OWN), others.shape());
        shared += others;
        let Some(factors) = all.view((0, 0), (last, last)).into_owned().cholesky() else {
            let (offset_s, sigma_s) = (f64::NAN, f64::NAN);
            return (Clock { offset_s, sigma_s }, own);
        };
        let solution: DVector<f64> = factors.solve(&all.column(last).rows(0, last));
        let against = solution.push(-1.0);
        let chi2 = |row: &Row| (&row.values * &against).norm_squared();
        let doubted = rows.iter().filter(|row| !row.used);
        let worst = doubted.map(|row| chi2(row)).fold(0.0, f64::max);
        if worst > FAR {
            rows.retain(|row| row.used || chi2(row) < FAR.max(OF_WORST * worst));
            continue;
        }
        let squares: f64 = rows.iter().map(|row| chi2(row)).sum();
        let scatter = (TRUST + squares) / (TRUST + (2 * rows.len() - 1) as f64);
        let clock = Clock {
            offset_s: against[CLOCK],
            sigma_s: (factors.inverse()[(CLOCK, CLOCK)] * scatter.max(1.0)).sqrt(),
        };
        return (clock, own);
    }
}

/// The normal equations of one site's `rows`, with the prior of its offset.
fn normal<'r>(width: usize, rows: impl Iterator<Item = &'r Row>) -> DMatrix<f64> {
    let prior = DMatrix::from_fn(width, width, |i, j| f64::from(i == j && i < CLOCK));
    rows.fold(prior, |mut sum, row| {
        sum.gemm_tr(row.weight, &row.values, &row.values, 1.0);
        sum
    })
}

/// What a site's normal equations say of the orbit, given so much `information` on its clock.
fn of_orbit(mut normal: DMatrix<f64>, information: f64) -> DMatrix<f64> {
    normal[(CLOCK, CLOCK)] += information;
    for k in 0..OWN {
        let column = normal.column(k).into_owned();
        normal.ger(-1.0 / column[k], &column, &column, 1.0);
    }
    normal.view_range(OWN.., OWN..).into_owned()
}

impl Row {
    /// From the equations at the reported time and at a later one.
    fn new(
        [now, then]: [&Equations; 2],
        (share, least): (f64, f64),
        freedom: f64,
        used: bool,
    ) -> Self {
        let (line, count) = (&now.line, now.moves.ncols());
        let offset = line.whitening() * (share * line.sigma()).max(least);
        let rate = (now.miss - then.miss) / ((then.line.time - line.time) * DAY_S);
        let value = |i: usize, j: usize| match j {
            ..CLOCK => offset[(i, j)],
            CLOCK => rate[i],
            _ if j < OWN + count => freedom * now.moves[(i, j - OWN)],
            _ => now.miss[i],
        };
        Self {
            values: DMatrix::from_fn(2, OWN + count + 1, value),
            weight: line.weight,
            used,
        }
    }
}
