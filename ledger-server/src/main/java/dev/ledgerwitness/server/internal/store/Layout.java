package dev.ledgerwitness.server.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Withdrawn;
import java.nio.ByteBuffer;
import java.time.Instant;

/**
 * The keys of stored format 2. Numbers are big-endian, and a <i>short</i> digest is its first 8 bytes: a look-up by one
 * is always confirmed against the leaf.
 *
 * <pre>
 * default     "committed" | "published"    time, signed checkpoint
 *             "unsigned"                   time, size and root of a commit that awaits its signature, or nothing
 *             "upgrading"                  the index from which an upgrade has yet to apply key entries
 * leaves      index                        the leaf
 * hashes      stratum, block               up to 16 hashes of tree level 4 * stratum
 * identities  short identity               the indexes that have it
 * anchors     'r', short pack root, index
 *             's', short signer key, index
 * authors     'a', id                      count of its entries, index of the last
 *             's', id                      the same for its snapshot, and that state
 *             'h', id, ordinal             index and time of that entry of the author
 *             'n', name                    id
 *             'k', fingerprint             id
 *             'm', master key, index       (a pin, a succession or a late recovery takes it there)
 *             'w', id, manifest, index     time and reason of a withdrawal
 *             'e', index                   (a key entry is there)
 * </pre>
 */
final class Layout {
    static final byte[] COMMITTED = "committed".getBytes(UTF_8);
    static final byte[] PUBLISHED = "published".getBytes(UTF_8);
    static final byte[] UNSIGNED = "unsigned".getBytes(UTF_8);
    static final byte[] UPGRADING = "upgrading".getBytes(UTF_8);
    static final byte[] AUTHOR_STATES = {'a'};
    static final byte[] KEY_ENTRIES = {'e'};
    static final byte[] NOTHING = {};

    private Layout() {}

    static byte[] number(long number) {
        return numbered(NOTHING, number);
    }

    static byte[] numbered(byte[] prefix, long number) {
        return ByteBuffer.allocate(prefix.length + Long.BYTES)
                .put(prefix)
                .putLong(number)
                .array();
    }

    /** A key or value that has room for so many numbers. */
    static ByteBuffer numbers(byte[] bytes, int count) {
        if (bytes.length < count * Long.BYTES) {
            throw Store.damaged("a row of the database is cut short, at " + bytes.length + " bytes");
        }
        return ByteBuffer.wrap(bytes);
    }

    /** The number that a key or value ends in. */
    static long lastNumber(byte[] bytes) {
        return numbers(bytes, 1).getLong(bytes.length - Long.BYTES);
    }

    static long shortened(Hash digest) {
        return ByteBuffer.wrap(digest.bytes()).getLong();
    }

    static byte[] hashBlock(int stratum, long block) {
        return numbered(new byte[] {(byte) stratum}, block);
    }

    static byte[] packRoot(Hash root) {
        return numbered(new byte[] {'r'}, shortened(root));
    }

    static byte[] signer(Hash fingerprint) {
        return numbered(new byte[] {'s'}, shortened(fingerprint));
    }

    static byte[] author(AuthorId id) {
        return numbered(AUTHOR_STATES, id.bits());
    }

    static byte[] snapshot(AuthorId id) {
        return numbered(new byte[] {'s'}, id.bits());
    }

    static byte[] masterKey(Hash fingerprint) {
        return concatenate(new byte[] {'m'}, fingerprint.bytes());
    }

    static byte[] withdrawals(AuthorId id, Hash manifest) {
        return concatenate(numbered(new byte[] {'w'}, id.bits()), manifest.bytes());
    }

    static byte[] withdrawn(Withdrawn withdrawn) {
        return concatenate(
                number(withdrawn.since().time().toEpochMilli()),
                withdrawn.reason().wireName().getBytes(UTF_8));
    }

    static Withdrawn withdrawn(byte[] key, byte[] value) {
        Moment since = new Moment(
                lastNumber(key), Instant.ofEpochMilli(numbers(value, 1).getLong()));
        try {
            return new Withdrawn(since, Reason.parse(new String(value, Long.BYTES, value.length - Long.BYTES, UTF_8)));
        } catch (FormatException e) {
            throw Store.damaged("a row of the index of withdrawals cannot be read: " + e.getMessage());
        }
    }

    static byte[] history(AuthorId id, long ordinal) {
        return numbered(numbered(new byte[] {'h'}, id.bits()), ordinal);
    }

    static byte[] name(String name) {
        return ("n" + name).getBytes(UTF_8);
    }

    static byte[] owner(Hash fingerprint) {
        return concatenate(new byte[] {'k'}, fingerprint.bytes());
    }

    static byte[] moment(Moment at) {
        return numbered(number(at.index()), at.time().toEpochMilli());
    }

    static Moment moment(byte[] value) {
        return new Moment(numbers(value, 2).getLong(), Instant.ofEpochMilli(lastNumber(value)));
    }
}
