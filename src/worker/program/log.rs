//! The end of what a program printed besides its results.

const KEPT_BYTES: usize = 2_000;
const KEPT_LINES: usize = 20;

#[derive(Default)]
pub(super) struct Log(Vec<u8>);

impl Log {
    pub(super) fn add(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(last(bytes, KEPT_BYTES));
        if self.0.len() > 2 * KEPT_BYTES {
            self.0.drain(..self.0.len() - KEPT_BYTES);
        }
    }

    /// Safe for a terminal.
    pub(super) fn tail(&self) -> String {
        let text = String::from_utf8_lossy(last(&self.0, KEPT_BYTES)).replace('\t', " ");
        let lines = text.split(['\n', '\r']).map(|line| line.replace(char::is_control, ""));
        let lines = Vec::from_iter(lines.filter(|line| !line.trim().is_empty()));
        last(&lines, KEPT_LINES).join("\n")
    }

    /// `sentence`, followed by the log if there is any.
    pub(super) fn after(&self, sentence: &str) -> String {
        match self.tail() {
            tail if tail.is_empty() => sentence.to_owned(),
            tail => format!("{sentence}. The end of its log:\n{tail}"),
        }
    }
}

fn last<T>(items: &[T], count: usize) -> &[T] {
    &items[items.len().saturating_sub(count)..]
}
