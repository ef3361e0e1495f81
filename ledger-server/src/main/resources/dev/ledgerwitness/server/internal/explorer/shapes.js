// The server's replies, as /openapi.json describes them. Author ids and versions are 64-bit, so they stay strings.

/**
 * @typedef {object} Anchor
 * @property {string} manifest_sha256
 * @property {string} pack_id
 * @property {string} pack_root_sha256
 * @property {string} signer_id
 * @property {string} signer_pubkey_sha256
 * @property {string} [author]
 * @property {string} [version]
 * @property {string} [receipt_integrity]
 * @property {string} [claim_check]
 * @property {number} [n_receipts]
 */

/**
 * @typedef {object} Statement
 * @property {string} author
 * @property {string} [name]
 * @property {string} [master_key]
 * @property {{ kid: string, public_key: string, expires_at?: string }} [key]
 * @property {string} [key_sha256]
 * @property {number} [epoch]
 * @property {number} [from_epoch]
 * @property {number} [to_epoch]
 * @property {number} [sequence]
 * @property {number} [grace_seconds]
 * @property {string} [active_from_version]
 * @property {string} [effective_from_version]
 * @property {string} [reason]
 * @property {string} [after]
 * @property {number} [generation]
 * @property {string[]} [recovery_keys]
 * @property {number} [threshold]
 * @property {string[]} [manifests]
 */

/**
 * @typedef {"pin" | "rotation" | "deprecation" | "reactivation" | "revocation" | "closure"
 *   | "recovery" | "succession" | "withdrawal" | "delegation"} StatementType
 * @typedef {{ statement: Statement, recovery_signatures?: { public_key: string }[] }} Signed
 * @typedef {{ index: number, logged_at: string }} Moment
 * @typedef {{ type: "anchor", body: Anchor } | { type: StatementType, body: Signed }} Content
 * @typedef {Moment & Content & { prev_key_entry?: { index: number, leaf_hash: string } }} Leaf
 * @typedef {{ index: number, leaf_hash: string, entry: Leaf, standing?: Standing, name?: string }} Item `name` is that of a key entry's author
 * @typedef {{ entries: Item[], next?: number }} Page
 */

/** @typedef {{ author: string, issuer: string, subject: string, extensions?: Record<string, string> }} Identity */

/**
 * @typedef {object} Epoch
 * @property {number} epoch
 * @property {string} kid
 * @property {Identity} [identity] of a delegation
 * @property {string} key_sha256
 * @property {"active" | "deprecated" | "revoked"} status
 * @property {{ from: string, until?: string }} window
 * @property {Moment} added
 * @property {string} [expires_at]
 * @property {(Moment & { grace_ends_at: string, reactivated?: Moment })[]} deprecations
 * @property {Moment & { reason: string, after?: string }} [revocation]
 * @property {boolean} [disowned]
 */

/**
 * @typedef {object} Author
 * @property {string} author
 * @property {string} [name]
 * @property {string} master_key_sha256
 * @property {(Moment & { generation: number, key_sha256: string, reason?: string, after?: string })[]} master_keys
 * @property {Moment & { recovery_keys: string[], threshold: number, takes_effect_at?: string }} [recovery]
 * @property {Moment} [closed]
 * @property {Epoch[]} epochs
 */

/**
 * @typedef {object} Standing
 * @property {"good" | "unregistered" | "rejected"} standing
 * @property {number} [index]
 * @property {string} [code]
 * @property {string} [detail]
 * @property {string} [grace_ends_at]
 * @property {{ author: string, name?: string, epoch: number, kid: string, status: Epoch["status"] }} [signer]
 */

export {};
