//! All the tables that a fit reads.

use super::bias::Bias;
use crate::Result;
use crate::bodies::SolarSystem;
use crate::data::DataFiles;
use crate::earth::{Earth, Stations};

/// The planets, the Earth's rotation, the stations and the star catalogues' errors. Open one, and
/// share it among threads.
pub struct Almanac {
    pub system: SolarSystem,
    pub earth: Earth,
    pub stations: Stations,
    pub(super) bias: Bias,
}

impl Almanac {
    pub fn open(files: &DataFiles) -> Result<Self> {
        Ok(Self {
            system: SolarSystem::open(&files.planets, files.asteroids.as_deref())?,
            earth: Earth::open(files)?,
            stations: Stations::open(&files.stations)?,
            bias: Bias::new(&files.bias),
        })
    }
}
