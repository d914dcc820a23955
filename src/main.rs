//! The `grp4` command.

fn main() -> std::process::ExitCode {
    // Without this variable, Mesa's drivers print false alarms while they look for a display.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread exists yet.
        #[allow(unsafe_code)]
        unsafe {
            std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent");
        }
    }
    grp4::internal::main()
}
