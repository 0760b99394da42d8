//! The `cmshl` binary.

fn main() {
    cmshl_cli::main(std::env::args_os());
}
