package dev.ledgerwitness.client.internal.pack.archive;

import dev.ledgerwitness.client.internal.pack.digest.Content;

/** What an archive would unpack at one path. */
public sealed interface Member {
    /** A regular file. Hard links share one content. */
    record File(Content content) implements Member {}

    /** A symbolic link. */
    record Link(String target) implements Member {}

    /** A folder. */
    record Folder() implements Member {}
}
