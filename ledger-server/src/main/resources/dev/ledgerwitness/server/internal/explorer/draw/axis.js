// The timeline's horizontal axis. Keys change in bursts years apart, so events are spaced evenly instead of to scale.

/**
 * @import { Epoch, Item, Moment } from "../shapes.js"
 * @typedef {{ moment: Moment, words: string[], cutOff?: { revokedAt: number } }} KeyEvent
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
 * @param {Item[]} anchors oldest first
 * @param {Moment} now
 * @returns {Axis}
 */
export function axisOf(epochs, anchors, now) {
  const events = eventsOf(epochs, now);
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
    members.forEach(({ index }, i) => anchorX.set(index, scale(gap - 1 + (room * (i + 1)) / (members.length + 1))));
  }
  return { events, anchorX, x: (moment) => Math.max(0, scale(gapOf(moment) - 1)) };
}

/**
 * @param {Epoch[]} epochs
 * @param {Moment} now
 */
function eventsOf(epochs, now) {
  /** @type {KeyEvent[]} */
  const events = [{ moment: now, words: [] }];
  /** @type {(moment: Moment, words: string) => KeyEvent} */
  const add = (moment, words) => {
    const event = events.find((other) => compare(other.moment, moment) === 0) ?? { moment, words: [] };
    if (!events.includes(event)) events.push(event);
    event.words.push(words);
    return event;
  };
  for (const { kid, added, deprecations, revocation, expires_at: expiry } of epochs) {
    add(added, `${kid} added`);
    /** @type {(time: string, words: string, end?: Moment) => void} */
    const addUnlessOvertaken = (time, words, end) => {
      if ([end, revocation].every((other) => !other || time <= other.logged_at)) add(instant(time), words);
    };
    for (const spell of deprecations.slice(-MAX_SPELLS)) {
      add(spell, `${kid} deprecated`);
      addUnlessOvertaken(spell.grace_ends_at, `grace of ${kid} ends`, spell.reactivated);
      if (spell.reactivated) add(spell.reactivated, `${kid} reactivated`);
    }
    if (expiry) addUnlessOvertaken(expiry, `${kid} expires`);
    if (revocation) add(revocation, `${kid} revoked as ${revocation.reason}`);
    if (revocation?.after)
      add(instant(revocation.after), `cut-off for ${kid}`).cutOff = { revokedAt: revocation.index };
  }
  return events.sort((a, b) => compare(a.moment, b.moment));
}
