// How full a link is, as a colour and in words.
const HEAT_FROM = [0, 0.25, 0.5, 0.75, 0.9];

export const HEAT_LEVELS = [...HEAT_FROM.keys()];
export const heatOf = (share) => HEAT_FROM.findLastIndex((from) => share >= from);
/** Traffic that was split in thirds may add up to a little more than it was. */
export const isOverloaded = (share) => share > 1 + 1e-9;

/** Never 100% for a link that is past its capacity. */
export function percent(share) {
  if (share >= 1e9) return "∞";
  const whole = Math.max(Math.round(100 * share + 1e-6), isOverloaded(share) ? 101 : 0);
  return `${whole.toLocaleString("en")}%`;
}

/** Of a link's fuller direction. `loads` has primary, dedicated and shared for each in turn. */
export function fullness(loads, link, capacities, { unlimitedPrimaries, isPooled }) {
  const shares = [0, 1].map((way) => {
    const at = 6 * link + 3 * way;
    const used = loads[at] + loads[at + 1] + loads[at + 2];
    return used && used / (capacities[way] + (unlimitedPrimaries ? loads[at] : 0));
  });
  // In a pool, one direction may hold more than its own capacity.
  return Math.min(Math.max(...shares), isPooled ? 1 : Infinity);
}
