//! The `build`, `demo`, `audit` and `list` commands.

use std::fs;

use crate::{command, failure, report, run};

#[test]
fn the_bytes_are_the_same_at_one_and_four_threads() {
    let folder = tempfile::tempdir().unwrap();
    for recipe in ["city --size 150x150 --terrain river", "walled --size 110x110", "paper-city --size 100x100"] {
        let [one, four] = ["1", "4"].map(|threads| {
            let line = format!("build {recipe} --seed 9 --width 300 -o out.schem -o out.png -o out.html");
            assert!(command(folder.path(), &line).env("RAYON_NUM_THREADS", threads).output().unwrap().status.success());
            ["out.schem", "out.png", "out.html"].map(|name| fs::read(folder.path().join(name)).unwrap())
        });
        assert!(one == four, "{recipe}");
    }
}

#[test]
fn bad_sizes_are_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    for size in ["0x10", "-5x10", "10", "99999999999x3"] {
        assert!(failure(folder.path(), &format!("build town --size {size}"), 2).contains("size"));
    }
    assert!(failure(folder.path(), "build city --size 8000x8000", 1).contains("limit"));
}

#[test]
fn a_misspelt_tint_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    assert!(failure(folder.path(), "build building --tint savana -o a.png", 2).contains("did you mean `savanna`"));
    let [plain, dry] = ["minecraft:birch_forest", "Savanna_Plateau"].map(|biome| {
        report(folder.path(), &format!("build town --size 48x48 --seed 1 --width 64 --tint {biome} -o a.png"));
        fs::read(folder.path().join("a.png")).unwrap()
    });
    assert!(plain != dry);
}

#[test]
fn a_count_writes_one_file_a_seed_and_a_sheet() {
    let folder = tempfile::tempdir().unwrap();
    let built =
        report(folder.path(), "build wfc --size 12x12 --seed 4 --count 3 --width 200 -o sheet.png -o map-{seed}.txt");
    assert_eq!(built["builds"][2]["seed"], 6);
    let mut names: Vec<_> = fs::read_dir(folder.path()).unwrap().map(|file| file.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["map-4.txt", "map-5.txt", "map-6.txt", "sheet.png"]);
    assert!(failure(folder.path(), "build wfc --count 2 -o map.txt", 1).contains("{seed}"));
}

#[test]
fn audit_exits_with_1_and_gives_coordinates() {
    let folder = tempfile::tempdir().unwrap();
    report(folder.path(), "build town --size 64x64 --terrain hills --seed 2 -o town.schem");
    assert_eq!(report(folder.path(), "audit town.schem")["findings"], serde_json::json!([]));
    let mut town = voxwright::format::read(folder.path().join("town.schem")).unwrap();
    crate::fill(&mut town, "30,70,31", "stone");
    voxwright::format::write(&town, folder.path().join("town.schem"), &Default::default()).unwrap();
    let output = run(folder.path(), "audit town.schem");
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b"30,70,31: stone floats\n"[..]));
}

#[test]
fn a_town_fits_a_save_and_can_be_undone() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let mut ground = voxwright::voxel::Volume::new(4671);
    crate::fill(&mut ground, "0,0,0:79,5,79", "grass_block");
    voxwright::format::write(&ground, folder.join("ground.schem"), &Default::default()).unwrap();
    report(folder, "convert ground.schem world/");
    let blocks =
        || report(folder, "pull --from world --box 0,-64,0:79,150,79 -o now.schem")["blocks"].as_u64().unwrap();
    let before = blocks();
    let built = report(folder, "build town --on world --box 0,-64,0:79,150,79 --to ./world/ --seed 1 --audit --verify");
    // Only the changes are sent, however the world is spelt.
    assert!(built["placed"]["cells"].as_u64().unwrap() < before / 4);
    assert!(blocks() == built["blocks"] && built["placed"]["different"] == 0 && blocks() > before + 2000);
    report(folder, "undo");
    assert_eq!(blocks(), before);
}

#[cfg(feature = "server")]
#[test]
fn the_demo_places_checks_and_saves_a_town() {
    let folder = tempfile::tempdir().unwrap();
    let demo = report(folder.path(), "demo --seed 1 --out shown");
    assert_eq!(demo["placed"]["different"], 0);
    assert_eq!(report(folder.path(), "info shown/town.schem")["blocks"], demo["blocks"]);
    assert!(fs::read(folder.path().join("shown/town.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn every_command_has_an_example_and_completes() {
    let folder = tempfile::tempdir().unwrap();
    let text = |line: &str| String::from_utf8(run(folder.path(), line).stdout).unwrap();
    let (help, script) = (text("--help"), text("completions bash"));
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"build"));
    for name in commands.into_iter().filter(|name| *name != "help") {
        assert!(text(&format!("{name} --help")).contains("Example") && script.contains(name), "{name}");
    }
    assert!(
        report(folder.path(), "list")["recipes"].as_array().unwrap().iter().all(|recipe| recipe["description"] != "")
    );
}

#[cfg(feature = "server")]
#[test]
fn an_animation_ends_as_the_maze_and_is_one_undo() {
    use voxwright::server::{Server, ServerOptions};

    let (folder, server) =
        (tempfile::tempdir().unwrap(), Server::start(ServerOptions::default().ports(0, 0, 0, 0)).unwrap());
    let blocks = || server.read("-20,4,-20:20,30,20".parse().unwrap()).unwrap().block_count();
    let line = format!("build maze --seed 1 --animate --verify --at -5,4,-5 --to gdmc://{}", server.addresses().gdmc);
    assert_eq!(report(folder.path(), &line)["blocks"], blocks());
    report(folder.path(), "undo");
    assert_eq!(blocks(), 0);
}

#[cfg(all(feature = "server", target_os = "linux"))]
#[test]
fn a_served_demo_uses_its_own_address_and_only_built_in_styles() {
    use std::io::{BufRead, BufReader, Read, Write};

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("timber"), "not a style").unwrap();
    let line = "demo --serve --listen 127.0.0.2 --game-port 0 --evocraft-port 0 --gdmc-port 0 --web-port 0 --json";
    let mut demo = command(folder.path(), line).stdout(std::process::Stdio::piped()).spawn().unwrap();
    let first_line = BufReader::new(demo.stdout.take().unwrap()).lines().next();
    let order = || -> Option<String> {
        let report: serde_json::Value = serde_json::from_str(&first_line?.ok()?).ok()?;
        let (mut page, mut reply) = (std::net::TcpStream::connect(report["web"].as_str()?).ok()?, String::new());
        let body = r#"{"recipe":"town","seed":"1","size":"48x48","style":"timber"}"#;
        write!(page, "POST /api/build HTTP/1.0\r\nContent-Length: {}\r\n\r\n{body}", body.len()).ok()?;
        page.read_to_string(&mut reply).ok().map(|_| reply)
    };
    let reply = order();
    let _ = (demo.kill(), demo.wait());
    assert!(reply.as_ref().is_some_and(|reply| reply.contains(" 200 ")), "{reply:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_that_cannot_be_printed_is_a_failure() {
    let folder = tempfile::tempdir().unwrap();
    let output = command(folder.path(), "list --json").stdout(fs::File::create("/dev/full").unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("standard output: No space"));
}
