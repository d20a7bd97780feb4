//! An orbit from observations alone, with its errors and a verdict.
//!
//! `determine` is the whole job. `seeds` proposes orbits in a well-observed window, and `grow` carries
//! each outwards over the whole arc; where there is no such window, `bridge` joins far nights. `search`
//! repeats that until one orbit holds. Each step is a damped least-squares correction (`correct`) in a
//! `chart` centred on the observer. Then `non_gravity` asks whether gravity suffices and `outgassing`
//! which law fits, `join` lets in the `echoes`, which may need a `size`, and any other measurement, and
//! `impose` the elements that are `held`. `reject` sets outliers aside, `refusal` turns down what
//! cannot be believed, and `verdict` judges the rest, turning to `ranging`, its `prior` and the
//! `crossings` of a held element when no covariance can describe the errors. `asteroids` chooses the
//! model, and `comet` adds what a comet's errors must include. `radar_alone` corrects a known orbit
//! where there are no positions to search among.
//!
//! All that is one `attempt`. If a `cross_check` of their `offsets` doubts one of the `visits`,
//! `bad_nights` makes others without each in turn, and `cause` looks for the slip. A `failure` names
//! the rows that resist. Afterwards, a `comparison` of positions with an orbit gives the sites' `clocks`.

mod asteroids;
mod attempt;
mod bad_nights;
mod bridge;
mod cause;
mod chart;
#[cfg(feature = "python")]
pub(crate) mod clocks;
mod comet;
#[cfg(feature = "python")]
pub(crate) mod comparison;
mod constraint;
mod control;
mod correct;
mod cross_check;
mod crossings;
mod determine;
mod echoes;
mod estimate;
mod failure;
mod grow;
mod held;
mod impose;
mod join;
mod non_gravity;
mod offsets;
mod outcome;
mod outgassing;
mod prior;
mod problem;
mod profile;
mod radar_alone;
mod ranging;
mod refusal;
mod reject;
mod remark;
mod rivals;
mod search;
mod seeds;
mod size;
mod solution;
mod tracklet;
mod verdict;
mod visits;

pub(crate) use attempt::Job;
pub use constraint::Constraint;
pub use control::{Control, Dataset, Delay, NonGravityRule};
pub(crate) use determine::{against, solve};
pub use determine::{determine, determine_many};
pub use held::Held;
pub use outcome::{Misfit, Outcome, Status};
pub use remark::Remark;
