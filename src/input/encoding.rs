//! From the bytes that editors and spreadsheets save to plain text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a file and evens out line ends and invisible characters.
pub(super) fn decode(bytes: &[u8]) -> String {
    let text = characters(bytes);
    // DOS ends a file with Ctrl-Z, and some transfers pad it with zeros.
    let end = text.trim_end_matches(|c: char| matches!(c, '\x1a' | '\0') || c.is_whitespace());
    let padding = text[end.len()..].find(['\x1a', '\0']);
    let text = &text[..padding.map_or(text.len(), |offset| end.len() + offset)];
    tidy(text)
}

fn characters(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return utf32(rest, u32::from_le_bytes).into(),
        [0, 0, 0xfe, 0xff, rest @ ..] => return utf32(rest, u32::from_be_bytes).into(),
        _ => {}
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let bytes = &bytes[mark..];
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(bytes).0;
    }
    // A line pasted from an older editor leaves a few Windows-1252 bytes in UTF-8.
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let pieces =
        bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]);
    Cow::Owned(pieces.collect())
}

/// Every format is mostly ASCII, which in UTF-16 has a zero in every other byte.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let (pairs, _) = bytes[..bytes.len().min(512)].as_chunks::<2>();
    let mostly = |zero: usize| {
        let ascii = pairs.iter().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0);
        2 * ascii.count() > pairs.len()
    };
    if mostly(1) {
        UTF_16LE
    } else if mostly(0) {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().bytes());
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    invalid == 0 || valid.filter(|byte| !byte.is_ascii()).count() > invalid
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> String {
    let (units, _) = bytes.as_chunks::<4>();
    let character = |&unit| char::from_u32(number(unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
    units.iter().map(character).collect()
}

pub(super) fn tidy(text: &str) -> String {
    if text.is_ascii() && !text.contains('\r') {
        return text.to_owned();
    }
    // CR CR LF is what a second conversion to Windows line ends leaves.
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    let plain = |character| match character {
        '\r' => Some('\n'),
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => Some(' '),
        '\u{feff}' | '\u{200b}' | '\u{2060}' => None,
        other => Some(other),
    };
    text.chars().filter_map(plain).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "id dur\u{e9}e\n1 2\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{CLEAN}");
        let mut files = vec![b"id dur\xe9e\n1 2\n".to_vec()];
        for text in [CLEAN, &marked] {
            files.push(text.into());
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        files.push(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        files.push(marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
        for bytes in files {
            assert_eq!(decode(&bytes), CLEAN, "{bytes:?}");
        }
    }

    #[test]
    fn line_ends_end_marks_and_odd_spaces_are_evened_out() {
        let variants = [
            CLEAN.replace('\n', "\r\n"),
            CLEAN.replace('\n', "\r"),
            CLEAN.replace('\n', "\r\r\n"),
            CLEAN.replace(' ', "\u{a0}"),
            CLEAN.replace('1', "\u{200b}1"),
            format!("{CLEAN}\x1a"),
            format!("{CLEAN}\x1a\r\n\0\0"),
        ];
        for text in variants {
            assert_eq!(decode(text.as_bytes()), CLEAN, "{text:?}");
        }
    }

    #[test]
    fn a_stray_legacy_byte_does_not_spoil_utf8() {
        assert_eq!(decode(b"Zo\xc3\xab, Zo\xeb"), "Zo\u{eb}, Zo\u{eb}");
    }
}
