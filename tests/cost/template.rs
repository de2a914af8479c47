//! A short way to write a large input. The fuzz target uses it too.
//!
//! `«..»` stands for `count` copies of what is inside. In a copy, `#` is its number. Groups may be nested, and then `§` is
//! the number of the outermost copy. With a count of 2, `[«#,»9]` is `[0,1,9]`.

/// `None` if the result is longer than `most_len`.
pub fn expand(template: &str, count: usize, most_len: usize) -> Option<String> {
    let mut text = String::new();
    // For each open group, the text from its start on, and the number of the present copy.
    let mut open: Vec<(std::str::Chars<'_>, usize)> = Vec::new();
    let mut rest = template.chars();
    // An empty group adds no text, so the characters that are read are counted too.
    for _ in 0..4 * most_len {
        match (rest.next(), &mut open[..]) {
            (None, _) => return (text.len() <= most_len).then_some(text),
            (Some('«'), _) => open.push((rest.clone(), 0)),
            (Some('»'), [.., (start, number)]) if *number + 1 < count => {
                (rest, *number) = (start.clone(), *number + 1)
            }
            (Some('»'), _) => drop(open.pop()),
            (Some('#'), [.., (_, number)]) | (Some('§'), [(_, number), ..]) => text += &number.to_string(),
            (Some('#' | '§'), []) => text.push('0'),
            (Some(other), _) => text.push(other),
        }
    }
    None
}
