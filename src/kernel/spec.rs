//! Installing the kernelspec, by which Jupyter finds the kernel.
#![expect(
    clippy::disallowed_methods,
    reason = "no interpreter runs while installing"
)]

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use serde_json::Value;

const KERNEL_JSON: &str = include_str!("../../kernelspec/kernel.json");
const LOGOS: [(&str, &[u8]); 3] = [
    (
        "logo-32x32.png",
        include_bytes!("../../kernelspec/logo-32x32.png"),
    ),
    (
        "logo-64x64.png",
        include_bytes!("../../kernelspec/logo-64x64.png"),
    ),
    (
        "logo-svg.svg",
        include_bytes!("../../kernelspec/logo-svg.svg"),
    ),
];

/// Where a kernelspec goes. Without an option it is the user's own.
#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Location {
    /// For the current user, in JUPYTER_DATA_DIR if that is set (the default)
    #[arg(long)]
    user: bool,
    /// In the active virtual or conda environment
    #[arg(long)]
    sys_prefix: bool,
    /// Under PREFIX/share/jupyter
    #[arg(long)]
    prefix: Option<PathBuf>,
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

fn user_directory() -> Option<PathBuf> {
    variable("JUPYTER_DATA_DIR").or_else(|| match env::consts::OS {
        "windows" => Some(variable("APPDATA")?.join("jupyter")),
        "macos" => Some(env::home_dir()?.join("Library/Jupyter")),
        _ => Some(
            variable("XDG_DATA_HOME")
                .or_else(|| Some(env::home_dir()?.join(".local/share")))?
                .join("jupyter"),
        ),
    })
}

fn python_prefix() -> Option<PathBuf> {
    variable("VIRTUAL_ENV")
        .or_else(|| variable("CONDA_PREFIX"))
        .or_else(|| {
            let output = std::process::Command::new("python3")
                .args(["-c", "import sys; print(sys.prefix)"])
                .output()
                .ok()?;
            output
                .status
                .success()
                .then(|| String::from_utf8_lossy(&output.stdout).trim().into())
        })
}

impl Location {
    fn directory(&self) -> Result<PathBuf, String> {
        let data = match &self.prefix {
            Some(prefix) => prefix.join("share/jupyter"),
            None if self.sys_prefix => python_prefix()
                .ok_or("no Python environment is active; use --prefix")?
                .join("share/jupyter"),
            None => user_directory().ok_or("there is no home directory; set JUPYTER_DATA_DIR")?,
        };
        std::path::absolute(data.join("kernels/yacas"))
            .map_err(|error| format!("cannot use {}: {error}", data.display()))
    }
}

/// The kernelspec gets its own copy of the program, so it works when the build is deleted.
fn write(directory: &Path, options: &[String]) -> io::Result<()> {
    fs::create_dir_all(directory)?;
    let program = directory.join(format!("yacas-rs{}", env::consts::EXE_SUFFIX));
    // Renaming leaves running kernels their old program.
    let fresh = program.with_extension("new");
    fs::copy(env::current_exe()?, &fresh)?;
    fs::rename(fresh, &program)?;
    let mut spec: Value = serde_json::from_str(KERNEL_JSON)?;
    let argv = [
        program.to_string_lossy().as_ref(),
        "kernel",
        "{connection_file}",
    ]
    .map(str::to_owned);
    spec["argv"] = argv.iter().chain(options).map(String::as_str).collect();
    fs::write(directory.join("kernel.json"), format!("{spec:#}\n"))?;
    LOGOS
        .iter()
        .try_for_each(|(name, bytes)| fs::write(directory.join(name), bytes))
}

/// Gives a line for the user. The options are passed to each kernel.
pub fn install(location: &Location, options: &[String]) -> Result<String, String> {
    let directory = location.directory()?;
    write(&directory, options)
        .map_err(|error| format!("cannot install in {}: {error}", directory.display()))?;
    Ok(format!(
        "Installed the kernelspec yacas in {}",
        directory.display()
    ))
}

pub fn uninstall(location: &Location) -> Result<String, String> {
    let directory = location.directory()?;
    match fs::remove_dir_all(&directory) {
        Ok(()) => Ok(format!("Removed {}", directory.display())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Ok(format!("There is no kernelspec in {}", directory.display()))
        }
        Err(error) => Err(format!("cannot remove {}: {error}", directory.display())),
    }
}
