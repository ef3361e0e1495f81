package dev.ledgerwitness.server.internal.journal;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.BucketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * The numbered records that hold a cluster's log. Each number is written once, by whoever comes first, and that alone
 * keeps two writers from making two histories. Thread-safe.
 */
public final class Journal {
    /** A record, and a reading of the monotonic clock at which the journal had no later one. */
    public record End(JournalRecord last, long asOf) {}

    /** About how much is read ahead. */
    private static final int WINDOW_BYTES = 8 << 20;

    private final AtomicLong newestTokens = new AtomicLong();
    private final Bucket bucket;
    private final Machine machine;
    private final JournalRecord genesis;
    private final Authenticator authenticator;

    /** The journal that begins with this record, or will once it is appended. */
    public Journal(Bucket bucket, ClusterSecret secret, JournalRecord genesis, Machine machine) {
        this.bucket = bucket;
        this.machine = machine;
        this.genesis = genesis;
        this.authenticator = new Authenticator(secret, genesis.digest());
    }

    /** Empty if the bucket has no genesis. Fails if it has one that the secret does not vouch for. */
    public static Optional<Journal> find(Bucket bucket, Supplier<ClusterSecret> secret, Machine machine) {
        return bucket.get(key(0)).map(object -> {
            JournalRecord first = uncheckedGenesis(bucket, object.bytes());
            Journal journal = new Journal(bucket, secret.get(), first, machine);
            if (journal.authenticator
                    .unwrap(Authenticator.Purpose.RECORD, object.bytes())
                    .isEmpty()) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        "the secret is not that of the log "
                                + Text.quote(journal.founding().origin()) + " in " + bucket.name()
                                + ". If that is the log you mean, copy cluster.secret_file from one of its nodes;"
                                + " if not, give another prefix in cluster.bucket");
            }
            return journal;
        });
    }

    /** The random value in the bucket's genesis, under whichever secret that was written. */
    public static Optional<String> uncheckedId(Bucket bucket) {
        return bucket.get(key(0))
                .map(object -> ((Event.Genesis)
                                uncheckedGenesis(bucket, object.bytes()).event())
                        .id());
    }

    private static JournalRecord uncheckedGenesis(Bucket bucket, byte[] object) {
        try {
            return Authenticator.uncheckedBody(object)
                    .map(JournalRecord::parse)
                    .filter(record -> record.number() == 0 && record.event() instanceof Event.Genesis)
                    .orElseThrow(() -> new FormatException("it does not begin as one"));
        } catch (FormatException e) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    bucket.name() + "/" + key(0) + " is not the genesis of a log: " + e.getMessage()
                            + "; check cluster.bucket",
                    e);
        }
    }

    public static String key(long number) {
        String digits = Long.toString(number);
        return "journal/" + "0".repeat(20 - digits.length()) + digits;
    }

    public Bucket bucket() {
        return bucket;
    }

    public Authenticator authenticator() {
        return authenticator;
    }

    public JournalRecord genesis() {
        return genesis;
    }

    public Event.Genesis founding() {
        return (Event.Genesis) genesis.event();
    }

    /** The highest serial of the tokens that this process has met, in a record or in the tokens themselves. */
    public long newestTokens() {
        return newestTokens.get();
    }

    /** Notes a serial that the bucket's tokens have had, for the next record that this process writes. */
    public void sawTokens(long serial) {
        newestTokens.accumulateAndGet(serial, Math::max);
    }

    /**
     * The commit point of a cluster. Returns true once this record's own bytes are known to be at its number, and false
     * once another's are.
     *
     * @throws BucketException if neither is known within {@code patience}. The record may then land at any time
     */
    public boolean append(JournalRecord record, Duration patience) {

        byte[] bytes = authenticator.wrap(Authenticator.Purpose.RECORD, record.body(), record.digest());
        return new WriteOnce(bucket, machine, patience).put(key(record.number()), bytes, Bucket.Headers.PRIVATE);
    }

    /** Empty if that number has not been written yet. */
    public Optional<JournalRecord> read(long number) {
        return bucket.get(key(number)).map(object -> {
            try {
                JournalRecord record = authenticator
                        .unwrap(Authenticator.Purpose.RECORD, object.bytes())
                        .map(JournalRecord::parse)
                        .orElseThrow(() -> broken(number, "was not written by a node of this cluster"));
                if (record.number() != number) {
                    throw broken(number, "is a copy of record " + record.number());
                }
                sawTokens(record.tokens());
                return record;
            } catch (FormatException e) {
                throw broken(number, "cannot be read: " + e.getMessage());
            }
        });
    }

    /** A record that is known to have been written. */
    public JournalRecord require(long number) {
        return number == 0
                ? genesis
                : read(number).orElseThrow(() -> rolledBack("record " + number + " was written, and is gone"));
    }

    /** Fails unless the bucket still has a record that it once had. */
    public void requireKept(JournalRecord record) {
        if (read(record.number())
                .filter(there -> there.digest().equals(record.digest()))
                .isEmpty()) {
            throw rolledBack("record " + record.number() + " is no longer the one that this node saw");
        }
    }

    /** The claim, or the genesis, that opens a record's term. */
    public Event.Opening openingOf(JournalRecord record) {
        if ((record.term() == record.number() ? record : require(record.term())).event()
                instanceof Event.Opening opening) {
            return opening;
        }
        throw broken(record.term(), "is not a claim");
    }

    /**
     * Reads on from a record to the journal's end, and checks the chain. The longer the way, the more is read at once.
     *
     * @param reader takes each run of records, and returns the one to go on from: its last, or one further on
     */
    public End readOn(JournalRecord from, Function<List<JournalRecord>, JournalRecord> reader) {
        JournalRecord position = from;
        for (int count = 1; ; ) {
            long askedAt = machine.nanos();
            List<JournalRecord> run = readAfter(position, count);
            if (!run.isEmpty()) {
                position = reader.apply(run);
            }
            if (run.size() < count) {
                return new End(position, askedAt);
            }
            int largest =
                    run.stream().mapToInt(record -> record.body().length).max().orElseThrow();
            count = Math.max(1, Math.min(Math.min(2 * count, Pipeline.WIDTH), WINDOW_BYTES / largest));
        }
    }

    private List<JournalRecord> readAfter(JournalRecord position, int count) {
        List<Optional<JournalRecord>> found = new ArrayList<>();
        Pipeline<Optional<JournalRecord>> reads = new Pipeline<>(machine.requests(), found::add);
        LongStream.rangeClosed(1, count).forEach(ahead -> reads.add(() -> read(position.number() + ahead)));
        reads.finish();
        // A record beyond a gap was written while the gap was being read.
        List<JournalRecord> run = found.stream()
                .takeWhile(Optional::isPresent)
                .flatMap(Optional::stream)
                .toList();
        JournalRecord before = position;
        for (JournalRecord record : run) {
            if (!record.follows(before)) {
                throw broken(record.number(), "does not follow from the record before it");
            }
            before = record;
        }
        return run;
    }

    /** A record that was the last at some moment of this call. It is sought in doubling steps from one that exists. */
    public JournalRecord end(long written) {
        JournalRecord last = require(written);
        for (long step = 1; ; step *= 2) {
            Optional<JournalRecord> further = read(last.number() + step);
            if (further.isEmpty()) {
                return bisect(last, last.number() + step, record -> true);
            }
            last = further.get();
        }
    }

    /**
     * The last record up to {@code limit} whose tree has at most {@code size} entries, or else the genesis. It is sought
     * backwards in doubling steps, so the renewals before it cost nothing.
     */
    public JournalRecord lastWithin(long size, long limit) {
        Predicate<JournalRecord> within = record -> record.tree().size() <= size;
        long beyond = limit + 1;
        for (long step = 1; ; step *= 2) {
            JournalRecord record = require(Math.max(0, beyond - step));
            if (within.test(record) || record.number() == 0) {
                return bisect(record, beyond, within);
            }
            beyond = record.number();
        }
    }

    /** The last record that passes a test, given one that does and a number from which on none does. */
    private JournalRecord bisect(JournalRecord passing, long failing, Predicate<JournalRecord> test) {
        JournalRecord low = passing;
        for (long high = failing; high - low.number() > 1; ) {
            long middle = (low.number() + high) >>> 1;
            Optional<JournalRecord> record = read(middle).filter(test);
            if (record.isPresent()) {
                low = record.get();
            } else {
                high = middle;
            }
        }
        return low;
    }

    public LedgerException broken(long number, String fault) {
        return new LedgerException(
                Code.STORE_DAMAGED,
                bucket.name() + "/" + key(number) + " " + fault
                        + ". Stop the nodes, find out who else writes to the bucket, and put the right version back");
    }

    public LedgerException rolledBack(String evidence) {
        return new LedgerException(
                Code.STORE_DAMAGED,
                bucket.name() + " was rolled back, and signing could fork the log: " + evidence
                        + ". Stop every node, and put the newest journal back");
    }
}
