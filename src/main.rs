fn main() -> std::process::ExitCode {
    remins::main()
}
