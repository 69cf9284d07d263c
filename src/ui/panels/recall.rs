//! What has been entered in a field before, for Up and Down to bring back.

const MOST_KEPT: usize = 200;

#[derive(Clone, Default)]
pub struct Recall {
    /// The latest last, and none twice.
    entries: Vec<Vec<u8>>,
    /// What had been typed when Up was first pressed. `None` until then.
    draft: Option<Vec<u8>>,
}

#[derive(Default)]
pub struct Recalls {
    pub commands: Recall,
    pub searches: Recall,
    pub replacements: Recall,
}

impl Recall {
    pub fn add(&mut self, text: Vec<u8>) {
        self.entries.retain(|old| *old != text);
        self.entries.extend((!text.is_empty()).then_some(text));
        self.entries.drain(..self.entries.len().saturating_sub(MOST_KEPT));
        self.draft = None;
    }

    /// The entry after or before the field's `text`. After the latest comes the draft, and then nothing.
    pub fn step(&mut self, text: Vec<u8>, is_forward: bool) -> Option<Vec<u8>> {
        let index = self.entries.iter().position(|old| *old == text);
        if is_forward {
            let next = self.entries.get(index? + 1).filter(|_| self.draft.is_some()).cloned();
            return next.or_else(|| self.draft.take());
        } else if index.is_none() || self.draft.is_none() {
            self.draft = Some(text);
        }
        self.entries.get(index.unwrap_or(self.entries.len()).saturating_sub(1)).cloned()
    }
}
