//! The program's arguments, and which front end they choose.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgAction, Parser, Subcommand};

use crate::interpreter::Settings;
use crate::kernel::spec::{self, Limits, Location};
use crate::{console, halt, kernel};

/// A Jupyter kernel and console for the Yacas language. Without arguments it starts the console.
#[derive(Parser)]
#[command(
    name = "yacas-rs",
    version,
    disable_version_flag = true,
    disable_help_subcommand = true
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    console: console::Options,
    /// Run everything as if inside Secure: no files, commands or input
    #[arg(long, global = true)]
    secure: bool,
    /// The memory budget [default: half of the machine's]
    #[arg(long, global = true, value_name = "MEGABYTES", env = "YACAS_RS_MEMORY")]
    memory: Option<u32>,
    /// Print the version
    #[arg(short = 'v', long, action = ArgAction::Version)]
    version: (),
}

#[derive(Subcommand)]
enum Command {
    /// Serve as a Jupyter kernel
    Kernel {
        connection_file: PathBuf,
        /// `jupyter run` passes on the names of its scripts, which it sends itself
        #[arg(hide = true)]
        _ignored: Vec<PathBuf>,
    },
    /// Register the kernel with Jupyter, with any --secure and --memory
    Install {
        #[command(flatten)]
        location: Location,
        /// Drop the --secure and --memory of an earlier install, which otherwise stay
        #[arg(long)]
        no_limits: bool,
    },
    /// Remove the kernel from Jupyter
    Uninstall(Location),
}

/// Runs `yacas-rs` on the arguments of this process.
pub fn run() -> ExitCode {
    let Arguments {
        command,
        console,
        secure,
        memory,
        ..
    } = Arguments::parse();
    let settings = Settings {
        is_secure: secure,
        memory_budget: memory.map(|megabytes| (megabytes as usize).saturating_mul(1 << 20)),
    };
    // A limit on the size of files then gives an error, where it would end the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let say = |line: String| drop(writeln!(std::io::stdout(), "{line}"));
    let result = match command {
        None => {
            halt::allocator::start_caching();
            return console::run(&console, settings).into();
        }
        Some(Command::Kernel {
            connection_file, ..
        }) => kernel::run(&connection_file, settings),
        Some(Command::Install {
            location,
            no_limits,
        }) => {
            let limits = Limits {
                is_secure: secure,
                megabytes: memory,
            };
            spec::install(&location, limits, !no_limits).map(say)
        }
        Some(Command::Uninstall(location)) => spec::uninstall(&location).map(say),
    };
    result.map_or_else(
        |message| {
            let _ = writeln!(std::io::stderr(), "yacas-rs: {message}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
