package dev.ledgerwitness.server.internal.store;

/** One key and its value, on the way to the database. The arrays are never changed. */
@SuppressWarnings("ArrayRecordComponent") // Rows are written or compared field by field, never hashed.
record Row(Table table, byte[] key, byte[] value) {}
