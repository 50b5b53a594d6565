//! [`Style`]: how a printed table marks its columns, as the rule below its header shows.

use std::ops::Range;

use crate::detect::Purpose;
use crate::source::Head;
use crate::text;

const DASHES: [char; 5] = ['-', '=', '─', '━', '═'];
const BARS: [char; 2] = ['|', '│'];

/// Where two lines of a box meet.
fn is_joint(c: char) -> bool {
    c == '+' || BARS.contains(&c) || ('\u{250c}'..='\u{2570}').contains(&c) && !DASHES.contains(&c)
}

pub(crate) struct Style {
    /// What is between cells. With none, they are only lined up.
    bar: Option<char>,
    /// A row starts and ends with a bar.
    is_bordered: bool,
    /// Where each column's part of the rule is, in characters.
    pub(super) columns: Vec<Range<usize>>,
    /// The lines of the head above the header.
    pub(super) titles: usize,
    /// DuckDB puts each column's type below its name.
    pub(super) has_types: bool,
    pub(crate) has_header: bool,
}

/// The parts of a line that is a rule, such as `----+----`, `|:--|--:|` or `----  ----`.
pub(super) fn rule(line: &str) -> Option<Vec<Range<usize>>> {
    let is_barred = line.contains(is_joint);
    let is_gap = |c: char| is_joint(c) || ",;\t".contains(c) || c == ' ' && !is_barred;
    let chars: Vec<_> = line
        .chars()
        .take_while(|&c| is_gap(c) || DASHES.contains(&c) || " :".contains(c))
        .collect();
    let (mut parts, mut start) = (Vec::new(), 0);
    for part in chars.split(|&c| is_gap(c)) {
        if part.iter().any(|c| DASHES.contains(c)) {
            parts.push(start..start + part.len());
        } else if part.iter().any(|&c| c != ' ') {
            return None;
        }
        start += part.len() + 1;
    }
    // `| - | - |` is a row.
    let is_long =
        parts.iter().any(|part| chars[part.clone()].iter().filter(|&&c| c != ' ').count() > 1)
            || line.starts_with("|-|");
    (chars.len() == line.chars().count() && is_long).then_some(parts)
}

impl Style {
    pub(super) fn find(head: Head<'_>, purpose: Purpose) -> Option<Self> {
        const MAX_TITLES: usize = 10;
        let lines = text::lines(head.text)
            .take(MAX_TITLES + 5)
            .map(|line| str::from_utf8(line).unwrap_or_default().trim_end());
        let lines: Vec<_> = lines.collect();
        let first_rule = lines.iter().position(|line| {
            rule(line).is_some_and(|parts| parts.len() > 1 || purpose != Purpose::Links)
        })?;
        let is_boxed =
            lines[first_rule].starts_with(is_joint) && !lines[first_rule].starts_with(BARS);
        let titles = if is_boxed { first_rule + 1 } else { first_rule.checked_sub(1)? };
        let (header, columns) = (*lines.get(titles)?, rule(lines[first_rule])?);
        let bar = BARS.into_iter().find(|&bar| header.contains(bar));
        let bar = bar
            .or_else(|| [',', ';', '\t'].into_iter().find(|&bar| lines[first_rule].contains(bar)));
        let is_rule_at =
            |below: usize| lines.get(titles + below).is_some_and(|line| rule(line).is_some());
        let has_types = bar == Some('│') && !is_rule_at(1) && is_rule_at(2);
        let style = Self {
            bar,
            is_bordered: header.trim_start().starts_with(BARS),
            columns,
            titles,
            has_types,
            has_header: is_rule_at(1) || has_types,
        };
        // Whatever is above must not be rows. A title may be underlined too, but psql indents.
        let is_title = |line: &&str| {
            line.is_empty() || bar.is_some_and(|bar| BARS.contains(&bar) && !line.contains(bar))
        };
        let is_table = style.columns.len() > 1 || style.is_bordered || header.starts_with(' ');
        (is_table
            && (style.is_bordered || !is_boxed)
            && lines[..titles.min(first_rule)].iter().all(is_title)
            && style.cells(header).is_some())
        .then_some(style)
    }

    /// The cells of a row as they are padded, if it has one for each column. An ID may have a
    /// bar or a blank in it, and a wide letter shifts all that follows, so there are two ways.
    pub(super) fn cells(&self, line: &str) -> Option<Vec<String>> {
        Some(self.split(line))
            .filter(|cells| cells.len() == self.columns.len())
            .or_else(|| self.cut(line))
    }

    fn split(&self, line: &str) -> Vec<String> {
        let is_spaced = self.columns.windows(2).all(|pair| pair[1].start > pair[0].end + 1);
        match self.bar {
            Some(bar) => {
                let inside = line.trim().strip_prefix(bar).and_then(|line| line.strip_suffix(bar));
                let line = if self.is_bordered { inside } else { Some(line) };
                // Markdown escapes a bar, and no other byte of a text is zero.
                let line = line.map(|line| line.replace("\\|", "\0"));
                line.iter()
                    .flat_map(|line| line.split(bar))
                    .map(|cell| cell.replace('\0', "|"))
                    .collect()
            }
            None if self.columns.len() == 1 => vec![line.into()],
            None => line
                .split(if is_spaced { "  " } else { " " })
                .filter(|cell| !cell.trim().is_empty())
                .map(String::from)
                .collect(),
        }
    }

    fn cut(&self, line: &str) -> Option<Vec<String>> {
        let chars: Vec<_> = line.chars().collect();
        let text = |range: Range<usize>| {
            chars[range.start.min(chars.len())..range.end.min(chars.len())]
                .iter()
                .collect::<String>()
        };
        let is_gap = |gap: String| gap.trim().chars().eq(self.bar);
        let mut cells: Vec<_> = self.columns.iter().cloned().map(text).collect();
        let last = self.columns.last()?;
        if !self.is_bordered {
            *cells.last_mut()? = text(last.start..chars.len());
        }
        let has_gaps = self.columns.windows(2).all(|pair| is_gap(text(pair[0].end..pair[1].start)));
        let is_closed = !self.is_bordered
            || is_gap(text(last.end..chars.len())) && is_gap(text(0..self.columns[0].start));
        let is_shifted = self.bar.is_none()
            && !line.is_ascii()
            && cells.iter().any(|cell| cell.trim().contains("  "));
        (has_gaps && is_closed && !is_shifted).then_some(cells)
    }
}
