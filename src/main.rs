#[global_allocator]
static ALLOCATOR: yacas_rs::Allocator = yacas_rs::Allocator;

fn main() -> std::process::ExitCode {
    yacas_rs::run()
}
