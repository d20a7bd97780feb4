//! One fit of one choice of positions: the search, the rejection and the verdict.

use std::sync::Arc;

use super::control::{Control, NonGravityRule};
use super::impose::impose;
use super::join::{humble_sites, join};
use super::outcome::{Outcome, Status};
use super::problem::Problem;
use super::refusal::Refusal;
use super::remark::Remark;
use super::search::search;
use super::verdict::Judged;
use super::visits::{Lines, by_site, visits};
use super::{asteroids, failure, non_gravity, radar_alone, refusal, verdict};
use crate::bodies::SolarSystem;
use crate::forces::{Law, Model};
use crate::measure::{Angles, Echo, Measurement};
use crate::motion::Integrator;
use crate::threads::Cancel;

/// All that a fit is given but the positions.
pub struct Job<'a> {
    pub system: &'a SolarSystem,
    pub cancel: Cancel<'a>,
    pub other: &'a [Arc<dyn Measurement>],
    pub echoes: &'a [Option<Echo>],
    /// Whether the object is known to be a comet.
    pub comet: bool,
    pub control: &'a Control,
}

/// An outcome, and what weighs it against that of another choice. Its rows are the positions'.
pub struct Attempt {
    pub outcome: Outcome,
    /// The χ² of the rows used, infinite if the fit failed; and its degrees of freedom.
    pub chi2: f64,
    pub freedom: f64,
    /// How many rows were rejected.
    pub rejected: usize,
    /// The logarithm of the orbit's probability, up to a constant.
    pub evidence: f64,
    /// How many visits were mostly rejected.
    pub lost: usize,
    /// The rows of each visit that is rejected, or that bends the orbit to meet it.
    pub doubted: Vec<Lines>,
    /// If any is, or the fit failed: the rows of every visit, and of every site.
    pub visits: Vec<Lines>,
    pub sites: Vec<Lines>,
}

impl<'a> Job<'a> {
    pub fn integrator(&self, model: Model) -> Integrator<'a> {
        Integrator::of(self.system, model).until(self.cancel)
    }

    /// Fits the usable `angles`. The search may take the share `effort` of its usual work.
    pub fn attempt(&self, angles: &[Angles], effort: f64) -> Attempt {
        let integrator = self.integrator(self.control.model);
        let more = (self.other, self.echoes);
        let mut problem = Problem::new(integrator, angles, more, self.comet, self.control);
        problem.effort = effort;
        let judged = match refusal::check(&problem) {
            Ok(()) => from_positions(&mut problem),
            Err(_) if problem.echoes.count() > 0 => radar_alone::fit(&mut problem),
            Err(why) => Err(why),
        };
        let model = problem.integrator.model;
        let mut attempt = match judged {
            Ok(judged) => {
                let (orbit, best) = (&judged.solutions[0].orbit, &judged.best);
                let (residuals, misfits, radar) = problem.report(angles, orbit, &best.used);
                let ((chi2, freedom), check) = (best.chi2(), judged.check);
                Attempt {
                    chi2,
                    freedom,
                    rejected: best.used.len() - best.count(),
                    evidence: verdict::evidence(&problem, best),
                    lost: check.lost.len(),
                    doubted: [check.lost, check.bending].concat(),
                    ..Attempt::of(Outcome {
                        status: judged.status,
                        solutions: judged.solutions,
                        misfits,
                        radar,
                        ..Outcome::failed(judged.remarks, residuals, model)
                    })
                }
            }
            Err(remarks) => Attempt::of(Outcome::failed(
                remarks,
                failure::residuals(&mut problem, angles),
                model,
            )),
        };
        if attempt.has_failed() || !attempt.doubted.is_empty() {
            (attempt.visits, attempt.sites) = (visits(&problem), by_site(&problem));
        }
        let groups = [
            &mut attempt.doubted,
            &mut attempt.visits,
            &mut attempt.sites,
        ];
        for line in groups.into_iter().flatten().flatten() {
            *line = problem.places[*line];
        }
        attempt
    }
}

/// The search, then the model and the force, then whatever else was measured or is required.
fn from_positions(problem: &mut Problem) -> Result<Judged, Refusal> {
    let (control, start) = (problem.control, problem.control.start.as_ref());
    let (rule, forces) = (
        control.non_gravity,
        non_gravity::starting_forces(problem, start),
    );
    let is_open = rule != NonGravityRule::Off && Law::declared(&forces).is_none();
    let mut found = search(problem, start, &forces);
    found = asteroids::if_felt(problem, found);
    if is_open {
        found = non_gravity::choose(problem, found);
    }
    if let Some(best) = found.first().filter(|_| problem.has_more()) {
        humble_sites(problem, best);
        asteroids::if_allowed(problem);
        found = join(problem, &found);
        if is_open && rule == NonGravityRule::Auto {
            found = non_gravity::choose(problem, found);
        }
    } else if !control.constraints.is_empty() {
        found = join(problem, &found);
    }
    let (found, said) = impose(problem, found);
    let mut judged = verdict::judge(problem, found);
    let (Ok(Judged { remarks, .. }) | Err(remarks)) = &mut judged;
    if said.contains(&Remark::HeldDisputed) {
        remarks.retain(|remark| *remark != Remark::CheckObservations);
        if remarks[0] == Remark::WellDetermined {
            remarks[0] = Remark::OneOrbit;
        }
    }
    remarks.extend(said);
    judged
}

impl Attempt {
    fn of(outcome: Outcome) -> Self {
        let (rejected, lost, doubted, visits, sites) = Default::default();
        Self {
            outcome,
            chi2: f64::INFINITY,
            freedom: 0.0,
            rejected,
            evidence: 0.0,
            lost,
            doubted,
            visits,
            sites,
        }
    }

    pub fn has_failed(&self) -> bool {
        self.outcome.status == Status::Failed
    }

    /// How far the χ² is above its degrees of freedom, if the variances are `variance` times those
    /// stated. A rejected row counts a little, so that rejecting is not free.
    pub fn strain(&self, variance: f64) -> f64 {
        self.chi2 / variance - self.freedom + 2.0 * self.rejected as f64
    }
}
