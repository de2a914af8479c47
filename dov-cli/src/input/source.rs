//! A file that the user named, or standard input.

use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::PathBuf;

use flate2::read::MultiGzDecoder;
use walkdir::WalkDir;

use crate::shared::encoding::Input;
use crate::terminal::escape;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    StandardInput,
    File(PathBuf),
}

impl From<std::ffi::OsString> for Source {
    fn from(argument: std::ffi::OsString) -> Self {
        if argument == "-" { Self::StandardInput } else { Self::File(argument.into()) }
    }
}

impl Source {
    /// Its name, safe to print.
    pub fn name(&self) -> String {
        match self {
            Self::StandardInput => "<stdin>".to_owned(),
            Self::File(path) => escape(&path.to_string_lossy()),
        }
    }

    /// For a folder, all the files under it in sorted order. For any other source, the source itself.
    pub fn files(&self) -> Vec<Self> {
        let Self::File(path) = self else { return vec![self.clone()] };
        let entries = WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
        let paths = entries.filter_map(|entry| match entry {
            Ok(entry) => Some(entry).filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path),
            // The path is kept, so that the attempt to read it reports the error.
            Err(error) => Some(error.path().unwrap_or(path).to_owned()),
        });
        if self.is_folder() { paths.map(Self::File).collect() } else { vec![self.clone()] }
    }

    pub fn is_folder(&self) -> bool {
        matches!(self, Self::File(path) if path.is_dir())
    }

    /// Whether a read may block for a long time, as on a pipe or a terminal.
    pub fn is_pipe(&self) -> bool {
        match self {
            Self::StandardInput => self.file_len().is_none(),
            Self::File(path) => fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir()),
        }
    }

    pub fn open(&self) -> io::Result<Input> {
        Ok(match self {
            Self::StandardInput => Box::new(io::stdin()),
            Self::File(path) => Box::new(File::open(path)?),
        })
    }

    /// Its length, if it is a regular file.
    pub fn file_len(&self) -> Option<u64> {
        let metadata = match self {
            Self::StandardInput => metadata_of(io::stdin()),
            Self::File(path) => fs::metadata(path),
        };
        metadata.ok().filter(fs::Metadata::is_file).map(|metadata| metadata.len())
    }
}

/// The content of `input` if it is compressed with gzip, and else `input` itself.
pub fn unpacked(mut input: Input) -> io::Result<Input> {
    let mut start: Vec<u8> = Vec::new();
    input.by_ref().take(2).read_to_end(&mut start)?;
    // A pipe may hold only one short line, so more is read only where it is needed.
    if matches!(start[..], [0x28, 0xb5] | [0xfd, b'7'] | [b'P', b'K']) {
        input.by_ref().take(2).read_to_end(&mut start)?;
    }
    let format = match start[..] {
        [0x1f, 0x8b] => return Ok(Box::new(Gzip(MultiGzDecoder::new(Cursor::new(start).chain(input))))),
        [0x28, 0xb5, 0x2f, 0xfd] => "zstd",
        [0xfd, b'7', b'z', b'X'] => "xz",
        [b'P', b'K', 3, 4] => "zip",
        _ => return Ok(Box::new(Cursor::new(start).chain(input))),
    };
    Err(io::Error::other(format!("this is compressed with {format}, and dov unpacks only gzip: unpack it into a pipe")))
}

/// Rewords the decoder's errors, because not all of them say that they are about gzip.
struct Gzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("the gzip data is cut short"),
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                io::Error::other(format!("the gzip data is damaged: {error}"))
            }
            _ => error,
        })
    }
}

#[cfg(unix)]
pub fn metadata_of(stream: impl std::os::fd::AsFd) -> io::Result<fs::Metadata> {
    File::from(stream.as_fd().try_clone_to_owned()?).metadata()
}

#[cfg(not(unix))]
pub fn metadata_of<T>(_stream: T) -> io::Result<fs::Metadata> {
    Err(io::ErrorKind::Unsupported.into())
}
