//! Taking a line apart by the blanks between its fields, so that it need not keep its columns.

/// A float holds these exactly, and any number below the last: one division rounds rightly.
const POWERS: [f64; 16] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

/// What is left of a line.
#[derive(Clone, Copy)]
pub(super) struct Words<'a>(pub &'a str);

impl<'a> Words<'a> {
    /// A line, without the marks of a quotation in a reply.
    pub fn of(line: &'a str) -> Self {
        Self(line.trim_start_matches(['>', ' ', '\t']))
    }

    /// Takes up to `most` ASCII characters that pass `test`.
    #[inline]
    pub fn take(&mut self, most: usize, test: impl Fn(&u8) -> bool) -> &'a str {
        let count = self.0.bytes().take(most).take_while(test).count();
        let (taken, rest) = self.0.split_at(count);
        self.0 = rest;
        taken
    }

    /// Takes from one to `most` digits.
    #[inline]
    pub fn digits(&mut self, most: usize) -> Option<&'a str> {
        Some(self.take(most, u8::is_ascii_digit)).filter(|digits| !digits.is_empty())
    }

    /// Takes `mark`, if that comes next.
    #[inline]
    pub fn has(&mut self, mark: u8) -> bool {
        !self.take(1, |&byte| byte == mark).is_empty()
    }

    /// Takes blanks, of which there must be one, and counts them.
    #[inline]
    pub fn gap(&mut self) -> Option<usize> {
        Some(self.take(usize::MAX, is_blank).len()).filter(|&count| count > 0)
    }

    /// Takes blanks and a number without a sign. With it comes the count of its decimals.
    #[inline]
    pub fn number(&mut self) -> Option<(f64, usize)> {
        self.gap()?;
        let (bytes, mut end, mut units) = (self.0.as_bytes(), 0, 0_i64);
        let mut digits = |end: &mut usize, most: usize| {
            let first = *end;
            while let Some(digit @ b'0'..=b'9') = bytes.get(*end).filter(|_| *end < first + most) {
                units = units.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
                *end += 1;
            }
            *end - first
        };
        let whole = digits(&mut end, 7);
        let has_point = bytes.get(end) == Some(&b'.');
        end += usize::from(has_point);
        let decimals = if has_point { digits(&mut end, 17) } else { 0 };
        let text;
        (text, self.0) = self.0.split_at(end);
        let value = match whole + decimals < POWERS.len() {
            true => units as f64 / POWERS[decimals],
            false => text.parse().ok()?,
        };
        (whole > 0).then_some((value, decimals))
    }

    /// What has been taken since it was `earlier`.
    pub fn since(self, earlier: Self) -> &'a str {
        &earlier.0[..earlier.0.len() - self.0.len()]
    }

    /// The characters in each of these spans of columns, or as many of them as there are.
    #[inline]
    pub fn columns<const N: usize>(self, spans: [(usize, usize); N]) -> [&'a str; N] {
        let (text, is_ascii) = (self.0, self.0.is_ascii());
        let at = |column: usize| match is_ascii {
            true => column.min(text.len()),
            false => text.char_indices().nth(column).map_or(text.len(), |c| c.0),
        };
        spans.map(|(first, end)| &text[at(first)..at(end)])
    }
}

pub(super) fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
