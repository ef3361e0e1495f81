// The access token for a private log. It lasts as long as the tab, and never enters an address or a cookie.

/** Several logs can share an origin behind one proxy, and each has its own token. */
const KEY = `token ${new URL(".", location.href).pathname}`;

/** @type {string | undefined} */
let held;
try {
  held = sessionStorage.getItem(KEY) ?? undefined;
} catch {
  // The browser allows no storage, so the token lasts until the page is loaded again.
}

export const heldToken = () => held;

/** @param {string | undefined} token none to forget it */
export function holdToken(token) {
  held = token;
  try {
    if (token === undefined) sessionStorage.removeItem(KEY);
    else sessionStorage.setItem(KEY, token);
  } catch {
    // As above.
  }
}
