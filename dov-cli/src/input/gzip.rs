//! Compressed input.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;

use super::source::Input;

/// The content of `input` if it is compressed with gzip, and else `input` itself.
pub fn unpacked(mut input: Input) -> io::Result<Input> {
    let mut start: Vec<u8> = Vec::new();
    input.by_ref().take(2).read_to_end(&mut start)?;
    // A pipe may hold only one short line, so more is read only where it is needed.
    if matches!(start[..], [0x28, 0xb5] | [0xfd, b'7'] | [b'P', b'K']) {
        input.by_ref().take(2).read_to_end(&mut start)?;
    }
    let whole: Input = Box::new(Cursor::new(start.clone()).chain(input));
    let format = match start[..] {
        [0x1f, 0x8b] => return Ok(Box::new(Members(Some(GzDecoder::new(BufReader::with_capacity(32 << 10, whole)))))),
        [0x28, 0xb5, 0x2f, 0xfd] => "zstd",
        [0xfd, b'7', b'z', b'X'] => "xz",
        [b'P', b'K', 3, 4] => "zip",
        _ => return Ok(whole),
    };
    Err(io::Error::other(format!("this is compressed with {format}, and dov unpacks only gzip: unpack it into a pipe")))
}

/// The members of a gzip file, one after another. flate2's own reader for that takes padding with zeros for damage.
struct Members(Option<GzDecoder<BufReader<Input>>>);

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            let len = member.read(buffer).map_err(reworded)?;
            if len > 0 {
                return Ok(len);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Returns whether anything follows them.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let buffer = input.fill_buf()?;
        match buffer.iter().take_while(|byte| **byte == 0).count() {
            0 => return Ok(!buffer.is_empty()),
            count => input.consume(count),
        }
    }
}

/// Not all of the decoder's errors say that they are about gzip.
fn reworded(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => io::Error::other("the gzip data is cut short"),
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            io::Error::other(format!("the gzip data is damaged: {error}"))
        }
        _ => error,
    }
}
