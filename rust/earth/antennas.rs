//! The antennas of planetary radar, whose places are wanted more finely than the MPC lists them.

use super::figure::Geodetic;
use super::stations::Stations;
use crate::Vec3;

/// The MPC's code, or JPL's where there is none; degrees east and north; metres. From JPL.
const ANTENNAS: [(&str, f64, f64, f64); 14] = [
    ("251", 293.247_306_8, 18.344_219_9, 453.34),
    ("252", 243.205_541_0, 35.247_164_3, 1070.44),
    ("253", 243.110_461_8, 35.425_900_9, 1001.39),
    ("254", 288.511_839_0, 42.623_297_0, 116.69),
    ("255", 33.186_954_0, 45.189_153_0, 69.0),
    ("256", 280.160_161_4, 38.433_129_1, 823.64),
    ("259", 19.225_870_0, 69.586_500_0, 117.07),
    ("263", 148.981_455_8, -35.395_795_5, 694.9),
    ("264", 148.978_544_2, -35.395_101_8, 685.5),
    ("265", 148.981_267_3, -35.402_424_2, 688.87),
    ("271", 149.550_138_8, -30.312_884_6, 236.87),
    ("272", 148.981_964_4, -35.398_478_8, 692.02),
    ("287", 133.809_832_2, -31.867_690_3, 164.66),
    ("-86", 138.362_762_4, 36.132_402_9, 1532.72),
];

impl Stations {
    /// An antenna's place on the Earth's own axes, km. Any site with a fixed place will do.
    pub(crate) fn antenna_km(&self, code: &str) -> Option<Vec3> {
        match ANTENNAS.iter().find(|antenna| antenna.0 == code) {
            Some(&(_, lon, lat, height)) => Geodetic::new(lon, lat, height).itrf_km(),
            None => self.get(code)?.itrf_km,
        }
    }
}
