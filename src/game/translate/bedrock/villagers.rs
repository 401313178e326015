//! A villager's profession, homeland, level and trades.

use super::items::{stack_from_java, stack_to_java};
use super::mobs::add_groups;
use crate::game::translate::{Losses, full, index_of, word};
use crate::voxel::{Compound, Fields, Tag, compound};

/// By Bedrock's `Variant`.
const PROFESSIONS: &str = "none farmer fisherman shepherd fletcher librarian cartographer cleric armorer weaponsmith \
    toolsmith butcher leatherworker mason nitwit";
/// By its `MarkVariant`.
const HOMELANDS: &str = "plains desert jungle savanna snow swamp taiga";
const PEASANTS: &str = "none farmer fisherman shepherd fletcher nitwit";
/// The experience at which each level begins.
const LEVELS: [i32; 5] = [0, 10, 70, 150, 250];
/// Java's key and Bedrock's for each stack of a trade, and for each of its figures.
const STACKS: [(&str, &str); 3] = [("buy", "buyA"), ("buyB", "buyB"), ("sell", "sell")];
const FIGURES: [(&str, &str); 6] = [
    ("uses", "uses"),
    ("maxUses", "maxUses"),
    ("xp", "traderExp"),
    ("demand", "demand"),
    ("rewardExp", "rewardExp"),
    ("priceMultiplier", "priceMultiplierA"),
];
/// The `Damage` of a stack that is bought in any condition.
const ANY_DAMAGE: i32 = 32767;

pub(super) fn from_java(java: &mut Compound, bedrock: &mut Compound, losses: &mut Losses) {
    let own = java.take_child("VillagerData").unwrap_or_default();
    let given = own.text("profession").unwrap_or("none");
    let number = index_of(PROFESSIONS, given);
    if number.is_none() {
        losses.dropped(format!("the profession {given}"), 1);
    }
    add_profession(number.unwrap_or(0), bedrock);

    let homeland = own.text("type").and_then(|name| index_of(HOMELANDS, name)).unwrap_or(0);
    if let (1.., Some(name)) = (homeland, word(HOMELANDS, homeland)) {
        add_groups(bedrock, &format!("{name}_villager"));
    }
    add_groups(bedrock, "villager_skin_0");

    let tier = own.int("level").unwrap_or(1).clamp(1, 5) - 1;
    let experience = java.take_int("Xp").unwrap_or(0).max(LEVELS[tier as usize]);
    bedrock.extend(compound! {
        "MarkVariant" => homeland, "SkinID" => 0, "TradeTier" => tier, "TradeExperience" => experience,
    });

    if let Some(trades) = java.take_child("Offers").and_then(|mut offers| offers.take_children("Recipes")) {
        let recipes = Tag::from_iter(trades.into_iter().filter_map(|trade| trade_from_java(trade, losses)));
        let levels = LEVELS.iter().enumerate().map(|(tier, least)| compound! { tier.to_string().as_str() => *least });
        bedrock.put("Offers", compound! { "Recipes" => recipes, "TierExpRequirements" => Tag::from_iter(levels) });
    }
}

fn add_profession(number: i32, bedrock: &mut Compound) {
    let name = word(PROFESSIONS, number).unwrap_or("none");
    bedrock.put("Variant", number);
    add_groups(bedrock, if name == "none" { "unskilled" } else { name });
    if bedrock.int("IsBaby") == Some(1) {
        return;
    }

    add_groups(bedrock, if index_of(PEASANTS, name).is_some() { "behavior_peasant" } else { "behavior_non_peasant" });
    add_groups(bedrock, if name == "nitwit" { "jobless_schedule" } else { "basic_schedule" });
    let table = match name {
        "none" | "nitwit" => return,
        "mason" => "stone_mason".to_owned(),
        _ => name.replace("smith", "_smith").replace("worker", "_worker"),
    };
    bedrock.put("PreferredProfession", name);
    bedrock.put("TradeTablePath", format!("trading/economy_trades/{table}_trades.json"));
}

/// `None` if Bedrock lacks one of its items. Java has only the trades that are open, so all are of the first tier.
fn trade_from_java(mut trade: Compound, losses: &mut Losses) -> Option<Compound> {
    let mut recipe = compound! {
        "tier" => 0, "uses" => 0, "maxUses" => 4, "traderExp" => 1, "demand" => 0, "rewardExp" => true,
        "priceMultiplierA" => 0f32, "priceMultiplierB" => 0f32,
    };
    for (old, new) in FIGURES {
        recipe.put_some(new, trade.remove(old));
    }

    for (old, new) in STACKS {
        let Some(stack) = trade.take_child(old) else { continue };
        if stack.text("id").is_some_and(|id| id != "minecraft:air") {
            recipe.put(new, stack_from_java(stack, losses)?);
        }
    }
    for (count, stack) in [("buyCountA", "buyA"), ("buyCountB", "buyB")] {
        recipe.put(count, recipe.child(stack).and_then(|stack| stack.int("Count")).unwrap_or(0));
    }
    Some(recipe)
}

pub(super) fn to_java(bedrock: &mut Compound, java: &mut Compound, losses: &mut Losses) {
    let mut named = |key: &str, names: &'static str| word(names, bedrock.take_int(key).unwrap_or(0));
    let profession = full(named("Variant", PROFESSIONS).unwrap_or("none"));
    let homeland = full(named("MarkVariant", HOMELANDS).unwrap_or("plains"));
    let tier = bedrock.take_int("TradeTier").unwrap_or(0).clamp(0, 4);
    if (profession.as_str(), homeland.as_str(), tier) != ("minecraft:none", "minecraft:plains", 0) {
        java.put("VillagerData", compound! { "profession" => profession, "type" => homeland, "level" => tier + 1 });
    }
    java.put_some("Xp", bedrock.take_int("TradeExperience").filter(|experience| *experience > 0));

    // Java draws the trades of a level only when it is reached.
    let Some(mut recipes) = bedrock.take_child("Offers").and_then(|mut it| it.take_children("Recipes")) else { return };
    recipes.retain(|recipe| recipe.int("tier").unwrap_or(0) <= tier);
    let trades = Tag::from_iter(recipes.into_iter().filter_map(|recipe| trade_to_java(recipe, losses)));
    java.put("Offers", compound! { "Recipes" => trades });
}

fn trade_to_java(mut recipe: Compound, losses: &mut Losses) -> Option<Compound> {
    let mut trade = Compound::new();
    for (new, old) in FIGURES {
        trade.put_some(new, recipe.remove(old));
    }
    for (new, old) in STACKS {
        let Some(mut item) = recipe.take_child(old).filter(|item| item.int("Count") > Some(0)) else { continue };
        if item.int("Damage") == Some(ANY_DAMAGE) {
            item.remove("Damage");
        }
        trade.put(new, stack_to_java(item, losses)?);
    }
    Some(trade)
}
