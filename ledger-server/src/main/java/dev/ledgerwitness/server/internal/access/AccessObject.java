package dev.ledgerwitness.server.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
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
 * Keeps the tokens and blocks in a cluster's bucket. Its body is a line with a serial number, and then the state. An
 * old object has a good HMAC too, so no serial is taken that is lower than one in the journal, or one seen before.
 */
final class AccessObject implements AccessStorage {
    static final Duration POLL = Duration.ofSeconds(1);

    private static final String KEY = "tokens";

    /** How long a node that cannot reach the bucket goes on with the tokens that it has. */
    private static final Duration GRACE = Duration.ofMinutes(1);

    private static final int ATTEMPTS = 20;

    /** The object's body. */
    record Contents(long serial, AccessState state) {
        static Contents parse(byte[] body) {
            String[] parts = Text.utf8(body).split("\n", 2);
            if (parts.length < 2) {
                throw new FormatException("expected a line with a serial number, and then the tokens");
            }
            return new Contents(Encodings.natural(parts[0]), AccessState.parse(parts[1].getBytes(UTF_8)));
        }

        byte[] bytes() {
            return (serial + "\n" + new String(state.bytes(), UTF_8)).getBytes(UTF_8);
        }
    }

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
                saw(before.serial() + 1);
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
        long newest = journal.newestTokens();
        long noted = floor.read();
        StoredObject object = journal.bucket()
                .get(KEY)
                .orElseThrow(
                        () -> unusable(
                                "is missing; if `ledger-server cluster init` was cut short, run it again where it began. Otherwise"));
        byte[] body = journal.authenticator()
                .unwrap(Authenticator.Purpose.TOKENS, object.bytes())
                .orElseThrow(() -> unusable("was not written with the cluster's secret;"));
        Contents found = Contents.parse(body);
        String older = "is older than it was before, and may admit withdrawn tokens";
        if (found.serial() < newest) {
            throw unusable(older + ": it has serial " + found.serial() + ", and the cluster has seen " + newest + ";");
        }
        if (found.serial() < noted) {
            throw unusable(
                    older + ". To accept that, delete " + InputFiles.show(floor.file()) + " and restart; otherwise");
        }
        saw(found.serial());
        known = Optional.of(new Stored(found.serial(), found.state(), object.version(), machine.nanos()));
        return known.get();
    }

    private void saw(long serial) {
        journal.sawTokens(serial);
        floor.raiseTo(serial);
    }

    private byte[] encode(long serial, AccessState state) {
        return journal.authenticator().wrap(Authenticator.Purpose.TOKENS, new Contents(serial, state).bytes());
    }

    private LedgerException unusable(String fault) {
        return new LedgerException(
                Code.STORE_DAMAGED, journal.bucket().name() + "/" + KEY + " " + fault + " put its newest version back");
    }
}
