import * as api from "../api.js";
import { position } from "../ui/address.js";
import { entryTable } from "../ui/entries.js";
import { count, number } from "../ui/format.js";
import { authorLink, badge, empty, heading, pager, table, time } from "../ui/parts.js";

/** @import { Author } from "../shapes.js" */

const PAGE = 50;

/** @type {import("../app.js").View} */
export async function entriesView(_, query) {
  const { size } = await api.checkpoint();
  const end = Math.min(size, position(query.get("before") ?? String(size)));
  const start = Math.max(0, end - PAGE);
  if (end === 0) return [heading("", "Entries"), empty("Nothing is logged here yet.")];
  const items = await api.judged((await api.entries(start, end - start)).entries);
  return [
    heading(
      "",
      "Entries",
      `Newest first: ${number(end - 1)} down to ${number(start)}, of ${number(size)}. Standings are the server’s word.`,
    ),
    entryTable(items.reverse()),
    pager(
      ["← Newer", end < size && `#/entries?before=${end + PAGE}`],
      ["Older →", start > 0 && `#/entries?before=${start}`],
    ),
  ];
}

/** @type {import("../app.js").View} */
export async function authorsView(_, query) {
  const start = query.get("start") ?? undefined;
  const { authors, next } = await api.authors({ start, limit: PAGE / 2 });
  return [
    heading("", "Authors", "Those who have registered keys with this log, in the order of their ids."),
    authors.length === 0 ? empty("No author is registered here yet.") : authorTable(authors),
    pager(["← First", start !== undefined && "#/authors"], ["Next →", next !== undefined && `#/authors?start=${next}`]),
  ];
}

/** @param {Author[]} authors */
export function authorTable(authors) {
  return table(
    "authors",
    ["Author", "Id", "Keys", "Status", "Registered"],
    authors.map((author) => {
      const revoked = author.epochs.filter(({ status }) => status === "revoked").length;
      return [
        authorLink(author),
        author.author,
        count(author.epochs.length, "key") + (revoked > 0 ? `, ${number(revoked)} revoked` : ""),
        author.closed ? badge("fail", "Closed") : badge("plain", "Open"),
        time(author.epochs[0].added.logged_at),
      ];
    }),
  );
}
