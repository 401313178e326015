//! The game's commands and selectors, through `/command`.

use serde_json::json;
use voxwright::server::{Server, ServerOptions};
use voxwright::voxel::Pos;

use crate::mutation::mutate;
use crate::support::*;
use crate::wire::{gdmc, http_with, server};

/// Runs a script. A line that starts with `!` must fail, and one with ` => TEXT` must end its message with that.
#[track_caller]
pub fn play(server: &Server, script: &str) {
    for line in script.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (command, ending) = line.split_once(" => ").unwrap_or((line, ""));
        let reply = &gdmc(server, "POST /command", command.trim_start_matches('!')).1[0];
        assert_eq!(reply["status"], u8::from(!line.starts_with('!')), "{line}: {reply}");
        assert!(reply["message"].as_str().unwrap_or_default().ends_with(ending), "{line}: {reply}");
    }
}

const EXECUTE: &str = "
    execute positioned 10 5 -3 run setblock ~1 ~ ~ stone => 11, 5, -3
    execute positioned 10 5 -3 rotated 90 0 run setblock ^1 ^ ^2 stone => 8, 5, -2
    execute positioned 0 9 0 facing 9 9 0 run execute in minecraft:overworld run setblock ^ ^ ^3 stone => 3, 9, 0
    execute positioned 11 90 -3 positioned over world_surface run setblock ~ ~ ~ oak_log[axis=x] => 11, 6, -3
    execute if block 11 6 -3 #logs[axis=x] unless block 11 6 -3 #leaves => Test passed
    !execute if block 11 6 -3 oak_log[axis=y] run setblock 0 20 0 stone => Test failed
    execute if block 0 20 0 air if loaded 0 0 0 if biome 0 0 0 plains if blocks 8 5 -2 8 5 -2 3 9 0 all
    execute positioned 20.7 4 0.2 align xz summon pig run data get entity @s Pos => [20.0d, 4.0d, 0.0d]
    summon pig 30 4 0
    execute as @e[type=pig] at @s run setblock ~ ~2 ~ glass
    execute if block 20 6 0 glass if block 30 6 0 glass
    !execute in the_nether run say hello
    !execute store result score a b run say hello
    !execute positioned 1 2 3";

const BLOCKS: &str = "
    fill 0 4 0 3 4 0 birch_leaves
    setblock 1 4 0 oak_log
    setblock 3 4 0 chest{Lock:a}
    fill 0 4 0 3 4 0 air replace #minecraft:leaves => 2 block(s)
    !fill 0 4 0 3 4 0 air replace #leafs => `leaves`?
    fill 0 4 5 3 4 5 stone
    clone 0 4 0 3 4 0 0 4 5 masked => 2 block(s)
    execute if block 0 4 5 stone if block 1 4 5 oak_log if block 3 4 5 chest{Lock:a}
    !clone 0 4 0 3 4 0 1 4 0 => cannot overlap
    clone 0 4 0 3 4 0 1 4 0 filtered #logs move => 1 block(s)
    execute if block 1 4 0 air if block 2 4 0 oak_log if block 3 4 0 chest
    fill 0 9 0 2 9 0 oak_fence
    fill 0 9 2 2 9 2 oak_fence strict
    execute if block 1 9 0 oak_fence[east=true,west=true] if block 1 9 2 oak_fence[east=false]
    !fill 0 20 0 63 29 63 stone => (maximum 32768, specified 40960)
    gamerule commandModificationBlockLimit 50000
    fill 0 20 0 63 29 63 stone => 40960 block(s)
    fillbiome 0 0 0 7 3 3 desert
    execute if biome 7 0 0 desert if biome 8 0 0 plains";

const SELECTORS: &str = r#"
    summon cow 10 4 0 {CustomName:"Daisy, the 1st",Tags:[farm]}
    summon cow 20.2 4 0 {Tags:[farm,old],NoAI:1b}
    summon zombie 30 4 0 {Rotation:[-170f,0f]}
    tag @e[type=cow,tag=!old] list => Daisy, the 1st has 1 tags: farm
    tag @e[ name = "Daisy, the 1st" ] add best => to Daisy, the 1st
    tag @e[x=19,y=4,z=0,dx=0,dy=0,dz=0] list => Cow has 2 tags: farm, old
    tag @e[x=40,y=4,z=0,dx=-25] list => 2 entities has 2 tags: farm, old
    !tag @e[x=18,y=4,z=0,dx=0] list => No entity was found
    !tag @e[x=19,y=6,z=0,dx=5] list => No entity was found
    tag @e[x=29,y=4,distance=2..9,type=!player] list => Cow has 2 tags: farm, old
    data get entity @e[sort=furthest,limit=1] id => "minecraft:zombie"
    tag @n[type=#undead,tag=,y_rotation=170..-160] add late => Zombie
    tag @e[nbt={NoAI:1b,Tags:[old]}] remove old => from Cow
    tag @r[gamemode=creative] add me => to Player
    !tag @e[colour=red] list => Unknown option 'colour'
    tp @e[tag=best] @e[type=zombie,limit=1] => Teleported Daisy, the 1st to Zombie
    kill @e[x=30,y=4,distance=..2] => Killed 2 entities
    kill @e[type=!player] => Killed Cow
    !kill @e[type=item] => No entity was found"#;

const ITEMS: &str = r#"
    setblock 0 4 0 barrel
    item replace block 0 4 0 container.4 with apple 3 => with [Apple]
    item replace block 0 4 0 container.1 with minecraft:bow[enchantments={power:2}, custom_name='a, b']
    data get block 0 4 0 Items[0] => {Slot: 1b, components: {"minecraft:custom_name": "a, b", "minecraft:enchantments": {power: 2}}, count: 1, id: "minecraft:bow"}
    item replace block 0 4 0 container.1 with air
    data get block 0 4 0 Items => [{Slot: 4b, count: 3, id: "minecraft:apple"}]
    !item replace block 0 4 0 container.27 with apple => does not have slot container.27
    !item replace block 0 3 0 container.0 with apple => is not a container
    !item replace block 0 4 0 container.0 with aple => 'minecraft:aple'
    !item replace block 0 4 0 container.0 with bow 2 => up to 1
    summon armor_stand 0 9 0
    item replace entity @n[type=armor_stand] armor.head from block 0 4 0 container.4
    data get entity @n[type=armor_stand] equipment => {head: {count: 3, id: "minecraft:apple"}}
    setblock 1 4 0 chiseled_bookshelf
    item replace block 1 4 0 container.2 with book
    execute if block 1 4 0 chiseled_bookshelf[slot_2_occupied=true]
    give @a ender_pearl 10 => Gave 10 [Ender Pearl] to Player
    give @p ender_pearl 10
    data get entity Player Inventory[1].count => : 4
    clear @a ender_pearl 17 => Removed 17 item(s) from Player
    data get entity @p Inventory => [{Slot: 1b, count: 3, id: "minecraft:ender_pearl"}]"#;

const DATA: &str = r#"
    setblock 0 4 0 oak_sign{front_text:{color:red,messages:[a,b,c,d]}}
    data merge block 0 4 0 {front_text:{has_glowing_text:1b}}
    !data merge block 0 4 0 {front_text:{color:red}} => already have these values
    data modify block 0 4 0 front_text.messages[-1] set value "x y"
    data get block 0 4 0 front_text => {color: "red", has_glowing_text: 1b, messages: ["a", "b", "c", "x y"]}
    data modify storage t:s lines append from block 0 4 0 front_text.messages[]
    data modify storage t:s lines insert 1 string block 0 4 0 front_text.color 1 -1
    data remove storage t:s lines[2]
    data modify storage t:s "a b"[{k:1}].n set value [I;4,5]
    data get storage t:s => {"a b": [{k: 1, n: [I; 4, 5]}], lines: ["a", "e", "c", "x y"]}
    data get storage t:s "a b"[0].n[1] 2.5 => is 12
    !data get storage t:s lines[] => single NBT value
    !data get storage t:s lines[9] => matching lines[9]
    !data get block 0 3 0 => not a block entity
    summon cat 0 4 0
    data modify entity @n[type=cat] Pos[1] set value 40d
    execute if entity @e[type=cat,x=0,y=40,z=0,dy=0] if data storage t:s lines
    !data merge entity @p {Health:1f} => Unable to modify player data"#;

const SETTINGS: &str = r#"
    gamerule randomTickSpeed => set to: 3
    gamerule random_tick_speed 0
    !gamerule doMobSpawning 5
    !gamerule nonsense true
    time set night
    time add 0.5d => 1000
    weather thunder 5s => rain & thunder
    !weather snow
    forceload add -1 0 16 0 => Marked 3 chunks in minecraft:overworld to be force loaded
    !forceload add 0 0
    forceload remove 0 0
    setbuildarea 100 0 100 109 0 119
    data get entity @p Pos => [104.5d, 4.0d, 109.5d]
    tp @a 7 80 -2 90 10
    fillbiome 0 0 0 0 0 0 swamp
    data merge storage kept {a:1}
    tellraw @a [{"text":"a ","color":"aqua"},"b"]
    !tellraw @a {"text":
    title @a title {text:hello}
    !scoreboard objectives add a dummy => does not have that command"#;

#[test]
fn execute_moves_forks_and_tests() {
    play(&server(), EXECUTE);
}

#[test]
fn fill_and_clone_take_filters_and_modes() {
    play(&server(), BLOCKS);
}

#[test]
fn a_command_with_words_left_over_changes_nothing() {
    let script = "
        !fill 0 4 0 2 6 2 stone hollow replace dirt => command at `dirt`
        !setblock 0 4 0 stone keep 1 => command at `1`
        execute if block 0 4 0 air
        !tp @p 50 9 50 0 0 now => command at `now`
        execute unless entity @p[x=50,y=9,z=50,distance=..2]
        !setbuildarea 0 0 0 9 9 9 9 => command at `9`
        !difficulty hard now => command at `now`
        difficulty => Normal
        give @p stick 3
        !clear @p stick 1 2 => command at `2`
        clear @p stick => Removed 3 item(s) from Player";
    let server = server();
    play(&server, script);
    assert_eq!(gdmc(&server, "GET /buildarea", "").0, 404);
}

#[test]
fn selectors_pick_as_the_games_do() {
    play(&server(), SELECTORS);
}

#[test]
fn items_go_into_containers_and_inventories() {
    play(&server(), ITEMS);
    let older = "setblock 0 4 0 chest\nitem replace block 0 4 0 container.0 with bow{Damage:2}
        data get block 0 4 0 Items => [{Count: 1b, Slot: 0b, id: \"minecraft:bow\", tag: {Damage: 2}}]
        setblock 0 5 0 grass\nexecute if block 0 5 0 #replaceable";
    play(&Server::start(ServerOptions::default().version(version("1.20.1"))).unwrap(), older);
}

#[test]
fn data_follows_paths() {
    play(&server(), DATA);
}

#[test]
fn settings_and_the_stand_in_are_kept_across_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let start = || Server::start(ServerOptions::default().save(folder.path())).unwrap();
    play(&start(), SETTINGS);
    let server = start();
    play(
        &server,
        "gamerule randomTickSpeed => set to: 0\ntime query day => is 1\nforceload query => at: [-1, 0], [1, 0]
        execute if biome 3 3 3 swamp if biome 4 0 0 plains if data storage kept {a:1}",
    );
    let players = gdmc(&server, "GET /players?includeData=true", "").1;
    let data = players[0]["data"].as_str().unwrap();
    assert!(data.contains("Pos:[7.5d,80.0d,-1.5d],Rotation:[90.0f,10.0f]"), "{data}");
    assert_eq!(gdmc(&server, "GET /entities?selector=@e", "").1, json!([]));
}

#[test]
fn a_request_may_have_any_number_of_commands() {
    let server = server();
    let lines: String = (0..110_000).map(|at| format!("setblock {} 9 {} stone\n", at % 400, at / 400)).collect();
    let reply = gdmc(&server, "POST /command", &lines).1;
    assert_eq!(reply[109_999]["data"], json!({ "commands.setblock.success": [399, 9, 274] }));
    assert_eq!(server.block(Pos::new(399, 9, 274)), state("stone"));
}

#[test]
fn mutated_commands_never_fail_inside() {
    let lines = [EXECUTE, BLOCKS, SELECTORS, ITEMS, DATA, SETTINGS].into_iter().flat_map(str::lines);
    let commands = lines.map(|line| line.split(" => ").next().unwrap().trim().trim_start_matches('!'));
    let seeds: Vec<Vec<u8>> = commands.filter(|it| !it.is_empty() && !it.contains("Limit")).map(Vec::from).collect();
    let server = server();
    mutate(&seeds, 5000, |seed, bytes| {
        // The original follows, so that the next mutations find its blocks and entities.
        let body = [String::from_utf8_lossy(bytes).as_bytes(), b"\n", &seeds[seed]].concat();
        let status = http_with(server.addresses().gdmc, "POST /command", "Host: localhost\r\n", &body).0;
        assert_eq!(status, 200, "{}", String::from_utf8_lossy(bytes));
    });
}

#[test]
fn a_bed_has_a_block_entity_only_in_releases_that_give_it_one() {
    for (release, check) in
        [("1.21.11", "data get block 0 4 0"), ("26.2", "!data get block 0 4 0 => not a block entity")]
    {
        let server = Server::start(ServerOptions::default().version(version(release))).unwrap();
        play(&server, &format!("setblock 0 4 0 red_bed\n{check}"));
    }
}
