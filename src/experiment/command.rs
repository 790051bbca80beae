//! The placeholders in a program's command. Other braces stay as they are, since commands hold
//! JSON and bits of scripts.

/// Those that Skerry fills in. Any other is a parameter.
pub(super) const BUILT_IN: [&str; 7] =
    ["instance", "json", "seed", "evaluations", "seconds", "threads", "start"];

/// `word` with each `{name}` replaced that has a value, and `{{name}}` with `{name}`. A value is
/// not searched for placeholders in turn.
pub(crate) fn fill(word: &str, mut value: impl FnMut(&str) -> Option<String>) -> String {
    let (mut filled, mut rest) = (String::new(), word);
    while let Some(at) = rest.find('{') {
        filled += &rest[..at];
        rest = &rest[at..];
        let escaped = name_at(&rest[1..]).filter(|name| rest[name.len() + 3..].starts_with('}'));
        let (text, length) = match (escaped, name_at(rest)) {
            (Some(name), _) => (format!("{{{name}}}"), name.len() + 4),
            (_, Some(name)) => (value(name).unwrap_or(format!("{{{name}}}")), name.len() + 2),
            _ => ("{".to_owned(), 1),
        };
        filled += &text;
        rest = &rest[length..];
    }
    filled + rest
}

/// The name in the `{name}` that `text` begins with.
fn name_at(text: &str) -> Option<&str> {
    let (name, _) = text.strip_prefix('{')?.split_once('}')?;
    is_name(name).then_some(name)
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
}

/// All that may be meant as placeholders in `word`.
pub(super) fn names_in(word: &str) -> Vec<String> {
    let mut names = Vec::new();
    fill(word, |name| {
        names.push(name.to_owned());
        None
    });
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(word: &str) -> String {
        fill(word, |name| match name {
            "seed" => Some("7".to_owned()),
            "odd" => Some("{seed} $(id)".to_owned()),
            _ => None,
        })
    }

    #[test]
    fn a_placeholder_is_filled_anywhere_in_a_word_and_only_once() {
        assert_eq!(filled("--seed={seed},{seed}é"), "--seed=7,7é");
        assert_eq!(filled("{odd}"), "{seed} $(id)");
    }

    #[test]
    fn other_braces_stay() {
        for word in [r#"{"a":{"b":1}}"#, "${HOME}", "{}", "{", "{{", "}{seed", "{é"] {
            assert_eq!(filled(word), word);
        }
        assert_eq!(filled(r#"{"bound":{seed}}"#), r#"{"bound":7}"#);
        assert_eq!(filled("{{seed}} {{seed}"), "{seed} {7");
    }
}
