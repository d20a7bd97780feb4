//! Putting an 80-column record back in its columns after an e-mail or a web page has moved it.

/// The index at which a record's date begins.
const DATE: usize = 15;
const ENTITIES: [(&str, &str); 6] = [
    ("&nbsp;", " "),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&quot;", "\""),
    ("&#39;", "'"),
    ("&amp;", "&"),
];

/// Whether `text` begins `YYYY MM DD`.
fn starts_with_date(text: &[u8]) -> bool {
    text.len() >= 10
        && [text[4], text[7]] == *b"  "
        && [0, 1, 2, 3, 6, 9]
            .iter()
            .all(|&at| text[at].is_ascii_digit())
}

/// Whether `line` is one record, or two joined, already in its columns.
pub fn is_aligned(line: &str) -> bool {
    matches!(line.len(), 80 | 160)
        && line.is_ascii()
        && !line.starts_with(['>', '<'])
        && starts_with_date(&line.as_bytes()[DATE..])
}

/// Whether a record's date stands within a few columns of its place in `line`.
#[cfg(feature = "python")]
pub fn may_be_record(line: &str) -> bool {
    line.len() >= 70 && (DATE - 5..DATE + 5).any(|at| starts_with_date(&line.as_bytes()[at..]))
}

/// `line` without the HTML tags at its ends.
pub fn without_tags(line: &str) -> &str {
    let is_tag = |inside: &str| {
        let name = inside
            .trim_start_matches('/')
            .split([' ', '/'])
            .next()
            .unwrap_or("");
        let known = [
            "html", "head", "body", "pre", "code", "tt", "p", "div", "span", "br",
        ];
        known.iter().any(|tag| tag.eq_ignore_ascii_case(name))
    };
    let mut line = line.trim_end();
    while let Some((inside, rest)) = line
        .trim_start()
        .strip_prefix('<')
        .and_then(|s| s.split_once('>'))
    {
        if !is_tag(inside) {
            break;
        }
        line = rest;
    }
    while let Some((rest, inside)) = line.strip_suffix('>').and_then(|s| s.rsplit_once('<')) {
        if !is_tag(inside) {
            break;
        }
        line = rest.trim_end();
    }
    line
}

/// `line` as ASCII with its date in column 16, or `None` if it has no date near its beginning.
pub fn realign(line: &str) -> Option<String> {
    let mut text = one_byte_a_column(line);
    if text.contains(';') && text.len() != 80 {
        text = ENTITIES
            .iter()
            .fold(text, |text, (entity, plain)| text.replace(entity, plain));
    }
    // A spreadsheet ends a line with its empty cells.
    let text = text
        .trim_start_matches([' ', '>'])
        .trim_end_matches([' ', ',', ';']);
    let text = text
        .strip_prefix('"')
        .and_then(|inside| inside.strip_suffix('"'))
        .unwrap_or(text)
        .trim();
    let bytes = text.as_bytes();
    let date = (0..=DATE.min(bytes.len()))
        .rev()
        .find(|&at| starts_with_date(&bytes[at..]))?;
    Some(" ".repeat(DATE - date) + text)
}

/// `line` with its tabs expanded and a `?` for each character beyond ASCII.
fn one_byte_a_column(line: &str) -> String {
    let mut text = String::with_capacity(line.len());
    for c in line.chars() {
        match c {
            '\t' => text.push_str(&"        "[text.len() % 8..]),
            _ => text.push(if c.is_ascii() { c } else { '?' }),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quoted_line_that_lost_its_blanks_returns_to_its_columns() {
        let aligned = "     K24Y04R  C2024 12 25.5";
        assert_eq!(
            realign("> > K24Y04R  C2024 12 25.5").as_deref(),
            Some(aligned)
        );
        assert_eq!(realign("Dear colleagues, on 2024 12 25"), None);
    }
}
