package dev.ledgerwitness.server.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.BucketException;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import dev.ledgerwitness.server.internal.journal.Authenticator;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.journal.WriteOnce;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;

/**
 * Keeps the tokens and blocks in a cluster's bucket. Its body is a line with a serial number, and then the state. A
 * node that has seen one serial takes no lower one, so putting an old object back revives no token there.
 */
final class AccessObject implements AccessStorage {
    static final Duration POLL = Duration.ofSeconds(1);

    private static final String KEY = "tokens";

    /** How long a node that cannot reach the bucket goes on with the tokens that it has. */
    private static final Duration GRACE = Duration.ofMinutes(1);

    private static final int ATTEMPTS = 20;

    private record Stored(long serial, AccessState state, Bucket.Condition unchanged, long readAt) {}

    private final Journal journal;
    private final Machine machine;
    private final SerialFloor floor;
    private Optional<Stored> known = Optional.empty();
    private Optional<LedgerException> failure = Optional.empty();
    private OptionalLong polledAt = OptionalLong.empty();

    AccessObject(Path data, Journal journal, Machine machine) {
        this.floor = new SerialFloor(data, journal.founding().id());
        this.journal = journal;
        this.machine = machine;
    }

    /** Stores the first state. It does nothing if an earlier attempt has. */
    void create(AccessState first) {
        new WriteOnce(journal.bucket(), machine, GRACE).put(KEY, encode(1, first), Bucket.Headers.PRIVATE);
        fetch();
    }

    @Override
    public synchronized AccessState load() {
        poll();
        if (failure.isPresent()) {
            throw failure.get();
        }
        return known.orElseThrow().state();
    }

    @Override
    public synchronized Object version() {
        poll();
        return failure.isPresent() ? List.of() : known.orElseThrow().serial();
    }

    private void poll() {
        if (polledAt.isEmpty() || machine.hasPassed(POLL, polledAt.getAsLong())) {
            try {
                fetch();
                failure = Optional.empty();
            } catch (LedgerException e) {
                boolean bridged = e instanceof BucketException
                        && known.filter(last -> !machine.hasPassed(GRACE, last.readAt()))
                                .isPresent();
                failure = bridged ? failure : Optional.of(e);
            }
            polledAt = OptionalLong.of(machine.nanos());
        }
    }

    /** The change may run several times, and the last run counts. */
    @Override
    public synchronized AccessState replace(UnaryOperator<AccessState> change) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Stored before = fetch();
            AccessState next = change.apply(before.state());
            byte[] object = encode(before.serial() + 1, next);
            if (journal.bucket()
                            .put(KEY, object, Bucket.Headers.PRIVATE, before.unchanged())
                            .isPresent()
                    || journal.bucket()
                            .get(KEY)
                            .filter(there -> Arrays.equals(there.bytes(), object))
                            .isPresent()) {
                polledAt = OptionalLong.empty();
                floor.raiseTo(before.serial() + 1);
                return next;
            }
        }
        throw new LedgerException(Code.NOT_READY, "others keep changing the cluster's tokens; try again");
    }

    @Override
    public boolean exists() {
        return true;
    }

    private Stored fetch() {
        // Read first, or a change that a command makes in between would pass for a rollback.
        long least = Math.max(floor.read(), known.map(Stored::serial).orElse(0L));
        StoredObject object = journal.bucket()
                .get(KEY)
                .orElseThrow(
                        () -> unusable(
                                "is missing; if `ledger-server cluster init` was cut short, run it again where it began. Otherwise"));
        byte[] body = journal.authenticator()
                .unwrap(Authenticator.Purpose.TOKENS, object.bytes())
                .orElseThrow(() -> unusable("was not written with the cluster's secret;"));
        String[] parts = new String(body, UTF_8).split("\n", 2);
        long serial = Encodings.natural(parts[0]);
        if (serial < least) {
            throw unusable("is older than it was before, and may admit withdrawn tokens. To accept that, delete "
                    + InputFiles.show(floor.file()) + " and restart; otherwise");
        }
        floor.raiseTo(serial);
        known = Optional.of(
                new Stored(serial, AccessState.parse(parts[1].getBytes(UTF_8)), object.version(), machine.nanos()));
        return known.get();
    }

    private byte[] encode(long serial, AccessState state) {
        return journal.authenticator()
                .wrap(Authenticator.Purpose.TOKENS, (serial + "\n" + new String(state.bytes(), UTF_8)).getBytes(UTF_8));
    }

    private LedgerException unusable(String fault) {
        return new LedgerException(
                Code.STORE_DAMAGED, journal.bucket().name() + "/" + KEY + " " + fault + " put its newest version back");
    }
}
