//! Gregorian dates and ISO 8601 times.

/// The Julian dates that the calendar holds.
pub const YEARS_1_TO_9999: std::ops::Range<f64> = 1_721_425.5..5_373_484.5;

/// A time as a clock shows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
    /// The Julian date of the day's beginning.
    pub day: f64,
    /// Seconds since then. A leap second runs past 86400.
    pub seconds: f64,
    /// The unit of the last digit written, in seconds.
    pub step: f64,
}

/// The value of a few ASCII digits.
pub fn whole(digits: &[u8]) -> Option<u32> {
    let valid = (1..=9).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
    valid.then(|| digits.iter().fold(0, |n, d| n * 10 + u32::from(d - b'0')))
}

/// The value of `digits[.digits]` or `digits[,digits]`, and the unit of its last digit.
pub fn decimal(text: &[u8]) -> Option<(f64, f64)> {
    let (mut value, mut scale, mut point, mut digits) = (0.0, 1.0, false, 0);
    for &byte in text {
        match byte {
            b'0'..=b'9' => {
                value = value * 10.0 + f64::from(byte - b'0');
                scale *= if point { 10.0 } else { 1.0 };
                digits += 1;
            }
            b'.' | b',' if !point => point = true,
            _ => return None,
        }
    }
    (1..=30)
        .contains(&digits)
        .then(|| (value / scale, 1.0 / scale))
}

/// The Julian date at which a day begins, if the calendar has that day.
pub fn day_start(year: u32, month: u32, day: u32) -> Option<f64> {
    let year = Some(year).filter(|year| (1..=9999).contains(year))?;
    any_day_start(
        year as i32,
        month.try_into().ok()?,
        day.try_into().ok()?,
        false,
    )
}

/// The same in any year, of which 0 is 1 BC, and in either calendar.
#[inline]
pub(super) fn any_day_start(year: i32, month: i32, day: i32, is_julian: bool) -> Option<f64> {
    let first = |month: i32| {
        // Years begin in March here, so that the leap day comes last.
        let (y, m) = (year - i32::from(month < 3), (month + 9) % 12);
        let dropped = match is_julian {
            true => 2,
            false => y.div_euclid(100) - y.div_euclid(400),
        };
        365 * y + y.div_euclid(4) - dropped + (153 * m + 2) / 5
    };
    let exists = (1..=12).contains(&month) && (1..=first(month + 1) - first(month)).contains(&day);
    exists.then(|| f64::from(first(month) + day) + 1_721_118.5)
}

/// `YYYY-MM-DDThh:mm:ss[.s][Z]`, with `T` or a blank.
pub fn iso(text: &str) -> Option<Clock> {
    let text = text
        .strip_suffix('Z')
        .or(text.strip_suffix("+00:00"))
        .unwrap_or(text);
    let t = text.as_bytes();
    if t.len() < 19 || [t[4], t[7], t[13], t[16]] != *b"--::" || !matches!(t[10], b'T' | b' ') {
        return None;
    }
    let day = day_start(whole(&t[..4])?, whole(&t[5..7])?, whole(&t[8..10])?)?;
    let (hour, minute) = (whole(&t[11..13])?, whole(&t[14..16])?);
    let digits = t[17..].iter().take_while(|c| c.is_ascii_digit()).count();
    let (second, step) = decimal(&t[17..]).filter(|_| matches!(digits, 1 | 2))?;
    let leap = (hour, minute) == (23, 59) && second < 61.0;
    (hour < 24 && minute < 60 && (second <= 60.0 || leap)).then(|| Clock {
        day,
        seconds: f64::from(hour * 3600 + minute * 60) + second,
        step,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_begin_at_their_published_julian_dates() {
        assert_eq!(day_start(2000, 1, 1), Some(2_451_544.5));
        assert_eq!(day_start(1858, 11, 17), Some(2_400_000.5));
        assert_eq!(day_start(1900, 2, 29), None);
    }

    #[test]
    fn only_the_last_minute_of_a_day_has_a_leap_second() {
        let seconds = |text| iso(text).map(|clock| clock.seconds);
        assert_eq!(seconds("2015-06-30T23:59:60.5Z"), Some(86_400.5));
        assert_eq!(seconds("2015-06-30T22:59:60.5Z"), None);
    }
}
