//! Standard base64, as in section 4 of RFC 4648.

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// The value of each digit. It is `u8::MAX` for any other byte.
const VALUES: [u8; 256] = {
    let mut values = [u8::MAX; 256];
    let mut value = 0;
    while value < DIGITS.len() {
        values[DIGITS[value] as usize] = value as u8;
        value += 1;
    }
    values
};

/// The UTF-8 text in `encoded`, which has all of its padding or none. The spare bits of the last digit are ignored.
pub fn decode(encoded: &str) -> Option<String> {
    let digits = encoded.trim_end_matches('=').as_bytes();
    let is_padded_well = [digits.len(), digits.len().next_multiple_of(4)].contains(&encoded.len());
    if !is_padded_well || digits.len() % 4 == 1 {
        return None;
    }
    let mut bytes = Vec::new();
    for group in digits.chunks(4) {
        let mut bits = 0;
        for (index, digit) in group.iter().enumerate() {
            let value = Some(VALUES[usize::from(*digit)]).filter(|value| *value != u8::MAX)?;
            bits |= u32::from(value) << (18 - 6 * index);
        }
        bytes.extend_from_slice(&bits.to_be_bytes()[1..group.len()]);
    }
    String::from_utf8(bytes).ok()
}

/// `text` in base64, with padding.
pub fn encode(text: &str) -> String {
    let mut encoded = String::with_capacity(text.len().div_ceil(3) * 4);
    for group in text.as_bytes().chunks(3) {
        let bits = group.iter().fold(0, |bits, byte| bits << 8 | usize::from(*byte)) << (8 * (3 - group.len()));
        for index in 0..4 {
            encoded.push(if index <= group.len() { char::from(DIGITS[bits >> (18 - 6 * index) & 63]) } else { '=' });
        }
    }
    encoded
}
