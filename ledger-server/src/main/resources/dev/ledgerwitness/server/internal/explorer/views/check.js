import { policy, TokenNeeded } from "../api.js";
import { h } from "../ui/dom.js";
import { authorName, shellWord } from "../ui/format.js";
import { identityRows } from "../ui/identity.js";
import {
  authorLink,
  checklist,
  commands,
  digestLink,
  entryLink,
  facts,
  heading,
  initCommand,
  loading,
  note,
  section,
  statusMark,
  time,
} from "../ui/parts.js";
import { picker } from "../ui/picker.js";
import { locate } from "../verify/files.js";
import { messageOf, worst } from "../verify/outcome.js";
import { UNCHECKED_BUNDLE, verifyPack } from "../verify/pack.js";

/**
 * @import { Child } from "../ui/dom.js"
 * @import { Chosen, Pack } from "../verify/files.js"
 * @import { Status } from "../verify/outcome.js"
 * @import { Report } from "../verify/pack.js"
 */

export async function checkView() {
  // A private log asks for its token now, and not once a pack is chosen. Any other failure leaves some checks possible.
  await policy().catch((error) => {
    if (error instanceof TokenNeeded) throw error;
  });
  const result = h("div", { id: "result", tabindex: -1 }, introduction());
  let latest = 0;
  /** @param {Promise<Chosen>} chosen */
  const take = async (chosen) => {
    const turn = ++latest;
    result.replaceChildren(loading("Checking the pack…"));
    let content;
    try {
      const pack = locate(await chosen);
      content = reportOf(pack, await verifyPack(pack));
    } catch (error) {
      content = verdict("open", "Nothing was checked", messageOf(error));
    }
    if (turn !== latest) return;
    result.replaceChildren(h("div", {}, content));
    result.focus();
  };
  return [
    heading(
      "",
      "Check a pack",
      "Your browser reads the files. The log is sent a digest or two, never a file or its name.",
    ),
    picker(take),
    result,
  ];
}

function introduction() {
  /** @type {(title: string, words: string) => Child} */
  const part = (title, words) => h("div", {}, h("h3", {}, title), note(words));
  return h(
    "div",
    { class: "columns three" },
    part(
      "Your browser checks",
      "Each file’s digest, the signature, the proof that the pack is in the log, and the signatures on the log’s checkpoint.",
    ),
    part(
      "The server says",
      "Whose key signed the pack, and whether that key was good at the moment when the pack was logged.",
    ),
    part(
      "You decide",
      "Whether that is the signer you expected. Anyone can sign a pack, and a signature does not make its content true.",
    ),
  );
}

/** @type {(status: Status, title: string, words: Child) => Child} */
const verdict = (status, title, words) =>
  h("div", { class: `verdict ${status}`, role: "status" }, statusMark(status), h("h2", {}, title), h("p", {}, words));

/**
 * @param {Pack} pack
 * @param {Report} report
 */
function reportOf(pack, report) {
  const { own, told, warnings, manifest } = report;
  return [
    conclusion(report),
    warnings.map((warning) => h("p", { class: "warning" }, warning)),
    h(
      "div",
      { class: "columns" },
      section("Checked in your browser", checklist(own)),
      h(
        "div",
        {},
        told.length > 0 && section("The server’s word", checklist(told)),
        manifest && section("The pack", about(report)),
      ),
    ),
    h("div", { class: "columns" }, section("Not checked", gaps(report)), independently(pack, report)),
  ];
}

/**
 * @param {Pack} pack
 * @param {Report} report
 */
function independently(pack, report) {
  const nameless = report.standing?.standing === "unregistered";
  const path = pack.path.startsWith("-") ? `./${pack.path}` : pack.path;
  return section(
    "Check it without trusting this page",
    note(
      "The log serves this page and the keys that it checks against, so a dishonest log could make it say anything. ",
      "The command keeps its own copy of the log’s keys and replays the key history itself. ",
      nameless
        ? "Ask the signer for the key’s fingerprint, and put it in place of FINGERPRINT."
        : "Put the author that you expect in place of NAME.",
    ),
    commands(
      initCommand(),
      `ledger verify ${shellWord(path)} ${nameless ? "--fingerprint FINGERPRINT" : "--author NAME"}`,
    ),
  );
}

/** @param {Report} report */
function conclusion({ own, told, leaf, standing }) {
  const checks = [...own, ...told];
  const status = worst(checks);
  const signer = standing?.signer;
  if (status === "pass" && leaf && signer) {
    const name = authorName(signer);
    return verdict("pass", `Intact, and signed by ${name}`, [
      "The key was good when the pack was logged, at ",
      time(leaf.logged_at),
      ` UTC. Rely on it only if ${name} is the signer you expected.`,
    ]);
  }
  const reason = checks.find((check) => check.status === status)?.detail;
  const unmet = checks.filter((check) => check.status !== "pass");
  if (signer && unmet.length === 1 && unmet[0] === UNCHECKED_BUNDLE) {
    return verdict("open", `Intact and logged for ${authorName(signer)}, but the signature is not checked`, reason);
  }
  if (leaf && standing?.standing === "unregistered" && unmet.length === 1) {
    return verdict("open", "Intact and logged, but the signer is unknown", reason);
  }
  return status === "fail"
    ? verdict("fail", "Do not rely on this pack", reason)
    : verdict("open", "Not fully checked", reason);
}

/** @param {Report} report */
function about({ manifest, leaf, standing }) {
  const anchor = manifest?.anchor;
  const signer = standing?.signer;
  return facts(
    ["Pack", h("bdi", { class: "label" }, anchor?.pack_id)],
    ["Kind", manifest?.assay ? "Assay pack" : "Files pack"],
    ["Version", anchor?.version],
    ["Signer", signer && [authorLink(signer), `, with the ${manifest?.identity ? "identity" : "key"} ${signer.kid}`]],
    ...identityRows(manifest?.identity),
    [manifest?.identity ? "Fingerprint" : "Signing key", anchor && digestLink(anchor.signer_pubkey_sha256)],
    ["Logged", leaf && [time(leaf.logged_at), " · ", entryLink(leaf.index)]],
  );
}

/** @param {Report} report */
function gaps({ leaf }) {
  const items = [
    !leaf && "Whatever follows a check that did not pass.",
    "That the signer is the one you expect.",
    "The key history behind the server’s word.",
    "That the log shows everyone the same entries.",
    "Symbolic links in the folder, which the browser hides.",
  ];
  return h(
    "ul",
    { class: "gaps" },
    items.map((words) => words && h("li", {}, words)),
  );
}
