import { holdToken } from "../token.js";
import { h } from "../ui/dom.js";
import { heading, note } from "../ui/parts.js";

/**
 * Asks for an access token.
 * @param {string | undefined} refusal why the last one was not taken
 * @param {() => void} retry
 */
export function tokenForm(refusal, retry) {
  const input = h("input", {
    id: "token",
    type: "password",
    "aria-label": "Access token",
    placeholder: "Access token",
    autocomplete: "off",
    required: "",
    pattern: "\\s*[!-~]+\\s*",
    title: "One word of ASCII letters, digits and punctuation",
  });
  const form = h("form", { class: "token" }, input, h("button", {}, "Open the log"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    holdToken(input.value.trim());
    retry();
  });
  return h(
    "div",
    { class: "notice" },
    heading("", "This log is private", "Enter an access token with the scope read. The log’s operator gives you one."),
    form,
    refusal && h("p", { role: "alert" }, refusal),
    note("The token stays in this tab, and is sent only to this log."),
  );
}
