// Why a machine may run otherwise in mc-tick, which follows 26.2. Each kind is told by the first cells that differ.

const STEPS = { north: [0, 0, -1], south: [0, 0, 1], west: [-1, 0, 0], east: [1, 0, 0], up: [0, 1, 0], down: [0, -1, 0] }

/** @param {string} pos @param {number[]} step @returns {string} */
const moved = (pos, step) => String(pos.split(',').map((along, axis) => Number(along) + step[axis]))
/** @param {string} pos @returns {string[]} */
const beside = pos => Object.values(STEPS).map(step => moved(pos, step))
/** @param {string} state @returns {number[]} */
const facing = state => STEPS[state.match(/facing=(\w+)/)[1]]
/** The two cells beside a diode. @param {string} pos @param {string} state @returns {string[]} */
const flanks = (pos, state) => [1, -1].map(sign => moved(pos, [sign * facing(state)[2], 0, sign * facing(state)[0]]))

/** @typedef {(pos: string) => string} Look */
/**
 * Each takes a cell that differs, our blocks before that tick and after it, mc-tick's after it, and ours three ticks before.
 * @type {Record<string, (pos: string, before: Look, ours: Look, theirs: Look, earlier: Look) => boolean>}
 */
const KINDS = {
  '1.12 tells pistons and observers that a sticky head has gone': (pos, before, ours, theirs, earlier) =>
    /observer/.test(ours(pos))
      ? /head.*sticky/.test(earlier(moved(pos, facing(ours(pos)))))
      : /piston\[/.test(before(pos)) && beside(pos).some(cell => /head.*sticky/.test(before(cell)) && ours(cell) !== before(cell)),
  '1.12 puts out a lamp as it lands': (pos, before, ours, theirs, earlier) =>
    ours(pos) === 'redstone_lamp[lit=false]' && theirs(pos) === 'redstone_lamp[lit=true]' && earlier(pos) !== theirs(pos),
  '1.12 lets dust that has lost its link power all around it while it fades': (pos, before, ours) =>
    ours(pos) === 'redstone_lamp[lit=true]' && beside(pos).some(cell => before(cell) === 'redstone_wire[power=15]' && ours(cell) !== before(cell)),
  '1.12 shows a comparator as powered when it subtracts all of its input': (pos, before, ours, theirs) =>
    /subtract,powered=true/.test(ours(pos)) && /subtract,powered=false/.test(theirs(pos)),
  'a repeater and the comparator that locks it are due in one tick, and run in another order': (pos, before, ours) =>
    /repeater/.test(ours(pos)) && flanks(pos, ours(pos)).some(cell => /comparator/.test(ours(cell)) && ours(cell) !== before(cell)),
  'mc-tick lets glazed terracotta be pulled': (pos, before, ours, theirs) =>
    /glazed/.test(theirs(pos)) && beside(pos).some(cell => /glazed/.test(before(cell)) && ours(cell) === before(cell)),
  'mc-tick shows an observer nothing of a lamp that lights': (pos, before, ours) =>
    /observer.*powered=true/.test(ours(pos)) && /lamp/.test(before(moved(pos, facing(ours(pos))))),
  'mc-tick lets a powered block into the side of a comparator': (pos, before, ours) =>
    /comparator/.test(ours(pos)) && flanks(pos, ours(pos)).some(cell => /stone$|lamp/.test(ours(cell))),
  'mc-tick does not let a comparator take its own output from its input': (pos, before, ours) =>
    /wire/.test(ours(pos)) && beside(pos).some(cell => /subtract/.test(ours(cell)) && flanks(cell, ours(cell)).includes(pos)),
}

/** @param {import('./compare.cjs').Machine} machine @param {number} tick @param {string[]} cells @returns {string} */
exports.kindOfDifference = ({ blocks, ours, theirs }, tick, cells) => {
  const looks = [ours[tick - 1] ?? blocks, ours[tick], theirs[tick], ours[tick - 3] ?? blocks].map(all => (/** @type {string} */ pos) => all.get(pos) ?? 'air')
  return Object.keys(KINDS).find(kind => cells.some(pos => KINDS[kind](pos, ...looks))) ?? 'unexplained'
}
