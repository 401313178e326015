// Plays one move with the forward and jump keys alone. The timing is rehearsed on a copy of the
// player and then played tick by tick, so a slow machine changes nothing.
const { PlayerState } = require('prismarine-physics');

const LONGEST_MOVE = 40;
const IDLE = { forward: false, back: false, left: false, right: false, jump: false, sprint: false, sneak: false };

const keysAt = ({ jumpAt, release }, tick) => ({ forward: tick < release, jump: tick === jumpAt });
const isAtRest = ({ onGround, vel }) => onGround && Math.hypot(vel.x, vel.z) < 0.03;
const cellOf = (position) => position.offset(0, 0.2, 0).floored();

function rehearse(bot, plan, target) {
  const state = new PlayerState(bot, IDLE);
  state.yaw = plan.yaw;
  const world = { getBlock: (position) => bot.blockAt(position, false) };
  for (let tick = 0; tick < LONGEST_MOVE && state.pos.y > target.y - 1.5; tick++) {
    state.control = { ...IDLE, ...keysAt(plan, tick) };
    bot.physics.simulatePlayer(state, world);
    if (tick >= Math.max(plan.release, plan.jumpAt) && isAtRest(state)) {
      const miss = Math.hypot(state.pos.x - target.x - 0.5, state.pos.z - target.z - 0.5);
      return cellOf(state.pos).equals(target) ? { ...plan, ticks: tick + 1, miss } : null;
    }
  }
  return null;
}

function choosePlan(bot, target) {
  const { x, z } = bot.entity.position;
  const yaw = Math.atan2(x - target.x - 0.5, z - target.z - 0.5);
  let best = null;
  for (let jumpAt = -1; jumpAt <= 9; jumpAt++) {
    for (let release = 3; release <= 20; release++) {
      const plan = rehearse(bot, { yaw, jumpAt, release }, target);
      if (plan && plan.miss < 0.2) return plan;
      if (plan && (!best || plan.miss < best.miss)) best = plan;
    }
  }
  if (!best) throw new Error(`the game allows no move from ${bot.entity.position} to ${target}`);
  return best;
}

/** Runs through `cells` in order, and fails if the player ever ends a move anywhere else. */
function follow(bot, cells) {
  return new Promise((resolve, reject) => {
    let [next, plan, tick] = [0, null, 0];
    const finish = (settle, value) => {
      bot.off('physicsTick', onTick);
      bot.clearControlStates();
      settle(value);
    };
    function onTick() {
      try {
        if (plan && tick === plan.ticks) {
          if (!cellOf(bot.entity.position).equals(cells[next])) throw new Error(`at ${bot.entity.position}, not ${cells[next]}`);
          [next, plan] = [next + 1, null];
        }
        if (next === cells.length) return finish(resolve);
        if (!plan) [plan, tick] = [choosePlan(bot, cells[next]), 0];
        bot.entity.yaw = plan.yaw;
        for (const [key, held] of Object.entries(keysAt(plan, tick++))) bot.setControlState(key, held);
      } catch (error) {
        finish(reject, error);
      }
    }
    bot.on('physicsTick', onTick);
  });
}

module.exports = { follow, cellOf };
