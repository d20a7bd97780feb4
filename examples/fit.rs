//! From UTC times, RA, Dec and site codes to an orbit with its covariance, without Python.
//!
//! `cargo run --example fit` fits the simulated observations beside this file, and
//! `cargo run --example fit -- FILE` any others that are laid out as they are.

use std::error::Error;
use std::process::ExitCode;

use trisight::astrometry::{Almanac, Observation};
use trisight::data::DataFiles;
use trisight::fit::{Control, Dataset, determine};
use trisight::threads::NEVER;

const HEADER: &str = "obsTime,ra,dec,stn";

fn observation<'a>(almanac: &Almanac, line: &'a str) -> Result<Observation<'a>, Box<dyn Error>> {
    let [utc, ra_deg, dec_deg, site] = Vec::from_iter(line.split(',').map(str::trim))[..] else {
        return Err(format!("give four values: {HEADER}").into());
    };
    let time = almanac.earth.leap_seconds.read_iso(utc)?;
    Ok(Observation::new(
        time,
        ra_deg.parse()?,
        dec_deg.parse()?,
        site,
    ))
}

fn run() -> Result<(), Box<dyn Error>> {
    let text = match std::env::args().nth(1) {
        Some(path) => std::fs::read_to_string(&path).map_err(|why| format!("{path}: {why}"))?,
        None => include_str!("simulated.csv").into(),
    };
    let almanac = Almanac::open(&DataFiles::find()?)?;
    let mut data = Dataset::default();
    for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines().map(str::trim)) {
        if !line.is_empty() && !line.starts_with('#') && line != HEADER {
            let mut read =
                observation(&almanac, line).map_err(|why| format!("line {number}: {why}"))?;
            read.line = number;
            data.optical.push(read);
        }
    }

    let mut control = Control::default();
    control.asteroids_if_felt = true;
    let outcome = determine(&almanac, &data, &control, NEVER)?;

    for (row, why) in &outcome.unusable {
        eprintln!("line {}: {why}", data.optical[*row].line);
    }
    let best = outcome.solutions.first().ok_or_else(|| outcome.message())?;
    let used = outcome.residuals.iter().filter(|one| one.used).count();
    println!("status: {} ({})", outcome.status.name(), outcome.message());
    println!("used: {used} of {}", data.optical.len());
    println!("epoch_jd_tdb: {}", best.orbit.epoch.jd());
    println!("state: {:?}", best.orbit.state.to_array());
    if let Some(covariance) = &best.covariance {
        for row in covariance.names() {
            let entries = covariance
                .names()
                .iter()
                .map(|column| covariance.get(row, column));
            println!("covariance {row}: {:?}", Vec::from_iter(entries));
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let Err(why) = run() else {
        return ExitCode::SUCCESS;
    };
    eprintln!("{why}");
    ExitCode::FAILURE
}
