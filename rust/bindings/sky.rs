//! `trisight._core.sky`: the planets, the Earth's rotation and its sites.

use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::columns::Columns;
use super::data::Almanac;
use super::support::{collected, flat, rows};
use crate::bodies::Body;
use crate::constants::AU_KM;
use crate::earth::Geodetic;
use crate::time::{Tdb, Utc};
use crate::{Error, Vec3, sphere};

type Dates<'py> = PyReadonlyArray1<'py, f64>;
type Flat<'py> = PyResult<Bound<'py, PyArray1<f64>>>;

/// Heliocentric states, six numbers a date.
#[pyfunction]
fn body_states<'py>(almanac: &Almanac, name: &str, jd_tdb: Dates<'py>) -> Flat<'py> {
    let (py, dates) = (jd_tdb.py(), flat(&jd_tdb)?);
    let (system, body) = (&almanac.0.system, Body::named(name));
    if body.is_none() && !["earth-moon", "barycentre"].contains(&name) {
        return Err(Error::Input(format!("there is no body {name:?}")).into());
    }
    let states = collected(py, dates.len(), |k| {
        let time = Tdb::from_jd(dates[k]);
        let place = match (body, name) {
            (Some(body), _) => system.barycentric(body, time),
            (None, "earth-moon") => system.earth_moon(time.days()),
            (None, _) => Default::default(),
        };
        Ok((place - system.barycentric(Body::SUN, time)).to_array())
    })?;
    Ok(PyArray1::from_vec(py, states.into_flattened()))
}

/// A site's geocentric states, six numbers a date.
#[pyfunction]
fn site_states<'py>(almanac: &Almanac, itrf_km: [f64; 3], jd_utc: Dates<'py>) -> Flat<'py> {
    let (py, dates, itrf) = (jd_utc.py(), flat(&jd_utc)?, Vec3::from(itrf_km) / AU_KM);
    let states = collected(py, dates.len(), |k| {
        let attitude = almanac.0.earth.attitude(Utc::from_jd(dates[k]))?;
        Ok(attitude.state(&itrf).to_array())
    })?;
    Ok(PyArray1::from_vec(py, states.into_flattened()))
}

#[pyfunction]
fn horizontal<'py>(
    almanac: &Almanac,
    itrf_km: [f64; 3],
    columns: Columns<'py>,
) -> PyResult<Columns<'py>> {
    let (py, count, earth) = (columns.py(), columns.len_of("jd_utc")?, &almanac.0.earth);
    let column = |name| columns.values::<f64>(name, count);
    let (jd, ra, dec) = (column("jd_utc")?, column("ra_deg")?, column("dec_deg")?);
    let found = collected(py, count, |k| {
        let direction = sphere::unit_vector(ra[k].to_radians(), dec[k].to_radians());
        earth.azimuth_altitude_deg(&itrf_km.into(), Utc::from_jd(jd[k]), &direction)
    })?;
    Columns::new(py)
        .column("azimuth_deg", &found, |one| one[0])?
        .column("altitude_deg", &found, |one| one[1])
}

#[pyfunction]
fn orientation<'py>(almanac: &Almanac, jd_utc: Dates<'py>) -> PyResult<Columns<'py>> {
    let (py, dates) = (jd_utc.py(), flat(&jd_utc)?);
    let found = collected(py, dates.len(), |k| {
        almanac.0.earth.orientation(Utc::from_jd(dates[k]))
    })?;
    Columns::new(py)
        .column("ut1_minus_utc_s", &found, |one| one.ut1_minus_utc_s)?
        .column("pole_x_arcsec", &found, |one| one.pole_x_arcsec)?
        .column("pole_y_arcsec", &found, |one| one.pole_y_arcsec)
}

#[pyfunction]
fn station<'py>(py: Python<'py>, almanac: &Almanac, code: &str) -> PyResult<Option<Columns<'py>>> {
    let found = almanac.0.stations.get(code).map(|listed| {
        Columns::new(py)
            .set("name", &listed.name)?
            .set("itrf_km", listed.itrf_km.map(|km| (km.x, km.y, km.z)))
    });
    found.transpose()
}

#[pyfunction]
fn geodetic(py: Python<'_>, itrf_km: [f64; 3]) -> PyResult<Columns<'_>> {
    let place = Geodetic::of(&itrf_km.into());
    Columns::new(py)
        .set("lon_deg", place.lon_deg)?
        .set("lat_deg", place.lat_deg)?
        .set("height_m", place.height_m)
}

/// `None` if it is no place on the Earth.
#[pyfunction]
fn itrf_km(lon_deg: f64, lat_deg: f64, height_m: f64) -> Option<(f64, f64, f64)> {
    let km = Geodetic::new(lon_deg, lat_deg, height_m).itrf_km()?;
    Some((km.x, km.y, km.z))
}

#[pyfunction]
fn sky_axes<'py>(directions: PyReadonlyArray2<'py, f64>) -> PyResult<Columns<'py>> {
    let axes = |&one: &[f64; 3]| sphere::sky_axes(&one.into());
    let axes = &Vec::from_iter(rows(&directions)?.iter().map(axes));
    Columns::new(directions.py())
        .vectors("east", axes, |pair| pair[0].data.0[0])?
        .vectors("north", axes, |pair| pair[1].data.0[0])
}

exports! {
    body_states, site_states, horizontal, orientation, station, geodetic, itrf_km, sky_axes
}
