// What the game stores and vanilla-mcdoc does not say: releases before 1.15, and tags that no data pack sets.

/** As `Shape` in src/game/translate/schema.rs. @typedef {string | Record<string, unknown>} Shape */
/** A key (empty for the fields of another compound), its shape, and whether it is needed. @typedef {[string, Shape, boolean]} Field */

const STACK = { part: 'stack' }
const TEXT = { part: 'text' }
/** @param {string} named */
const like = named => ({ named })
/** A plain string before a data version, and text since. @param {number} since */
const textSince = since => ({ either: [{ span: [0, since, 'string'] }, { span: [since, 99999, TEXT] }] })

/** Fields to add: the key, the shape, the first release that has it and the first that does not.
 * @type {Record<string, [string, Shape, string?, string?][]>} */
export const ADDED = {
  Stack: [
    ['id', 'any'], ['Slot', 'byte'], ['Damage', 'short', '', '1.13'], ['Count', 'byte', '', '1.20.5'],
    ['tag', like('ItemTag'), '', '1.20.5'], ['count', 'int', '1.20.5'], ['components', { part: 'components' }, '1.20.5']
  ],
  // The game keeps whatever else an item's tag holds, for data packs and plugins.
  ItemTag: [['*', 'any'], ['Items', { list: STACK }], ['Effects', 'any']],
  ModdedBlock: [['', like('ContainerBase')], ['Items', { list: STACK }], ['Item', STACK]],
  ModdedEntity: [['', like('MobBase')], ['Items', { list: STACK }], ['Inventory', { list: STACK }], ['Item', STACK]],
  AnyBlock: [['', like('BlockEntity')], ['', like('Nameable')]],
  Banner: [['Base', 'int', '', '1.20.5']],
  Furnace: [['RecipesUsedSize', 'short', '1.13', '1.16']],
  Jigsaw: [['attachement_type', 'string', '', '1.16'], ['selection_priority', 'int', '1.20.3'], ['placement_priority', 'int', '1.20.3']],
  MovingPiston: [['blockId', 'int', '', '1.13'], ['blockData', 'int', '', '1.13']],
  VibrationListener: [['selector', 'any', '1.19.3']],
  ArrowBase: [['xTile', 'int', '', '1.14'], ['yTile', 'int', '', '1.14'], ['zTile', 'int', '', '1.14'], ['inTile', 'string', '', '1.13'], ['inData', 'byte', '', '1.13']],
  Enderman: [['carried', 'short', '', '1.13'], ['carriedData', 'short', '', '1.13']],
  EnderDragon: [['DragonDeathTime', 'int']],
  FallingBlock: [['Block', 'string', '', '1.13'], ['Data', 'byte', '', '1.13']],
  Horse: [['ArmorItem', STACK, '', '1.20.5']],
  Llama: [['DecorItem', STACK, '', '1.20.5']],
  Minecart: [['DisplayTile', 'string', '', '1.13'], ['DisplayData', 'int', '', '1.13'], ['FlippedRotation', 'byte', '1.21.2'], ['HasTicked', 'byte', '1.21.2']],
  Ocelot: [['', like('Tamable'), '', '1.14'], ['CatType', 'int', '', '1.14']],
  RaiderBase: [['TicksOutsideRaid', 'int']],
  UUIDLeash: [['UUID', 'ints', '1.16']],
  Villager: [['Profession', 'int', '', '1.14'], ['Career', 'int', '', '1.14'], ['CareerLevel', 'int', '', '1.14'], ['AssignProfessionWhenSpawned', 'byte', '1.16']],
  WanderingTrader: [['', like('AgeableMob')]],
  ZombiePigman: [['', like('Zombie')]],
  ZombieVillager: [['Profession', 'int', '', '1.14'], ['Xp', 'int', '1.14']]
}

/** Fields whose shape the translator needs to know better. @type {Record<string, Shape>} */
export const RETYPED = {
  'Nameable.CustomName': textSince(1519),
  'EntityBase.CustomName': textSince(1519),
  'BaseCommandBlock.LastOutput': TEXT,
  'Display.Name': textSince(1519),
  'Display.Lore': { list: textSince(1952) },
  'Enchantment.id': { either: ['short', { id: 'enchantment' }] },
  'Attribute.Name': { id: 'attribute' },
  'world.item.AttributeModifier.AttributeName': { id: 'attribute' },
  'Arrow.Potion': { id: 'potion' },
  'Painting.Motive': { id: 'painting_variant' },
  'Jigsaw.final_state': { id: 'block' },
  'FallingBlock.TileEntityData': { part: 'block_entity' }
}

/** The first release that has a field or a component, and the first that does not. @type {Record<string, [string, string]>} */
export const SPANS = {
  'BlockEntity.keepPacked': ['1.13', ''],
  'OldSign.Color': ['1.14', ''],
  'LivingEntity.Brain': ['1.16', ''],
  'RaiderBase.CanJoinRaid': ['1.14', ''],
  'ThrowableItem.Item': ['1.14', ''],
  'Villager.VillagerData': ['1.14', ''],
  'Villager.Gossips': ['1.14', ''],
  'Villager.Xp': ['1.14', ''],
  'ZombieVillager.VillagerData': ['1.14', ''],
  'ZombieVillager.Offers': ['1.14', ''],
  'ItemBase.CustomModelData': ['1.14', ''],
  'Creaking.home_pos': ['1.21.4', ''],
  ...Object.fromEntries(['glider', 'item_model', 'tooltip_style', 'use_cooldown', 'use_remainder'].map(id => [`component/${id}`, ['1.21.2', '']])),
  'component/provides_banner_patterns': ['1.21.5', ''],
  'component/provides_trim_material': ['1.21.5', ''],
  'component/damage_type': ['1.21.11', ''],
  'component/villager_food': ['26.3', '']
}

/** Fields whose loss takes the compound that holds them along. */
export const NEEDED = [
  'Recipe.buy', 'Recipe.buyB', 'Recipe.sell', 'Attribute.Name', 'Attribute.id', 'world.item.AttributeModifier.AttributeName',
  'Enchantment.id', 'LegacyBee.EntityData', 'BannerPatternLayer.Pattern', 'SpawnPotential.Entity'
]

/** Names that the schemas lack or misspell. @type {Record<string, string>} */
export const ALIASES = {
  'block_entity/piston': 'block_entity/moving_piston',
  'entity/poplar_chest_boat': 'entity/oak_chest_boat',
  'entity/lightning_bolt': 'EntityBase',
  'entity/fishing_bobber': 'ProjectileBase',
  'entity/wind_charge': 'AcceleratingProjectileBase',
  'entity/illusioner': 'Spellcaster'
}
