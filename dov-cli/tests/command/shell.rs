//! A folder in which the command runs.

use std::io::Write;
use std::process::{Command, Stdio};
use std::{fs, thread};

use tempfile::TempDir;

pub struct Shell(TempDir);

#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub status: i32,
    pub output: String,
    pub errors: String,
}

pub fn ran(status: i32, output: &str, errors: &str) -> Ran {
    Ran { status, output: output.to_owned(), errors: errors.to_owned() }
}

/// Runs the command in an empty folder.
pub fn dov(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    Shell::new().run(arguments, input)
}

/// A resource for a template in YAML. `properties` are the members of a flow map.
pub fn rule(id: &str, properties: &str) -> String {
    format!("  {id}:\n    Type: AWS::Events::Rule\n    Properties: {{{properties}}}\n")
}

impl Shell {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, content)).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dov"));
        command.args(arguments).current_dir(&self.0).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        let input = input.as_ref();
        let output = thread::scope(|scope| {
            // It may end before it reads anything.
            scope.spawn(move || pipe.write_all(input));
            child.wait_with_output().unwrap()
        });
        Ran {
            status: output.status.code().unwrap(),
            output: String::from_utf8(output.stdout).unwrap(),
            errors: String::from_utf8(output.stderr).unwrap(),
        }
    }
}
