//! The crate as a Rust service uses it. What is expected comes from DE440, or from `toy`, which
//! shares no arithmetic with the crate.

mod fitting;
mod growing;
mod propagating;
mod toy;

use std::sync::LazyLock;

use trisight::astrometry::Almanac;
use trisight::data::DataFiles;

static ALMANAC: LazyLock<Almanac> =
    LazyLock::new(|| Almanac::open(&DataFiles::find().unwrap()).unwrap());
