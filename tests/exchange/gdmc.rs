//! The GDMC endpoint, over plain HTTP.

use serde_json::{Value, json};
use voxwright::format::{self, Format};
use voxwright::voxel::Pos;

use crate::support::*;
use crate::wire::*;

fn statuses(reply: &Value) -> Vec<(i64, bool)> {
    reply
        .as_array()
        .unwrap()
        .iter()
        .map(|entry| (entry["status"].as_i64().unwrap(), entry["message"].is_string()))
        .collect()
}

#[test]
fn each_block_gets_its_own_status_within_http_200() {
    let server = server();
    let body = r#"[
        {"x":0,"y":5,"z":0,"id":"minecraft:chest","state":{"facing":"east","waterlogged":false},"data":'{Lock:"it\'s"}'},
        {"x":"~1","y":"~","z":"~","id":"oak_log[axis=x]"}, {"x":0,"y":50,"z":0,"id":"air"},
        {"x":0,"y":6,"z":0,"id":"minecraft:nonsense"}, {"x":0,"y":999,"z":0,"id":"stone"}, {"x":0,"y":6,"z":0,"id":"stone","data":"{"}]"#;
    let (status, reply) = gdmc(&server, "PUT /blocks?x=0&y=5&z=0&doBlockUpdates=True&dimension=", body);
    assert_eq!(
        (status, statuses(&reply)),
        (200, vec![(1, false), (1, false), (0, false), (0, true), (0, true), (0, true)])
    );
    let read = gdmc(&server, "GET /blocks?x=2&y=5&z=0&dx=-2&includeState=True&includeData=true", "").1;
    let chest = json!({"facing": "east", "type": "single", "waterlogged": "false"});
    assert_eq!(
        read,
        json!([
            {"id": "minecraft:chest", "x": 0, "y": 5, "z": 0, "state": chest, "data": "{Lock:\"it's\"}"},
            {"id": "minecraft:oak_log", "x": 1, "y": 5, "z": 0, "state": {"axis": "x"}, "data": "{}"},
        ])
    );
}

#[test]
fn block_updates_join_fences_and_complete_doors() {
    let server = server();
    for (z, query, joined, above) in [(0, "", "true", "oak_door"), (2, "doBlockUpdates=False", "false", "air")] {
        let body = json!(
            [("oak_fence", 15), ("oak_fence", 16), ("oak_door", 18)]
                .map(|(id, x)| json!({"id": id, "x": x, "y": 4, "z": z}))
        );
        assert_eq!(gdmc(&server, &format!("PUT /blocks?{query}"), &body.to_string()).0, 200);
        assert_eq!(server.block(Pos::new(15, 4, z)).property("east"), Some(joined));
        assert_eq!(server.block(Pos::new(18, 5, z)).name(), state(above).name());
    }
}

#[test]
fn commands_work_or_fail_honestly() {
    let server = server();
    assert_eq!(gdmc(&server, "GET /buildarea", "").0, 404);
    let commands = "setbuildarea 2 0 1 0 9 0\nfill 0 4 0 2 6 2 stone hollow\nfill 0 6 0 0 6 2 oak_leaves replace stone\n/setblock ~1 ~7 ~ water\n\
        summon pig 1 9 1 {NoAI:1b}\nsay hello\ntp @a 0 0 0\ntime set day\nfill 0 4 0 99 99 99 stone\nsetblock 0 4 0 stone";
    let outcomes: Vec<i64> =
        statuses(&gdmc(&server, "POST /commands", commands).1).into_iter().map(|(status, _)| status).collect();
    assert_eq!(outcomes, [1, 1, 1, 1, 1, 1, 0, 0, 0, 0]);
    assert_eq!(
        gdmc(&server, "GET /buildarea", "").1,
        json!({"xFrom": 0, "yFrom": 0, "zFrom": 0, "xTo": 2, "yTo": 9, "zTo": 1})
    );
    assert!(server.block(Pos::new(1, 5, 1)).is_air());
    for (query, heights) in [
        ("blocks=&yBounds=", json!([[7, 7], [8, 7], [7, 7]])),
        ("type=OCEAN_FLOOR_NO_PLANTS", json!([[6, 6], [7, 7], [7, 7]])),
        ("x=1&z=1&dx=1&dz=1&yBounds=..5", json!([[5]])),
        ("x=1&z=1&dx=1&dz=1&blocks=air,minecraft:stone", json!([[4]])),
    ] {
        assert_eq!(gdmc(&server, &format!("GET /heightmap?{query}"), "").1, heights, "{query}");
    }
    let pigs = gdmc(&server, "GET /entities?x=1&y=9&z=1&includeData=true", "").1;
    assert!(pigs[0]["data"].as_str().unwrap().contains("Pos:[1.5d,9.0d,1.5d]"), "{pigs}");
    let uuid = &pigs[0]["uuid"];
    assert_eq!(
        statuses(&gdmc(&server, "PATCH /entities", &json!([{"uuid": uuid, "data": "{Age:3}"}]).to_string()).1),
        [(1, false)]
    );
    assert_eq!(
        statuses(&gdmc(&server, "DELETE /entities", &json!([uuid, uuid]).to_string()).1),
        [(1, false), (0, true)]
    );
}

#[test]
fn structures_go_in_turned_and_come_out() {
    let (server, host) = (server(), "Host: localhost\r\n");
    let post = |query: &str| {
        http_with(
            server.addresses().gdmc,
            &format!("POST /structure?{query}"),
            host,
            &encode(&yard(), Format::Structure, Some("1.20.1")).0,
        )
        .0
    };
    assert_eq!(
        [post("x=0&y=10&z=0&entities=true"), post("x=100&y=10&z=0&rotate=1&pivotx=1"), post("x=200&y=10&z=0&mirror=z")],
        [200; 3]
    );
    let back = format::decode(
        &http_with(server.addresses().gdmc, "GET /structure?x=0&y=10&z=0&dx=20&dy=6&dz=19&entities=true", host, b"").1,
    )
    .unwrap()
    .volume;
    assert_same_blocks(&back, &yard());
    assert_eq!((back.entities().len(), data_at(&back, CHEST)), (1, data_at(&yard(), CHEST)));
    assert_eq!(server.block(Pos::new(101, 11, 1)).property("facing"), Some("north"));
    assert_eq!(server.block(Pos::new(200, 11, -2)).property("facing"), Some("north"));
}

#[test]
fn errors_have_the_mods_shape() {
    let server = server();
    for (line, body, expected) in [
        ("GET /nothing", "", 404),
        ("DELETE /blocks", "", 405),
        ("PUT /blocks", "[{", 400),
        ("GET /blocks?x=a", "", 400),
    ] {
        let (status, reply) = gdmc(&server, line, body);
        assert!(status == expected && reply["status"] == expected && reply["message"].is_string(), "{line}: {reply}");
    }
    assert_eq!(gdmc(&server, "OPTIONS /", "").1["DataVersion"], 4671);
}
