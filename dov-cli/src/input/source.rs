//! A file that the user named, or standard input.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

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

    pub fn open(&self) -> io::Result<Input> {
        Ok(match self {
            Self::StandardInput => Box::new(io::stdin()),
            Self::File(path) => Box::new(File::open(path)?),
        })
    }

    /// Its length if it is a regular file, which never makes a reader wait. A pipe has none.
    pub fn file_len(&self) -> Option<u64> {
        let metadata = match self {
            Self::StandardInput => standard_input_metadata(),
            Self::File(path) => fs::metadata(path),
        };
        metadata.ok().filter(fs::Metadata::is_file).map(|metadata| metadata.len())
    }
}

#[cfg(unix)]
fn standard_input_metadata() -> io::Result<fs::Metadata> {
    use std::os::fd::AsFd;
    File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata()
}

#[cfg(not(unix))]
fn standard_input_metadata() -> io::Result<fs::Metadata> {
    Err(io::ErrorKind::Unsupported.into())
}
