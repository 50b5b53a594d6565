//! A dictionary as Python prints it, which is how networkx writes the attributes of a link.

/// The keys and values of the `{'weight': 0.5, 'kind': 'a'}` that `text` starts with, without
/// their quotes. It stops at whatever is malformed.
pub fn entries(text: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut rest = text.trim_ascii_start().strip_prefix(b"{").unwrap_or_default();
    std::iter::from_fn(move || {
        let key = literal(&mut rest, b":")?;
        Some((key, literal(&mut rest, b",}")?))
    })
}

/// Takes the text up to the first of `ends` that is outside quotes and brackets, and that end.
fn literal<'a>(rest: &mut &'a [u8], ends: &[u8]) -> Option<&'a [u8]> {
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    let end = rest.iter().position(|&byte| {
        match (quote, byte) {
            _ if is_escaped => is_escaped = false,
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, _) if depth == 0 && ends.contains(&byte) => return true,
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        false
    })?;
    let found = rest[..end].trim_ascii();
    *rest = if rest[end] == b'}' { &[] } else { &rest[end + 1..] };
    Some(bare(found))
}

/// What is inside quotes, or inside NumPy's `np.float64(...)`.
fn bare(literal: &[u8]) -> &[u8] {
    match literal {
        [b'\'' | b'"', inside @ .., b'\'' | b'"'] => inside,
        [b'n', b'p', b'.', call @ .., b')'] => {
            call.splitn(2, |&byte| byte == b'(').last().unwrap_or(call)
        }
        _ => literal,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn values_may_hold_anything() {
        let text = br#"{'a': [1, {2: 3}], "it's": 'x\', y', 'weight': np.float64(0.5)} 'z': 1}"#;
        let expected = [("a", "[1, {2: 3}]"), ("it's", r"x\', y"), ("weight", "0.5")];
        assert!(super::entries(text).eq(expected.map(|(k, v)| (k.as_bytes(), v.as_bytes()))));
        assert_eq!(super::entries(b"{}").count(), 0);
    }
}
