//! The kernels' tests on 64-bit ARM: built by Debian's Rust, which is unpacked and not installed, and run by QEMU.

use crate::Result;
use crate::measure::succeed;
use std::path::{Path, PathBuf};
use std::process::Command;

const TARGET: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";
/// Where Debian keeps the C library for that target.
const C_LIBRARY: &str = "/usr/aarch64-linux-gnu";
/// What LLVM links to, and a small system may lack.
const LLVM_NEEDS: [&str; 2] = ["libedit2", "libz3-4"];
/// The crates that have kernels.
const KERNELS: [&str; 8] = ["zp", "poly", "vandermonde", "zfactor", "blackbox", "hensel", "interpolation", "composite"];

#[derive(clap::Args)]
pub struct Settings {
    /// The crates to test
    #[arg(default_values = KERNELS)]
    crates: Vec<String>,
}

pub fn run(settings: &Settings) -> Result {
    if [LINKER, EMULATOR].iter().any(|tool| Command::new(tool).arg("--version").output().is_err()) {
        return Err("first run: apt-get install gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user".into());
    }
    let folder = std::env::current_dir()?.join("target/arm");
    let root = folder.join("root");
    if !root.exists() {
        unpack_rust(&folder, &root)?;
    }
    let libraries = root.join(format!("usr/lib/{}-linux-gnu", std::env::consts::ARCH));
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--tests", "--target", TARGET, "--target-dir"]).arg(folder.join("target"));
    cargo.args(settings.crates.iter().flat_map(|name| ["--package", name]));
    cargo.env("RUSTC", root.join("usr/bin/rustc"));
    cargo.env("LD_LIBRARY_PATH", std::env::join_paths([libraries, root.join("usr/lib")])?);
    cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", LINKER);
    succeed(cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", format!("{EMULATOR} -L {C_LIBRARY}")))
}

/// Unpacks the compiler and both standard libraries into `root`, which exists only once it is complete.
fn unpack_rust(folder: &Path, root: &Path) -> Result {
    let scratch = folder.join("download");
    if scratch.exists() {
        std::fs::remove_dir_all(&scratch)?;
    }
    let apt = Apt::new(&scratch)?;
    let runtime = apt.dependency("libstd-rust-web-dev", "libstd-rust-web-")?;
    let llvm = apt.dependency(&runtime, "libllvm")?;
    let packages = ["rustc-web", "libstd-rust-web-dev", "libstd-rust-web-dev:arm64", &runtime, &llvm];
    succeed(apt.command("apt-get").arg("download").args(packages).args(LLVM_NEEDS))?;
    let unpacked = scratch.join("root");
    for entry in std::fs::read_dir(&scratch)? {
        let path = entry?.path();
        if path.extension().is_some_and(|end| end == "deb") {
            succeed(Command::new("dpkg-deb").arg("--extract").arg(path).arg(&unpacked))?;
        }
    }
    std::fs::rename(unpacked, root)?;
    Ok(std::fs::remove_dir_all(scratch)?)
}

/// The system's sources of packages, with lists of our own that include ARM. The system's lists stay as they are.
struct Apt {
    folder: PathBuf,
}

impl Apt {
    fn new(folder: &Path) -> Result<Self> {
        std::fs::create_dir_all(folder.join("lists/partial"))?;
        let apt = Self { folder: folder.into() };
        succeed(apt.command("apt-get").arg("update")).map(|()| apt)
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder).args(["-q", "-o", "APT::Architectures::=arm64"]);
        command.arg("-o").arg(format!("Dir::State::Lists={}/lists", self.folder.display()));
        command.arg("-o").arg(format!("Dir::Cache={}", self.folder.display()));
        command
    }

    /// The dependency of `package` whose name starts with `prefix` and goes on with a version.
    fn dependency(&self, package: &str, prefix: &str) -> Result<String> {
        let listing = String::from_utf8(self.command("apt-cache").args(["depends", package]).output()?.stdout)?;
        let mut names = listing.lines().filter_map(|line| line.trim().strip_prefix("Depends: "));
        let name = names.find(|name| name.starts_with(prefix));
        Ok(name.ok_or_else(|| format!("apt knows no {package} that depends on {prefix}*"))?.into())
    }
}
