//! The data directories in which Jupyter looks for a kernelspec, and their order.

use std::env;
use std::path::{Path, PathBuf};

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

fn paths_in(name: &str) -> Vec<PathBuf> {
    variable(name).map_or_else(Vec::new, |paths| env::split_paths(&paths).collect())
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

/// The Python environments that Jupyter may be started from: the active ones, this program's, and that of `jupyter`.
fn environments() -> Vec<PathBuf> {
    let name = format!("jupyter{}", env::consts::EXE_SUFFIX);
    let jupyter = paths_in("PATH")
        .into_iter()
        .map(|folder| folder.join(&name))
        .find(|path| path.is_file());
    let programs = [
        env::current_exe().ok(),
        jupyter.and_then(|path| path.canonicalize().ok()),
    ];
    let owners = programs
        .into_iter()
        .filter_map(|program| Some(program?.parent()?.parent()?.to_owned()));
    let is_environment =
        |prefix: &PathBuf| prefix.join("pyvenv.cfg").exists() || prefix.join("conda-meta").exists();
    let active = ["VIRTUAL_ENV", "CONDA_PREFIX"]
        .into_iter()
        .filter_map(variable);
    active.chain(owners.filter(is_environment)).collect()
}

fn python_prefix() -> Option<PathBuf> {
    environments().into_iter().next().or_else(|| {
        let output = std::process::Command::new(if cfg!(windows) { "python" } else { "python3" })
            .args(["-c", "import sys; print(sys.prefix)"])
            .output()
            .ok()?;
        let prefix = String::from_utf8_lossy(&output.stdout).trim().into();
        output.status.success().then_some(prefix)
    })
}

/// Whether Jupyter, run from this environment, looks there before it looks in the user's directory.
fn goes_before_user(prefix: &Path) -> bool {
    if let Ok(choice) = env::var("JUPYTER_PREFER_ENV_PATH") {
        return !["no", "n", "false", "off", "0", "0.0"].contains(&&*choice.to_lowercase());
    }
    // Only conda's base environment, which holds conda itself, goes after.
    !prefix.join("condabin").exists()
}

/// The kernelspec's folder in a data directory.
fn folder_in(data: &Path) -> PathBuf {
    let folder = data.join("kernels").join("yacas");
    std::path::absolute(&folder).unwrap_or(folder)
}

fn data_under(prefix: &Path) -> PathBuf {
    prefix.join("share").join("jupyter")
}

/// The kernelspec's possible folders, in the order in which Jupyter tries them.
pub fn search_order() -> Vec<PathBuf> {
    let (early, late): (Vec<_>, Vec<_>) = environments()
        .into_iter()
        .partition(|prefix| goes_before_user(prefix));
    let mut order = paths_in("JUPYTER_PATH");
    order.extend(early.iter().map(|prefix| data_under(prefix)));
    order.extend(user_directory());
    order.extend(late.iter().map(|prefix| data_under(prefix)));
    if cfg!(windows) {
        order.extend(variable("PROGRAMDATA").map(|data| data.join("jupyter")));
    } else {
        order.extend(["/usr/local", "/usr"].map(|prefix| data_under(Path::new(prefix))));
    }
    order.iter().map(|data| folder_in(data)).collect()
}

impl Location {
    pub fn folder(&self) -> Result<PathBuf, String> {
        let data = match &self.prefix {
            Some(prefix) => data_under(prefix),
            None if self.sys_prefix => {
                data_under(&python_prefix().ok_or("no Python environment is active; use --prefix")?)
            }
            None => user_directory().ok_or("there is no home directory; set JUPYTER_DATA_DIR")?,
        };
        Ok(folder_in(&data))
    }
}
