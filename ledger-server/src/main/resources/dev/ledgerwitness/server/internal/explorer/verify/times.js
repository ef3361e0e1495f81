// The two spellings of time that packs and entries hold.

const CLOCK = String.raw`(?:[01]\d|2[0-3])(?:(?::[0-5]\d){1,2}|(?:[0-5]\d){1,2})?(?:[.,]\d+)?`;
const RECEIPT_TIME = new RegExp(
  String.raw`^(?<year>(?!0000)\d{4})(?<dash>-?)` +
    String.raw`(?:(?<month>\d\d)\k<dash>(?<day>\d\d)|W(?<week>\d\d)(?:\k<dash>[1-7])?)` +
    `(?:Z|.${CLOCK}(?: ?(?:Z|[+-]${CLOCK}))?)?$`,
  "su",
);
const THURSDAY = 4;

/**
 * Whether this is a real time of the form `YYYY-MM-DDTHH:MM:SS.mmmZ`. Such times sort as text.
 * @param {string} text
 */
export function isLogTime(text) {
  return /^\d{4}-/.test(text) && new Date(text).toJSON() === text;
}

/**
 * Whether this is one of the ISO 8601 times that Assay takes in a receipt.
 * @param {string} text
 */
export function isReceiptTime(text) {
  const parts = RECEIPT_TIME.exec(text)?.groups;
  if (!parts) return false;
  const { year, month, day, week } = parts;
  if (week === undefined) return isLogTime(`${year}-${month}-${day}T00:00:00.000Z`);
  const long = ["01-01", "12-31"].some((date) => new Date(`${year}-${date}`).getUTCDay() === THURSDAY);
  return Number(week) >= 1 && Number(week) <= (long ? 53 : 52);
}
