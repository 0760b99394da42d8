//! Joining the lines that end in a backslash, which may cut any token in two.

use std::borrow::Cow;

/// A text without its continuations.
pub(crate) struct Joined<'a> {
    pub(crate) text: Cow<'a, str>,
    /// The place of each joint in that text, and in the original.
    joints: Vec<(usize, usize)>,
}

impl<'a> Joined<'a> {
    pub(crate) fn new(original: &'a str) -> Self {
        let (mut text, mut joints, mut copied) = (String::new(), Vec::new(), 0);
        for (at, _) in original.match_indices('\\') {
            let after = original[at + 1..].trim_start_matches(' ');
            // Two backslashes end a row in LaTeX, and start a comment in PARI.
            if after.starts_with(['\r', '\n']) && !original[..at].ends_with('\\') && !in_comment(&original[..at]) {
                text += &original[copied..at];
                copied = original.len() - after.trim_start().len();
                joints.push((text.len(), copied));
            }
        }
        let text = if joints.is_empty() { original.into() } else { (text + &original[copied..]).into() };
        Self { text, joints }
    }

    /// Where a place of the joined text was.
    pub(crate) fn original(&self, offset: usize) -> usize {
        let before = &self.joints[..self.joints.partition_point(|&(joint, _)| joint <= offset)];
        before.last().map_or(offset, |&(joint, original)| original + offset - joint)
    }
}

/// Whether a text ends within a comment, which no backslash continues.
fn in_comment(text: &str) -> bool {
    let line = text.rsplit(['\n', '\r']).next().unwrap_or_default().trim_start();
    line.contains('#') || ["// ", "% ", "-- ", "\\\\"].iter().any(|mark| line.starts_with(mark))
}
