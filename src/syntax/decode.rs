//! Bytes to text and back, for files as editors save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. Every line end
/// becomes `\n`. The flag says that the encoding was a guess, which matters only outside ASCII.
pub fn decode(bytes: &[u8]) -> (String, bool) {
    let (encoding, mark) = encoding_of(bytes);
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // A second mark comes from joining files, and 0x1a is DOS's end of file.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let text = if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    };
    (text, encoding == WINDOWS_1252)
}

/// `text` in the encoding of `original`, with its mark and its first kind of line end. `None` if
/// that would be read as some other text.
pub fn encode_like(original: &[u8], text: &str) -> Option<Vec<u8>> {
    let (encoding, mark) = encoding_of(original);
    let (before, _) = encoding.decode_without_bom_handling(&original[mark..]);
    let has_returns = before.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'));
    let ended = text.replace('\n', if has_returns { "\r\n" } else { "\n" });
    let mut bytes = original[..mark].to_vec();
    match encoding {
        _ if encoding == UTF_16LE => bytes.extend(ended.encode_utf16().flat_map(u16::to_le_bytes)),
        _ if encoding == UTF_16BE => bytes.extend(ended.encode_utf16().flat_map(u16::to_be_bytes)),
        _ => bytes.extend_from_slice(&encoding.encode(&ended).0),
    }
    (decode(&bytes).0 == text).then_some(bytes)
}

/// With the length of its byte-order mark.
fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0))
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(512)];
    match (is_mostly_zero(sample, 0), is_mostly_zero(sample, 1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Text that is mostly ASCII has, in UTF-16, a zero in every other byte.
fn is_mostly_zero(sample: &[u8], parity: usize) -> bool {
    let alternate = sample.iter().skip(parity).step_by(2);
    4 * alternate.filter(|&&byte| byte == 0).count() > sample.len()
}
