package dev.ledgerwitness.server.internal.store;

import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.AuthorCodec;
import dev.ledgerwitness.proofs.internal.registry.MasterKey;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** An author's state, how many entries made it, and the index of the last of them. */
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

    /** The record after one more entry. */
    static AuthorRecord after(Optional<AuthorRecord> before, Leaf entry, Author author) {
        return new AuthorRecord(author, before.map(AuthorRecord::entries).orElse(0L) + 1, entry.index());
    }

    /** The rows that the author's last entry adds, and that no later entry changes. */
    List<Row> indexRows(Optional<AuthorRecord> before, Leaf entry) {
        byte[] id = Layout.number(author.id().bits());
        List<Row> rows = new ArrayList<>();
        rows.add(row(Layout.numbered(Layout.KEY_ENTRIES, lastIndex), Layout.NOTHING));
        rows.add(row(Layout.history(author.id(), entries - 1), Layout.moment(Moment.of(entry))));
        if (before.isEmpty()) {
            author.name().ifPresent(name -> rows.add(row(Layout.name(name), id)));
        }
        MasterKey master = author.masterKeys().present();
        if (master.taken().index() == lastIndex) {
            rows.add(row(Layout.numbered(Layout.masterKey(master.fingerprint()), lastIndex), Layout.NOTHING));
        }
        author.withdrawalSince(before.map(AuthorRecord::author)).ifPresent(withdrawal -> {
            byte[] value = Layout.withdrawn(withdrawal.withdrawn());
            for (Hash manifest : withdrawal.manifests()) {
                rows.add(row(Layout.numbered(Layout.withdrawals(author.id(), manifest), lastIndex), value));
            }
        });
        author.fingerprintsSince(before.map(AuthorRecord::author)).stream()
                .filter(key -> before.filter(old -> old.author().hasKey(key)).isEmpty())
                .forEach(key -> rows.add(row(Layout.owner(key), id)));
        return rows;
    }

    Row countRow() {
        return row(Layout.author(author.id()), header());
    }

    Row snapshotRow() {
        return row(Layout.snapshot(author.id()), concatenate(header(), AuthorCodec.encode(author)));
    }

    private byte[] header() {
        return Layout.numbered(Layout.number(entries), lastIndex);
    }

    private static Row row(byte[] key, byte[] value) {
        return new Row(Table.AUTHORS, key, value);
    }

    /** Roughly the bytes of heap that it holds. */
    long weight() {
        int manifests = author.newestWithdrawal()
                .map(withdrawal -> withdrawal.manifests().size())
                .orElse(0);
        return 1024 + 900 * entries + 72L * manifests;
    }
}
