//! Compiles the Evocraft protocol, with no need for `protoc`.

fn main() {
    // The shipped recipes and models are compiled into the library.
    println!("cargo::rerun-if-changed=worlds");
}
