package dev.ledgerwitness.server.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

/** The column families. Their names are stored, and the write-ahead log refers to them by their order here. */
enum Table {
    META("default"),
    LEAVES("leaves"),
    HASHES("hashes"),
    IDENTITIES("identities"),
    ANCHORS("anchors"),
    AUTHORS("authors");

    private final String storedName;

    Table(String storedName) {
        this.storedName = storedName;
    }

    byte[] storedName() {
        return storedName.getBytes(UTF_8);
    }
}
