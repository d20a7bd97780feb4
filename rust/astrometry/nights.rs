//! What a night is, for the weights, the fit and the choice of three positions alike.

/// A pause of this many days ends a night, and so does this length.
const LONGEST_PAUSE: f64 = 0.3;
const LONGEST_NIGHT: f64 = 0.7;

/// The night of each of `days`, which are in order, counted from 0.
pub fn nights(days: impl Iterator<Item = f64>) -> Vec<usize> {
    let (mut night, mut so_far) = (0, None);
    let number = |day: f64| {
        let (dusk, last) = so_far.unwrap_or((day, day));
        let is_new = day - last > LONGEST_PAUSE || day - dusk > LONGEST_NIGHT;
        night += usize::from(is_new);
        so_far = Some((if is_new { day } else { dusk }, day));
        night
    };
    days.map(number).collect()
}
