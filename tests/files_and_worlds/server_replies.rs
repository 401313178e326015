//! Clients that ask for much and read late or never. `benches/gdmc.rs` measures the memory.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use serde_json::json;
use voxwright::Silent;
use voxwright::server::Server;

use crate::support::*;
use crate::wire::*;

/// A reply of which only the head has been read.
struct Unread {
    stream: BufReader<TcpStream>,
    length: u64,
}

impl Unread {
    fn ask(server: &Server, path: &str) -> Self {
        let mut stream = TcpStream::connect(server.addresses().gdmc).unwrap();
        write!(stream, "GET {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n").unwrap();
        let mut stream = BufReader::new(stream);
        let head: Vec<String> =
            stream.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")).unwrap().parse().unwrap();
        Self { stream, length }
    }

    fn arrives_whole(mut self) -> bool {
        std::io::copy(&mut self.stream, &mut std::io::sink()).is_ok_and(|length| length == self.length)
    }
}

#[test]
fn listings_wait_for_their_readers_and_show_the_moment_of_asking() {
    let server = server();
    // Together they are longer than the budget.
    let mut waiting: Vec<Unread> = (0..5).map(|_| Unread::ask(&server, "/blocks?x=-99&dx=128&dy=64&dz=128")).collect();
    assert!(waiting.iter().map(|reply| reply.length).sum::<u64>() > 200 << 20);
    assert_eq!(gdmc(&server, "POST /command", "setblock 28 63 127 gold_block").1[0]["status"], 1);

    let mut text = String::new();
    waiting.remove(0).stream.read_to_string(&mut text).unwrap();
    assert!(text.ends_with(r#",{"id":"minecraft:air","x":28,"y":63,"z":127}]"#));
    assert!(waiting.into_iter().all(Unread::arrives_whole));
}

#[test]
fn a_listing_is_as_long_as_it_says() {
    let server = server();
    server.paste(&yard()).unwrap();
    for query in ["x=-10&y=-101&z=-1000&dx=21&dy=3&dz=2", "dx=20&dy=6&dz=19", "x=9&y=319&z=99999&dx=2&dy=2&dz=2"] {
        for path in ["/biomes?", "/blocks?", "/blocks?includeState=true&includeData=true&"] {
            let (_, reply) = gdmc(&server, &format!("GET {path}{query}"), "");
            assert!(
                reply.as_array().unwrap().len() >= 8 && Unread::ask(&server, &format!("{path}{query}")).arrives_whole()
            );
        }
    }
    let (_, reply) = gdmc(&server, "GET /blocks?includeData=true", "");
    assert_eq!(reply, json!([{ "id": "minecraft:stone", "data": "{}", "x": 0, "y": 0, "z": 0 }]));
}

#[test]
fn replies_that_nobody_reads_make_way_for_those_who_wait() {
    let server = server();
    let structure = "/structure?dx=128&dy=128&dz=128";
    let deaf: Vec<Unread> = (0..3).map(|_| Unread::ask(&server, structure)).collect();
    assert!(deaf.iter().map(|reply| reply.length).sum::<u64>() > 200 << 20);

    // The budget is one for all ports.
    let pulled = connect("evocraft", server.addresses().evocraft).read(bounds("0,0,0:1,9,1"), &Silent).unwrap();
    assert_eq!(pulled.volume.block_count(), 16);
    assert!(Unread::ask(&server, structure).arrives_whole());
    assert!(!deaf.into_iter().all(Unread::arrives_whole));
}

#[test]
fn a_long_list_of_outcomes_arrives_in_order() {
    let lines: Vec<String> = (0..20_000).map(|number| format!("unknown{number}")).collect();
    let (_, reply) = gdmc(&server(), "POST /command", &lines.join("\n"));
    let named =
        reply.as_array().unwrap().iter().map(|entry| entry["message"].as_str().unwrap().split('`').nth(1).unwrap());
    assert!(named.eq(lines.iter().map(String::as_str)));
}
