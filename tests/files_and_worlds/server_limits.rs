//! The server under careless and hostile peers.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};

use voxwright::Silent;
use voxwright::format::Format;
use voxwright::server::Server;
use voxwright::voxel::Pos;
use voxwright::world::{self, PlaceOptions};

use crate::damaged_files::small;
use crate::mutation::mutate;
use crate::support::*;
use crate::wire::*;

fn assert_alive(server: &Server) {
    for (scheme, address) in [("gdmc", server.addresses().gdmc), ("evocraft", server.addresses().evocraft)] {
        let options = PlaceOptions::default().no_undo(true).verify(true).at(Pos::new(500, 9, 500));
        assert_eq!(
            world::place(&row("1.21.11", &["stone"]), &mut connect(scheme, address), &options, &Silent)
                .unwrap()
                .different,
            Some(0)
        );
    }
    let mut player = TcpStream::connect(server.addresses().game).unwrap();
    player.write_all(&login(5, "Witness")).unwrap();
    // Only the tick sends this much: the registries, and then chunks.
    player.read_exact(&mut vec![0; 100_000]).unwrap();
}

#[test]
fn other_game_versions_are_told_which_to_pick() {
    let server = server();
    assert!(
        String::from_utf8_lossy(&exchange(server.addresses().game, &login(6, "Alex")))
            .contains("needs Minecraft 1.20.1")
    );
}

#[test]
fn a_web_page_cannot_reach_it() {
    let server = server();
    let own = format!("Host: localhost:{0}\r\nOrigin: http://localhost:{0}\r\n", server.addresses().web.port());
    for headers in [
        "Host: attacker.example\r\n",
        "Host: localhost.attacker.example:9000\r\n",
        "Host: localhost\r\nOrigin: http://attacker.example\r\n",
        "Host: localhost\r\nOrigin: null\r\n",
        "Host: localhost\r\nSec-Fetch-Site: cross-site\r\n",
    ] {
        for address in [server.addresses().gdmc, server.addresses().web] {
            assert_eq!(http_with(address, "POST /command", headers, b"setblock 0 9 0 stone").0, 403, "{headers}");
        }
    }
    assert_eq!(http_with(server.addresses().gdmc, "POST /command", &own, b"setblock 0 9 0 stone").0, 403);
    assert_ne!(http_with(server.addresses().web, "GET /", &own, b"").0, 403);
    assert!(server.block(Pos::new(0, 9, 0)).is_air());
}

#[test]
fn enormous_requests_are_refused() {
    let server = server();
    for endpoint in ["blocks", "biomes", "chunks", "structure", "heightmap"] {
        let (status, reply) = gdmc(&server, &format!("GET /{endpoint}?x=0&z=0&dx=100000&dy=1&dz=10000"), "");
        assert!(status == 400 && reply["message"].as_str().unwrap().contains("limit"), "{endpoint}: {reply}");
    }
    let reply = exchange(
        server.addresses().gdmc,
        b"PUT /blocks HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: 9000000000\r\n\r\n",
    );
    assert!(reply.starts_with(b"HTTP/1.1 413"));
    assert_alive(&server);
}

#[test]
fn idle_sockets_and_players_who_never_read_keep_nobody_out() {
    let server = server();
    let mut deaf = TcpStream::connect(server.addresses().game).unwrap();
    deaf.write_all(&login(5, "Deaf")).unwrap();
    for address in [server.addresses().game, server.addresses().evocraft, server.addresses().gdmc] {
        let mut idle: Vec<TcpStream> = (0..140).map(|_| TcpStream::connect(address).unwrap()).collect();
        // The oldest is closed to make room, so this ends.
        let _ = idle[0].read_to_end(&mut Vec::new());
        if address == server.addresses().gdmc {
            assert_alive(&server);
        }
    }
}

#[test]
fn four_writers_at_once_lose_no_block() {
    let (server, mut expected) = (server(), row("1.21.11", &[]));
    let parts = ["stone", "bricks", "glass", "obsidian"].iter().zip(0..).map(|(name, turn)| {
        let mut part = row("1.21.11", &[]);
        for pos in bounds("0,5,0:39,24,39").positions().filter(|pos| (pos.x + pos.y + pos.z) % 4 == turn) {
            part.set(pos, &state(name));
        }
        expected.paste(&part, Pos::default());
        (
            part,
            if turn < 2 {
                connect("gdmc", server.addresses().gdmc)
            } else {
                connect("evocraft", server.addresses().evocraft)
            },
        )
    });
    std::thread::scope(|scope| {
        for (part, mut world) in parts.collect::<Vec<_>>() {
            scope.spawn(move || {
                world::place(&part, &mut world, &PlaceOptions::default().no_undo(true), &Silent).unwrap()
            });
        }
    });
    assert_same_blocks(&server.read(bounds("0,5,0:39,24,39")).unwrap(), &expected);
}

#[test]
fn mutated_gdmc_requests_never_fail_inside() {
    let structure = gunzip(&encode(&small(), Format::Structure, None).0);
    let requests: [(&str, &[u8]); 7] = [
        ("PUT /blocks", br#"[{"x":"~1","y":5,"z":0,"id":"chest[facing=east]{a:[I;1]}","state":{"type":"left"},"data":'{b:"\u00e9",c:[1.5f]}'}]"#),
        ("POST /command", b"fill 0 4 0 ~2 6 2 chest{a:1b} replace air[b=c]\nsummon pig 1 2 3 {a:'b'}\nsetbuildarea 1 2 3 4 5 6\ntp @a 1 2 3"),
        ("PUT /entities", br#"[{"id":"painting","x":1,"y":"~2","z":3,"data":"{UUID:[I;1,2,3,4],facing:1b,TileX:1}"}]"#),
        ("POST /structure?rotate=1&mirror=x&entities=true", &structure),
        ("GET /heightmap?", b"x=1&z=-20&dx=3&dz=-2&yBounds=1..9&type=OCEAN_FLOOR"),
        ("GET /chunks?", b"x=1&z=-2&dx=1&dz=-1"),
        ("GET /structure?", b"x=1&y=300&z=-2&dx=1&dy=3&dz=-1"),
    ];
    let server = server();
    mutate(&requests.map(|(_, seed)| seed.to_vec()), 2000, |seed, bytes| {
        let (line, query) =
            (requests[seed].0, bytes.iter().filter(|byte| byte.is_ascii_alphanumeric() || b"=&-._".contains(byte)));
        let (line, body) = if line.ends_with('?') {
            (line.to_owned() + &query.map(|&byte| byte as char).collect::<String>(), &[][..])
        } else {
            (line.to_owned(), bytes)
        };
        let status = http_with(server.addresses().gdmc, &line, "Host: localhost\r\n", body).0;
        assert!(matches!(status, 200 | 400 | 404), "{status} for {line} {}", String::from_utf8_lossy(body));
    });
    assert_alive(&server);
}

#[test]
fn mutated_logins_and_packets_only_end_their_own_connection() {
    let server = server();
    // The server survives a panic in its tick, so only a hook can tell that there was one.
    static PANICKED: AtomicBool = AtomicBool::new(false);
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        PANICKED.fetch_or(!panic.location().is_some_and(|at| at.file().starts_with("tests")), Ordering::SeqCst);
        usual(panic);
    }));
    let play = [
        packet(&[0, 0]),
        packet(&[&[0x14][..], &1.5f64.to_be_bytes(), &9f64.to_be_bytes(), &1.5f64.to_be_bytes(), &[1]].concat()),
        packet(&[&[0x04, 8][..], b"tp 1 ~ 3", &[0; 21]].concat()),
        packet(&[&[0x31, 0][..], &3u64.to_be_bytes(), &[1], &[0; 12], &[0, 1]].concat()),
    ];
    let status = [packet(&[0, 0xFB, 5, 1, b'x', 0, 0, 1]), packet(&[0]), packet(&[1, 0, 0, 0, 0, 0, 0, 0, 7])].concat();
    let mut answered = 0;
    mutate(&[login(5, "Alex"), status, [login(5, "Steve"), play.concat()].concat()], 300, |seed, bytes| {
        let mut stream = TcpStream::connect(server.addresses().game).unwrap();
        let _ = stream.write_all(bytes);
        if seed == 2 {
            // Stay for a tick, so that valence sees the packets.
            stream.set_read_timeout(Some(std::time::Duration::from_millis(60))).unwrap();
            let _ = stream.read_exact(&mut [0; 200]);
        }
        let _ = stream.shutdown(Shutdown::Write);
        answered += u32::from(stream.read_to_end(&mut Vec::new()).is_ok_and(|length| length > 0));
    });
    assert_alive(&server);
    assert!(answered > 10 && !PANICKED.load(Ordering::SeqCst), "{answered}");
}
