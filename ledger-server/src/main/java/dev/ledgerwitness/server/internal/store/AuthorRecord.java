package dev.ledgerwitness.server.internal.store;

import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.AuthorCodec;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** An author's newest state, how many entries made it, and the index of the last of them. */
record AuthorRecord(Author author, long entries, long lastIndex) {
    private static final int HEADER = 2 * Long.BYTES;

    static AuthorRecord decode(byte[] value) {
        ByteBuffer header = Layout.numbers(value, 2);
        try {
            return new AuthorRecord(
                    AuthorCodec.decode(Arrays.copyOfRange(value, HEADER, value.length)),
                    header.getLong(),
                    header.getLong());
        } catch (FormatException e) {
            throw Store.damaged("an author's stored state cannot be read: " + e.getMessage());
        }
    }

    /** The rows that find and describe the author. */
    List<Row> rows() {
        byte[] id = Layout.number(author.id().bits());
        byte[] header = Layout.numbered(Layout.number(entries), lastIndex);
        List<Row> rows = new ArrayList<>();
        rows.add(new Row(Table.AUTHORS, Layout.author(author.id()), concatenate(header, AuthorCodec.encode(author))));
        author.name().ifPresent(name -> rows.add(new Row(Table.AUTHORS, Layout.name(name), id)));
        author.fingerprints().forEach(key -> rows.add(new Row(Table.AUTHORS, Layout.owner(key), id)));
        return rows;
    }

    /** Roughly the bytes of heap that it holds. */
    int weight() {
        return 512
                + 64 * author.revocationIds().size()
                + author.epochs().stream()
                        .mapToInt(epoch -> 640 + 160 * epoch.deprecations().size())
                        .sum();
    }
}
