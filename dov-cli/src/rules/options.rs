//! The options for reading a file of rules.

use std::collections::{BTreeMap, BTreeSet};

use encoding_rs::Encoding;

use super::Limit;
use crate::input::source::encoding_called;
use crate::outcome::Error;
use crate::terminal::escape;

pub const AWS_HEADING: &str = "Rules from AWS";

#[derive(Debug, clap::Args)]
pub struct Options {
    #[command(flatten)]
    pub limit: Limit,

    /// The encoding of a file of rules that is not UTF-8 and has no byte-order mark
    #[arg(long, value_name = "LABEL", value_parser = encoding_called)]
    pub rules_encoding: Option<&'static Encoding>,

    /// Give a value to a parameter of a template, or to a name such as AWS::AccountId; it may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment, help_heading = AWS_HEADING)]
    parameter: Vec<(String, String)>,

    /// Leave out a part that cannot be read, such as a nested stack; it may be repeated
    #[arg(long, value_name = "NAME", help_heading = AWS_HEADING)]
    pub ignore: Vec<String>,
}

/// The values of `--parameter`, by name.
pub type Parameters<'a> = BTreeMap<&'a str, &'a str>;

impl Options {
    pub fn parameters(&self) -> Parameters<'_> {
        self.parameter.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect()
    }

    /// Refuses a parameter that no file knows. After a misspelt name, a rule would silently take the default.
    pub fn check_parameters(&self, known: &BTreeSet<String>) -> Result<(), Error> {
        match self.parameter.iter().find(|(name, _)| !known.contains(name)) {
            Some((name, _)) => {
                Err(Error::Message(format!("--parameter: the rules have nothing called `{}`", escape(name))))
            }
            None => Ok(()),
        }
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write a name, `=` and a value, as in Stage=prod")?;
    Ok((name.to_owned(), value.to_owned()))
}
