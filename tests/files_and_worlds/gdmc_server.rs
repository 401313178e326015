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
    let read = gdmc(&server, "GET /blocks?x=1&y=5&z=0&dx=-1&dy=0&includeState=True&includeData=true", "").1;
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
        summon pig 1 9 1 {NoAI:1b}\nsay hello\ntp Nobody 0 0 0\nlocate biome plains\nfill 0 4 0 99 99 99 stone\nsetblock 0 4 0 stone";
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
fn a_structure_as_text_lists_each_block_as_the_game_does() {
    let server = server();
    let headers = "Host: localhost\r\nAccept: text/plain\r\n";
    let (status, text) = http_with(server.addresses().gdmc, "GET /structure?y=3&dy=2", headers, b"");
    assert_eq!(status, 200);
    let root: voxwright::voxel::Tag = std::str::from_utf8(&text).unwrap().parse().unwrap();
    let places = ["0", "1"].map(|block| root.at(&["blocks", block, "pos"]).unwrap().to_string());
    assert_eq!(places, ["[0,0,0]", "[0,1,0]"]);
    assert_same_blocks(
        &format::decode(&text).unwrap().volume,
        &server.read(bounds("0,3,0:0,4,0")).unwrap().moved_to(Pos::default()),
    );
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

#[test]
fn blocks_are_read_as_leniently_as_the_mod_reads_them() {
    let server = server();
    gdmc(&server, "POST /command", "setbuildarea 0 70 0 9 70 9");
    let body = r#"[{"id":"oak_log","state":"[axis=x]"}, {id:oak_slab, x:4, state:{waterlogged:True}}, 7, {"id":"stone","x":10}]"#;
    let reply = gdmc(&server, "PUT /blocks?x=3&y=5&z=2&withinBuildArea=true", body).1;
    assert_eq!(statuses(&reply), [(1, false), (1, false), (0, true), (0, true)]);
    assert_eq!(server.block(Pos::new(3, 5, 2)), state("oak_log[axis=x]"));
    assert_eq!(server.block(Pos::new(4, 5, 2)).property("waterlogged"), Some("true"));
    for (size, expected) in [(-2, json!([3, 4, 5])), (0, json!([5])), (2, json!([5, 6]))] {
        let listed = gdmc(&server, &format!("GET /blocks?x=5&dx={size}"), "").1;
        assert_eq!(listed.as_array().unwrap().iter().map(|block| block["x"].clone()).collect::<Value>(), expected);
    }
}

#[test]
fn a_heightmap_looks_through_tags_and_states() {
    let server = server();
    let column =
        "setblock 0 4 0 oak_slab[waterlogged=true]\nsetblock 0 5 0 oak_log[axis=x]\nsetblock 0 6 0 birch_leaves";
    gdmc(&server, "POST /command", column);
    for (blocks, height) in [
        ("air", 7),
        ("air,%23leaves,oak_log%5Baxis=z%5D", 6),
        ("air,%23minecraft:leaves,oak_log%5Baxis=x%5D", 5),
        ("%23air,%23leaves,%23logs,%23water", 4),
        ("air,%23leaves,%23logs,oak_slab%5Btype=bottom,waterlogged=true%5D", 4),
        ("air&yBounds=..6", 6),
    ] {
        assert_eq!(gdmc(&server, &format!("GET /heightmap?blocks={blocks}"), "").1, json!([[height]]), "{blocks}");
    }
    assert_eq!(gdmc(&server, "GET /heightmap?blocks=%23leafs", "").0, 400);
}

#[test]
fn an_entitys_uuid_comes_back_and_patches_merge() {
    let server = server();
    let body =
        r#"[{"id":"villager","x":1,"y":4,"z":1.25,"data":"{VillagerData:{level:2,type:plains}}"},{"id":"nonsense"}]"#;
    let reply = gdmc(&server, "PUT /entities", body).1;
    assert!(reply[0]["uuid"].is_string() && reply[0]["message"] == reply[0]["uuid"] && reply[1]["status"] == 0);
    let patch = json!({"uuid": reply[0]["uuid"], "data": "{VillagerData:{level:3}}"});
    assert_eq!(
        statuses(&gdmc(&server, "PATCH /entities", &json!([patch, patch]).to_string()).1),
        [(1, false), (0, false)]
    );
    let found = gdmc(&server, "GET /entities?y=4&includeData=true", "").1;
    let data = found[0]["data"].as_str().unwrap();
    assert!(
        data.contains(r#"VillagerData:{level:3,type:"plains"}"#) && data.contains("Pos:[1.5d,4.0d,1.25d]"),
        "{data}"
    );
}

#[test]
fn large_writes_at_once_all_get_their_turn() {
    let server = server();
    // Together they are more than the 512 MiB that a port may hold.
    let padding = " ".repeat(40 << 20);
    std::thread::scope(|scope| {
        for x in 0..14 {
            let (server, padding) = (&server, &padding);
            scope.spawn(move || {
                let reply = gdmc(server, &format!("PUT /blocks?x={x}&y=9"), &format!(r#"[{{"id":"stone"}}{padding}]"#));
                assert_eq!(reply, (200, json!([{"status": 1}])));
            });
        }
    });
    assert_eq!(server.read(bounds("0,9,0:20,9,0")).unwrap().block_count(), 14);
}

#[test]
fn a_client_is_told_why_it_gets_no_build_area() {
    let server = server();
    let nether = voxwright::world::open_dimension(&format!("gdmc://{}", server.addresses().gdmc), "nether");
    let error = nether.and_then(|world| world.build_area()).unwrap_err().to_string();
    assert!(error.contains("only the overworld"), "{error}");
}
