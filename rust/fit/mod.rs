//! An orbit from observations alone, with its errors and a verdict.
//!
//! `determine` is the whole job. `seeds` proposes orbits in a well-observed window, and `grow`
//! carries each outwards over the whole arc; where there is no such window, `bridge` joins far
//! nights. `search` repeats that until one orbit holds, and then lets in the other measurements and
//! the constraints. Each step is a damped least-squares correction (`correct`) in a `chart` centred
//! on the observer. Then `non_gravity` asks whether gravity suffices, `reject` sets outliers aside,
//! `refusal` turns down what cannot be believed, and `verdict` judges the rest, turning to `ranging`
//! and its `prior` when no covariance can describe the errors.

mod bridge;
mod chart;
mod constraint;
mod control;
mod correct;
mod determine;
mod estimate;
mod grow;
mod non_gravity;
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

pub use constraint::Constraint;
pub use control::{Control, Dataset, NonGravityRule};
pub(crate) use determine::{against, solve};
pub use determine::{determine, determine_many};
pub use outcome::{Misfit, Outcome, Status};
pub use remark::Remark;
