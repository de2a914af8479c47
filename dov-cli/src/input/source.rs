//! A file that the user named, or standard input.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::PathBuf;

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use same_file::Handle;
use walkdir::WalkDir;

use super::gzip::unpacked;
use crate::terminal::{complain, escape};

pub type Input = Box<dyn Read + Send>;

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

    /// For a folder, the files under it that are not hidden, in sorted order. For any other source, the source itself.
    pub fn files(&self) -> Vec<Self> {
        let path = match self {
            Self::File(path) if self.is_folder() => path,
            _ => return vec![self.clone()],
        };
        let is_hidden = |entry: &std::path::Path| {
            entry != path && entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        };
        let entries = WalkDir::new(path)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| !is_hidden(entry.path()));
        let paths = entries.filter_map(|entry| match entry {
            Ok(entry) => Some(entry).filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path),
            Err(error) => {
                let path = Some(error.path().unwrap_or(path).to_owned()).filter(|path| !is_hidden(path))?;
                if error.loop_ancestor().is_none() {
                    // The attempt to read it reports the error.
                    return Some(path);
                }
                complain(&format!(
                    "{}: warning: this link leads to a folder that holds it, so the loop is not followed",
                    Self::File(path).name()
                ));
                None
            }
        });
        paths.map(Self::File).collect()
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
            Self::StandardInput => regular(Handle::stdin())?.as_file().metadata(),
            Self::File(path) => fs::metadata(path),
        };
        metadata.ok().filter(fs::Metadata::is_file).map(|metadata| metadata.len())
    }

    /// Whether it is one of these regular files, under any name.
    pub fn is_among(&self, files: &[Handle]) -> bool {
        let handle = || match self {
            Self::StandardInput => Handle::stdin(),
            Self::File(path) => Handle::from_path(path),
        };
        !files.is_empty() && !self.is_pipe() && handle().is_ok_and(|handle| files.contains(&handle))
    }
}

/// The handle of a standard stream, if that stream is a regular file.
pub fn regular(stream: io::Result<Handle>) -> Option<Handle> {
    stream.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file()))
}

/// The content of `input` as UTF-8. `encoding` is for a file that has no byte-order mark.
pub fn text_of(input: Input, encoding: Option<&'static Encoding>) -> io::Result<Input> {
    // UTF-8 is passed on as it is, so that a bad byte is reported, and not replaced.
    let encoding = encoding.filter(|encoding| *encoding != UTF_8);
    let mut decoder = DecodeReaderBytesBuilder::new();
    Ok(Box::new(
        decoder
            .encoding(encoding)
            .utf8_passthru(encoding.is_none())
            .bom_override(true)
            .strip_bom(true)
            .build(unpacked(input)?),
    ))
}

pub fn encoding_called(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("write a label such as utf-16le, windows-1252 or shift_jis")
}
