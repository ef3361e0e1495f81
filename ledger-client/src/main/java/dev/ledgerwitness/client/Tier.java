package dev.ledgerwitness.client;

/** How well a signer's identity is established, weakest first. */
public enum Tier {
    /** The verifier was given the key, or its author. */
    T0,
    /** The key is committed to a git repository. */
    T1,
    /** The signer is named, and the pack has a good anchor in the log, or a Sigstore bundle and no manifest. */
    T2,
    /** As T2, and the pack's hardware evidence meets the verifier's policy. */
    T3
}
