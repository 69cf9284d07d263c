//! What to put in the place of a match.

use super::matcher::Groups;
use super::pattern::Pattern;
use crate::base::{Result, fail};
use crate::document::Document;
use crate::document::change::with_delimiter;
use crate::text::{Case, LineList, Rewriter};

/// A replacement. After plain text it is plain too. After a regular expression it has escapes:
///
/// | Written | Means |
/// |---|---|
/// | `$1`, `\1`, `${name}` | A group |
/// | `\U`, `\L`, `\E` | Upper case from here on, lower case, the case as it is |
/// | `\n`, `\r\n` | The file's delimiter |
/// | `\t`, `\r`, `\\`, `$$` | A tab, a CR, a backslash, a dollar sign |
#[derive(Clone)]
pub struct Template(Vec<TemplatePart>);

#[derive(Clone)]
enum TemplatePart {
    Text(LineList),
    Group(usize, Option<Case>),
}

enum TemplateToken<'a> {
    Byte(u8),
    Group(&'a [u8]),
    Case(Option<Case>),
}

impl Template {
    pub fn new(source: &[u8], pattern: &Pattern) -> Result<Self> {
        if !pattern.is_regex() {
            return Ok(Self(vec![TemplatePart::Text(source.into())]));
        }
        let mut parts = Vec::new();
        let mut text = Vec::new();
        let mut case = None;
        let mut rest = source;
        while let Some((token, after)) = next_token(rest) {
            rest = after;
            match token {
                TemplateToken::Byte(byte) => text.push(byte),
                TemplateToken::Case(next_case) => {
                    parts.extend(take_text(&mut text, case));
                    case = next_case;
                }
                TemplateToken::Group(name) => {
                    let name = String::from_utf8_lossy(name);
                    let Some(index) = pattern.group_index(&name) else {
                        fail!(
                            r"The pattern has no group {name}. Write $$ for a dollar sign and \\ for a backslash"
                        );
                    };
                    parts.extend(take_text(&mut text, case));
                    parts.push(TemplatePart::Group(index, case));
                }
            }
        }
        parts.extend(take_text(&mut text, case));
        Ok(Self(parts))
    }

    /// The same with the delimiter of `document` at every line end.
    pub(super) fn conformed_to(&self, document: &Document) -> Self {
        let conform = |part: &TemplatePart| match part {
            TemplatePart::Text(text) => {
                TemplatePart::Text(with_delimiter(text, document.delimiter()))
            }
            group => group.clone(),
        };
        Self(self.0.iter().map(conform).collect())
    }

    /// How many pieces of text a replacement adds to the tree. A deletion counts as one.
    pub(super) fn pieces(&self) -> usize {
        self.0.len().max(1)
    }

    pub(super) fn uses_groups(&self) -> bool {
        self.0.iter().any(|part| matches!(part, TemplatePart::Group(..)))
    }

    /// Writes the replacement for one match in the text that `rewriter` reads.
    /// Groups are copied by address, so that their characters keep their spelling on disk.
    #[inline]
    pub(super) fn expand(&self, groups: &Groups, rewriter: &mut Rewriter) {
        for part in &self.0 {
            match part {
                TemplatePart::Text(text) => rewriter.output.push_list(text),
                TemplatePart::Group(index, case) => {
                    match (groups.get(*index).cloned().flatten(), case) {
                        (None, _) => {}
                        (Some(range), None) => rewriter.copy(range),
                        (Some(range), Some(case)) => {
                            let old = rewriter.source.bytes(range.clone());
                            case.write(&case.convert(&old), &old, range.start, rewriter);
                        }
                    }
                }
            }
        }
    }

    /// The same for a match in a field's value.
    pub(super) fn expand_in_value(&self, groups: &Groups, value: &[u8], new: &mut Vec<u8>) {
        for part in &self.0 {
            match part {
                TemplatePart::Text(text) => {
                    for chunk in text.chunks() {
                        new.extend_from_slice(chunk);
                    }
                }
                TemplatePart::Group(index, case) => {
                    let group = groups.get(*index).cloned().flatten().unwrap_or_default();
                    let old = &value[group.start.0..group.end.0];
                    match case {
                        Some(case) => new.extend(case.convert(old)),
                        None => new.extend_from_slice(old),
                    }
                }
            }
        }
    }
}

/// A `\` or `$` that starts no escape stands for itself.
fn next_token(source: &[u8]) -> Option<(TemplateToken<'_>, &[u8])> {
    Some(match source {
        [] => return None,
        [b'\\', b'r', b'\\', b'n', rest @ ..] | [b'\\', b'n', rest @ ..] => {
            (TemplateToken::Byte(b'\n'), rest)
        }
        [b'\\', b'r', rest @ ..] => (TemplateToken::Byte(b'\r'), rest),
        [b'\\', b't', rest @ ..] => (TemplateToken::Byte(b'\t'), rest),
        [b'\\', b'\\', rest @ ..] => (TemplateToken::Byte(b'\\'), rest),
        [b'\\', b'U', rest @ ..] => (TemplateToken::Case(Some(Case::Upper)), rest),
        [b'\\', b'L', rest @ ..] => (TemplateToken::Case(Some(Case::Lower)), rest),
        [b'\\', b'E', rest @ ..] => (TemplateToken::Case(None), rest),
        [b'\\', b'0'..=b'9', rest @ ..] => (TemplateToken::Group(&source[1..2]), rest),
        [b'$', b'$', rest @ ..] => (TemplateToken::Byte(b'$'), rest),
        [b'$', b'0'..=b'9', ..] => {
            let digits = source[1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            (TemplateToken::Group(&source[1..=digits]), &source[digits + 1..])
        }
        [b'$', b'{', rest @ ..] if let Some(close) = memchr::memchr(b'}', rest) => {
            (TemplateToken::Group(&rest[..close]), &rest[close + 1..])
        }
        [byte, rest @ ..] => (TemplateToken::Byte(*byte), rest),
    })
}

/// Empties `text` into a part, if it holds anything.
fn take_text(text: &mut Vec<u8>, case: Option<Case>) -> Option<TemplatePart> {
    let text = std::mem::take(text);
    let text = case.map(|case| case.convert(&text)).unwrap_or(text);
    (!text.is_empty()).then(|| TemplatePart::Text(text[..].into()))
}
