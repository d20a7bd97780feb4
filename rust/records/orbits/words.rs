//! Taking a line apart by the blanks between its fields, so that it need not keep its columns.

/// A float holds this many digits exactly, so that one division rounds them rightly.
const EXACT_DIGITS: usize = 15;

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
    pub fn number(&mut self) -> Option<(f64, usize)> {
        self.gap()?;
        let start = *self;
        let whole = self.digits(7)?;
        let most = if self.has(b'.') { 17 } else { 0 };
        let decimals = self.take(most, u8::is_ascii_digit);
        if whole.len() + decimals.len() > EXACT_DIGITS {
            return Some((self.since(start).parse().ok()?, decimals.len()));
        }
        let append =
            |n: i64, digits: &str| digits.bytes().fold(n, |n, d| 10 * n + i64::from(d - b'0'));
        let (units, scale) = (
            append(append(0, whole), decimals),
            10_i64.pow(decimals.len() as u32),
        );
        Some((units as f64 / scale as f64, decimals.len()))
    }

    /// What has been taken since it was `earlier`.
    pub fn since(self, earlier: Self) -> &'a str {
        &earlier.0[..earlier.0.len() - self.0.len()]
    }

    /// The characters from `first` to before `end`, or as many of them as there are.
    pub fn columns(self, first: usize, end: usize) -> &'a str {
        let (text, is_ascii) = (self.0, self.0.is_ascii());
        let at = |column: usize| match is_ascii {
            true => column.min(text.len()),
            false => text.char_indices().nth(column).map_or(text.len(), |c| c.0),
        };
        &text[at(first)..at(end)]
    }
}

pub(super) fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
