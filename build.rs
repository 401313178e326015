//! Compiles the Evocraft protocol, with no need for `protoc`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The shipped recipes and models are compiled into the library.
    println!("cargo::rerun-if-changed=worlds");
    println!("cargo::rerun-if-changed=proto");
    tonic_prost_build::configure()
        .build_transport(false)
        .build_server(std::env::var_os("CARGO_FEATURE_SERVER").is_some())
        .extern_path(".dk.itu.real.ooe.Blocks", "crate::world::evocraft::Blocks")
        .compile_fds(protox::compile(["evocraft.proto"], ["proto"])?)?;
    Ok(())
}
