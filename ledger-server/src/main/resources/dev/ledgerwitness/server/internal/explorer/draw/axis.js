// The timeline's horizontal axis. Keys change in bursts years apart, so events are spaced evenly instead of to scale.

/**
 * @import { Author, Epoch, Item, Moment } from "../shapes.js"
 * @typedef {{ masters: Author["master_keys"], recovery: Author["recovery"] }} Control who can change the author
 * @typedef {object} KeyEvent
 * @property {Moment} moment
 * @property {Map<string, string[]>} changes the kids that each change applies to, by its words with `%` for them
 * @property {{ revokedAt: number }} [cutOff]
 * @typedef {{ events: KeyEvent[], x: (moment: Moment) => number, anchorX: Map<number, number> }} Axis
 */

/** A time that is no entry's. It comes before the entries of the same millisecond. */
/** @type {(time: string) => Moment} */
export const instant = (time) => ({ index: -1, logged_at: time });

/** @type {(a: Moment, b: Moment) => number} */
export const compare = (a, b) => (a.logged_at === b.logged_at ? a.index - b.index : a.logged_at < b.logged_at ? -1 : 1);

/** A key can be deprecated and reactivated without end, so only its latest spells are drawn. */
export const MAX_SPELLS = 2;

/**
 * @param {Epoch[]} epochs
 * @param {Control} control
 * @param {Item[]} anchors oldest first
 * @param {Moment} now
 * @returns {Axis}
 */
export function axisOf(epochs, control, anchors, now) {
  const events = eventsOf(epochs, control, now);
  /** @param {Moment} moment */
  const gapOf = (moment) => events.filter((event) => compare(event.moment, moment) <= 0).length;
  // Gap 0 lies before the first event, and needs room only for the anchors that a pin adopted.
  const lead = anchors.some(({ entry }) => gapOf(entry) === 0) ? 1 : 0.15;
  /** @param {number} place */
  const scale = (place) => (place + lead) / (events.length - 1 + lead + 0.45);
  /** @type {Map<number, number>} */
  const anchorX = new Map();
  for (const [gap, members] of Map.groupBy(anchors, ({ entry }) => gapOf(entry))) {
    const room = gap === events.length ? 0.45 : 1;
    // A crowd keeps clear of the events on either side, so that none seems to lie beyond a cut-off.
    const share = (/** @type {number} */ i) => 0.1 + (0.8 * (i + 0.5)) / members.length;
    members.forEach(({ index }, i) => anchorX.set(index, scale(gap - 1 + room * share(i))));
  }
  return { events, anchorX, x: (moment) => Math.max(0, scale(gapOf(moment) - 1)) };
}

/**
 * @param {Epoch[]} epochs
 * @param {Control} control
 * @param {Moment} now
 */
function eventsOf(epochs, { masters, recovery }, now) {
  /** @type {KeyEvent[]} */
  const events = [{ moment: now, changes: new Map() }];
  /** @type {(moment: Moment, words: string, ...kids: string[]) => KeyEvent} */
  const mark = (moment, words, ...kids) => {
    const event = events.find((other) => compare(other.moment, moment) === 0) ?? { moment, changes: new Map() };
    if (!events.includes(event)) events.push(event);
    event.changes.set(words, [...(event.changes.get(words) ?? []), ...kids]);
    return event;
  };
  for (const master of masters) if (master.reason) mark(master, `master key replaced as ${master.reason}`);
  if (recovery)
    mark(recovery, `recovery keys named, ${recovery.threshold} of ${recovery.recovery_keys.length} to sign`);
  if (recovery?.takes_effect_at) mark(instant(recovery.takes_effect_at), "recovery keys take effect");
  for (const { kid, added, deprecations, revocation, expires_at: expiry, disowned } of epochs) {
    /** @type {(moment: Moment, words: string) => KeyEvent} */
    const add = (moment, words) => mark(moment, words, kid);
    /** @type {(time: string, words: string, end?: Moment) => void} */
    const addUnlessOvertaken = (time, words, end) => {
      if ([end, revocation].every((other) => !other || time <= other.logged_at)) add(instant(time), words);
    };
    add(added, disowned ? "% added, and since disowned" : "% added");
    for (const spell of deprecations.slice(-MAX_SPELLS)) {
      const graced = spell.grace_ends_at > spell.logged_at;
      add(spell, graced ? "% deprecated" : "% deprecated without grace");
      if (graced) addUnlessOvertaken(spell.grace_ends_at, "grace of % ends", spell.reactivated);
      if (spell.reactivated) add(spell.reactivated, "% reactivated");
    }
    if (expiry) addUnlessOvertaken(expiry, "expiry of %");
    if (revocation) add(revocation, `% revoked as ${revocation.reason}`);
    if (revocation?.after) add(instant(revocation.after), "cut-off for %").cutOff = { revokedAt: revocation.index };
  }
  return events.sort((a, b) => compare(a.moment, b.moment));
}
