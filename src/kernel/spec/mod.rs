//! Installing the kernelspec, by which Jupyter finds the kernel.
#![expect(
    clippy::disallowed_methods,
    reason = "no interpreter runs while installing"
)]

mod places;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use serde_json::Value;

pub use places::Location;

/// The files that the wheel installs.
macro_rules! packaged {
    ($name:literal) => {
        include_bytes!(concat!(
            "../../../packaging/data/share/jupyter/kernels/yacas/",
            $name
        ))
    };
}

const KERNEL_JSON: &[u8] = packaged!("kernel.json");
const LOGOS: [(&str, &[u8]); 3] = [
    ("logo-32x32.png", packaged!("logo-32x32.png")),
    ("logo-64x64.png", packaged!("logo-64x64.png")),
    ("logo-svg.svg", packaged!("logo-svg.svg")),
];

/// What a kernelspec passes to each kernel.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Limits {
    pub is_secure: bool,
    pub megabytes: Option<u32>,
}

impl Limits {
    /// Those of the kernelspec in a folder, if there is one.
    fn installed_in(folder: &Path) -> Option<Self> {
        let bytes = fs::read(folder.join("kernel.json")).ok()?;
        let spec: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let argv = spec["argv"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str);
        let words: Vec<_> = argv.flat_map(|argument| argument.split('=')).collect();
        let memory = words.windows(2).find(|pair| pair[0] == "--memory");
        Some(Self {
            is_secure: words.contains(&"--secure"),
            megabytes: memory.and_then(|pair| pair[1].parse().ok()),
        })
    }

    /// These, and the others where these say nothing.
    fn or(self, others: Self) -> Self {
        Self {
            is_secure: self.is_secure || others.is_secure,
            megabytes: self.megabytes.or(others.megabytes),
        }
    }

    fn options(self) -> Vec<String> {
        let secure = self.is_secure.then(|| "--secure".to_owned());
        let memory = self
            .megabytes
            .map(|megabytes| format!("--memory={megabytes}"));
        secure.into_iter().chain(memory).collect()
    }
}

/// Puts a copy of this program at `program`. Kernels that are running keep their old one.
fn copy_program(program: &Path) -> io::Result<()> {
    let fresh = program.with_extension("new");
    fs::copy(env::current_exe()?, &fresh)?;
    if cfg!(windows) && program.exists() {
        // Windows lets a running program be renamed, but not replaced or removed. A later install removes it.
        let aside = program.with_extension(format!("{}.old", uuid::Uuid::new_v4().simple()));
        fs::rename(program, &aside)?;
        for entry in fs::read_dir(aside.with_file_name(""))?.flatten() {
            if entry
                .path()
                .extension()
                .is_some_and(|ending| ending == "old")
            {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
    fs::rename(fresh, program)
}

/// The kernelspec gets its own copy of the program, so it works when the build is deleted.
fn write(folder: &Path, limits: Limits) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let program = folder.join(format!("yacas-rs{}", env::consts::EXE_SUFFIX));
    copy_program(&program)?;
    let mut spec: Value = serde_json::from_slice(KERNEL_JSON)?;
    let command = [&program.to_string_lossy(), "kernel", "{connection_file}"].map(str::to_owned);
    spec["argv"] = command.into_iter().chain(limits.options()).collect();
    fs::write(folder.join("kernel.json"), format!("{spec:#}\n"))?;
    LOGOS
        .iter()
        .try_for_each(|(name, bytes)| fs::write(folder.join(name), bytes))
}

fn is_same_folder(one: &Path, other: &Path) -> bool {
    one == other
        || matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}

/// The kernelspecs that Jupyter would take before one in `folder`, and those that one there would hide.
/// Of a folder that Jupyter would not look in from here, nothing is known.
fn rivals(folder: &Path) -> [Vec<(PathBuf, Limits)>; 2] {
    let order = places::search_order();
    let Some(rank) = order.iter().position(|place| is_same_folder(place, folder)) else {
        return Default::default();
    };
    [&order[..rank], &order[rank + 1..]].map(|places| {
        let installed = |place: &PathBuf| Some((place.clone(), Limits::installed_in(place)?));
        places.iter().filter_map(installed).collect()
    })
}

/// Gives a report for the user. With `keeps_limits`, those of the kernelspec that this one replaces or hides stay.
pub fn install(location: &Location, asked: Limits, keeps_limits: bool) -> Result<String, String> {
    let folder = location.folder()?;
    let [preferred, hidden] = rivals(&folder);
    let earlier = Limits::installed_in(&folder).or(hidden.first().map(|(_, limits)| *limits));
    let limits = asked.or(earlier.filter(|_| keeps_limits).unwrap_or_default());
    let options = limits.options().join(" ");
    if let Some((rival, _)) = preferred
        .iter()
        .find(|(_, theirs)| limits.or(*theirs) != *theirs)
    {
        let remedy = match rival
            .ancestors()
            .nth(4)
            .filter(|_| rival.ends_with("share/jupyter/kernels/yacas"))
        {
            Some(prefix) => format!(
                "first run `yacas-rs install --prefix {} {options}`",
                prefix.display()
            ),
            None => "remove that one first".to_owned(),
        };
        return Err(format!(
            "nothing was installed: Jupyter would start the kernelspec in {} instead, which lacks {options}; {remedy}",
            rival.display()
        ));
    }
    write(&folder, limits)
        .map_err(|error| format!("cannot install in {}: {error}", folder.display()))?;
    let mut report = format!("Installed the kernelspec yacas in {}", folder.display());
    if limits != asked {
        report +=
            &format!("\nIt keeps the limits that were in force: {options}. --no-limits drops them");
    }
    if let Some((rival, _)) = preferred.first() {
        report += &format!("\nJupyter prefers the one in {}", rival.display());
    }
    Ok(report)
}

pub fn uninstall(location: &Location) -> Result<String, String> {
    let folder = location.folder()?;
    match fs::remove_dir_all(&folder) {
        Ok(()) => Ok(format!("Removed {}", folder.display())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Ok(format!("There is no kernelspec in {}", folder.display()))
        }
        Err(error) => Err(format!("cannot remove {}: {error}", folder.display())),
    }
}
