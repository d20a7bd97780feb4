//! An orbit from observations alone, with its errors and a verdict.
//!
//! `determine` is the whole job. `seeds` proposes orbits in a well-observed window, and `grow`
//! carries each outwards over the whole arc; where there is no such window, `bridge` joins far
//! nights. `search` repeats that until one orbit holds, and then lets in the other measurements and
//! the constraints. Each step is a damped least-squares correction (`correct`) in a `chart` centred
//! on the observer. Then `non_gravity` asks whether gravity suffices, `reject` sets outliers aside,
//! `refusal` turns down what cannot be believed, and `verdict` judges the rest, turning to `ranging`
//! and its `prior` when no covariance can describe the errors. `asteroids` chooses the model, and
//! `comet` adds what a comet's errors must include.
//!
//! All that is one `attempt`. If a `cross_check` of their `offsets` doubts one of the `visits`,
//! `bad_nights` makes others without each in turn, and `cause` looks for the slip.

mod asteroids;
mod attempt;
mod bad_nights;
mod bridge;
mod cause;
mod chart;
mod comet;
mod constraint;
mod control;
mod correct;
mod cross_check;
mod determine;
mod estimate;
mod grow;
mod non_gravity;
mod offsets;
mod outcome;
mod prior;
mod problem;
mod profile;
mod ranging;
mod refusal;
mod reject;
mod remark;
mod rivals;
mod search;
mod seeds;
mod solution;
mod tracklet;
mod verdict;
mod visits;

pub(crate) use attempt::Job;
pub use constraint::Constraint;
pub use control::{Control, Dataset, NonGravityRule};
pub(crate) use determine::{against, solve};
pub use determine::{determine, determine_many};
pub use outcome::{Misfit, Outcome, Status};
pub use remark::Remark;
