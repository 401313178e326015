// Finds a way through the blocks that the client sees, by the moves of the 3D PCGRL paper.
const { Vec3 } = require('vec3');

const DIRECTIONS = [new Vec3(1, 0, 0), new Vec3(-1, 0, 0), new Vec3(0, 0, 1), new Vec3(0, 0, -1)];

function* moves(bot, from) {
  const isAir = (cell, up) => bot.blockAt(cell.offset(0, up, 0))?.name === 'air';
  const isStand = (cell) => isAir(cell, 0) && isAir(cell, 1) && bot.blockAt(cell.offset(0, -1, 0))?.boundingBox === 'block';
  for (const direction of DIRECTIONS) {
    const next = from.plus(direction);
    const isGap = [-2, -1, 0, 1, 2].every((up) => isAir(next, up));
    for (const rise of [-1, 0, 1]) {
      const [step, landing] = [next.offset(0, rise, 0), next.plus(direction).offset(0, rise, 0)];
      if (isStand(step) && (rise === 0 || isAir(rise > 0 ? from : step, 2))) {
        yield { to: step, kind: rise === 0 ? 'walk' : 'stair', cost: 1 + Math.abs(rise) };
      }
      if (isGap && isStand(landing) && isAir(from, 2) && isAir(landing, 2)) {
        yield { to: landing, kind: 'jump', cost: 2 + Math.abs(rise) };
      }
    }
  }
}

/** The moves of a shortest way that stays where `isInside` holds. */
function findRoute(bot, start, goal, isInside) {
  const open = [{ at: start, cost: 0, route: [] }];
  const done = new Set();
  while (open.length > 0) {
    const { at, cost, route } = open.sort((a, b) => b.cost - a.cost).pop();
    if (at.equals(goal)) return route;
    if (done.has(String(at))) continue;
    done.add(String(at));
    for (const move of moves(bot, at)) {
      if (isInside(move.to)) open.push({ at: move.to, cost: cost + move.cost, route: [...route, move] });
    }
  }
  throw new Error(`no way from ${start} to ${goal}`);
}

module.exports = { findRoute };
