/** Reads the files of {@code tlog-tiles} from a URL or a folder. The server reads mirrors and backups with it too. */
@NullMarked
package dev.ledgerwitness.client.internal.log.tiles;

import org.jspecify.annotations.NullMarked;
