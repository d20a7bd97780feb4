//! The star catalogues' names.

/// Column 72 of an 80-column record, and the name that ADES has for it.
#[rustfmt::skip]
pub const CODES: [(&str, &str); 59] = [
    ("a", "USNOA1"), ("b", "USNOSA1"), ("c", "USNOA2"), ("d", "USNOSA2"), ("o", "USNOB1"),
    ("s", "USNOB2"), ("v", "NOMAD"), ("S", "URAT1"), ("T", "URAT2"), ("5", "UBSC"), ("e", "UCAC1"),
    ("r", "UCAC2"), ("u", "UCAC3"), ("q", "UCAC4"), ("Y", "UCAC5"), ("U", "Gaia1"), ("V", "Gaia2"),
    ("W", "Gaia3"), ("X", "Gaia3E"), ("3", "Gaia_Int"), ("6", "Gaia_2016"), ("h", "GSC1.0"),
    ("i", "GSC1.1"), ("j", "GSC1.2"), ("k", "GSC2.2"), ("M", "GSC2.3"), ("m", "GSCACT"), ("z", "GSC"),
    ("f", "Tyc1"), ("g", "Tyc2"), ("y", "Hip1"), ("x", "Hip2"), ("l", "ACT"), ("L", "2MASS"),
    ("N", "SDSS7"), ("n", "SDSS8"), ("w", "CMC14"), ("Q", "CMC15"), ("Z", "ATLAS2"), ("1", "PS1_DR1"),
    ("2", "PS1_DR2"), ("p", "PPM"), ("t", "PPMXL"), ("O", "SSTRC1"), ("R", "SSTRC4"), ("P", "MPOSC3"),
    ("A", "AC"), ("B", "SAO1984"), ("C", "SAO"), ("D", "AGK3"), ("E", "FK4"), ("F", "ACRS"),
    ("G", "LickGas"), ("H", "Ida93"), ("I", "Perth70"), ("J", "COSMOS"), ("K", "Yale"), ("0", "IHW"),
    ("4", "GZ"),
];

/// Those of the MPC's list for `NET` lines, and of observers, that differ by more than punctuation.
#[rustfmt::skip]
const OTHER_SPELLINGS: [(&str, &str); 25] = [
    ("GaiaDR1", "Gaia1"), ("GaiaDR2", "Gaia2"), ("GaiaDR3", "Gaia3"), ("GaiaEDR3", "Gaia3E"),
    ("USNO-A1.0", "USNOA1"), ("USNO-SA1.0", "USNOSA1"), ("USNO-A2.0", "USNOA2"),
    ("USNO-SA2.0", "USNOSA2"), ("USNO-B1.0", "USNOB1"), ("USNO-B2.0", "USNOB2"),
    ("NOMAD-1", "NOMAD"), ("SDSS-DR7", "SDSS7"), ("SDSS-DR8", "SDSS8"), ("Tycho-1", "Tyc1"),
    ("Tycho-2", "Tyc2"), ("Hipparcos", "Hip1"), ("Hipparcos 1", "Hip1"), ("Hipparcos 2", "Hip2"),
    ("ATLAS Refcat2", "ATLAS2"), ("Pan-STARRS DR1", "PS1_DR1"), ("Pan-STARRS DR2", "PS1_DR2"),
    ("Lick Gaspra Catalogue", "LickGas"), ("Ida93 Catalogue", "Ida93"), ("COSMOS/UKST", "COSMOS"),
    ("UNK", ""),
];

/// The ADES name of a catalogue, from its code or a loose spelling; "" for UNK. Any other text stays.
pub fn name(text: &str) -> &str {
    let all = || CODES.into_iter();
    let exact = all().find(|&(code, name)| text == code || text == name);
    let spellings = all().map(|(_, name)| (name, name)).chain(OTHER_SPELLINGS);
    let mut loose = spellings.filter(|(spelling, _)| letters(spelling).eq(letters(text)));
    exact.or_else(|| loose.next()).map_or(text, |found| found.1)
}

fn letters(text: &str) -> impl Iterator<Item = u8> {
    let kept = text.bytes().filter(|byte| !b" -_.".contains(byte));
    kept.map(|byte| byte.to_ascii_lowercase())
}
