//! Reads a delivery as GitHub sends it.

use axum::body::{Body, Bytes};
use axum::http::{HeaderMap, StatusCode};
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

/// GitHub sends no payload over 25 MB.
const MAX_PAYLOAD_LEN: usize = 25 << 20;

const FORM_PREFIX: &[u8] = b"payload=";

/// The status and the text of a refusal.
pub type Refusal = (StatusCode, &'static str);

/// The secret of the webhook, ready to sign with.
pub struct Secret(Hmac<Sha256>);

impl Secret {
    pub fn new(text: &[u8]) -> Option<Self> {
        Hmac::new_from_slice(text).ok().filter(|_| !text.is_empty()).map(Self)
    }

    /// The comparison takes constant time, so that its duration does not help a forger.
    fn has_signed(&self, body: &[u8], signature: &[u8]) -> bool {
        self.0.clone().chain_update(body).verify_slice(signature).is_ok()
    }
}

pub fn header<'h>(headers: &'h HeaderMap, name: &str) -> Option<&'h str> {
    headers.get(name)?.to_str().ok()
}

/// The JSON of a delivery. With a `secret`, nothing is decoded until the signature is found to be right.
pub async fn payload(headers: &HeaderMap, body: Body, secret: Option<&Secret>) -> Result<Bytes, Refusal> {
    let is_form =
        header(headers, "content-type").is_some_and(|kind| kind.starts_with("application/x-www-form-urlencoded"));
    // A form can spell each byte as `%XX`.
    let limit = if is_form { FORM_PREFIX.len() + 3 * MAX_PAYLOAD_LEN } else { MAX_PAYLOAD_LEN };
    let body = axum::body::to_bytes(body, limit)
        .await
        .map_err(|_| (StatusCode::PAYLOAD_TOO_LARGE, "the payload is over 25 MB, or was cut short"))?;
    if let Some(secret) = secret {
        let signature = header(headers, "x-hub-signature-256")
            .ok_or((StatusCode::UNAUTHORIZED, "the X-Hub-Signature-256 header is missing"))?;
        let signature = signature.strip_prefix("sha256=").and_then(|digits| hex::decode(digits).ok());
        if !signature.is_some_and(|signature| secret.has_signed(&body, &signature)) {
            return Err((StatusCode::UNAUTHORIZED, "the signature is wrong"));
        }
    }
    // `curl -d` calls its body a form even when it is JSON.
    let Some(fields) = body.strip_prefix(FORM_PREFIX).filter(|_| is_form) else { return Ok(body) };
    // The result stays bytes, so that dov reports text that is not UTF-8, and nothing replaces it.
    let field = fields.iter().take_while(|byte| **byte != b'&');
    let spaced: Vec<u8> = field.map(|byte| if *byte == b'+' { b' ' } else { *byte }).collect();
    Ok(percent_encoding::percent_decode(&spaced).collect())
}
