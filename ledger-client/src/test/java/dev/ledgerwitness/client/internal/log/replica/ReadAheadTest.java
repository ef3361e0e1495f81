package dev.ledgerwitness.client.internal.log.replica;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.source.RawLeaf;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.RecoverySignature;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.registry.Authenticated;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Syncs that are long enough to have their signatures checked ahead, on other threads. */
class ReadAheadTest extends PackScene {
    private static final SigningKey HEIR = TestAuthor.key("heir");

    private int authors = 100;

    private void pins(int count) {
        for (int i = 0; i < count; i++, authors++) {
            log.append(log.author(authors, "a" + authors).pin("key" + authors));
        }
    }

    private void succeed() {
        log.append(acme.sign(new Statement.Recovery(
                log.origin(), acme.id(), 1, new RecoveryKeys(List.of(TestAuthor.fingerprint("ann")), 1))));
        Statement.Succession succession = new Statement.Succession(
                log.origin(), acme.id(), 1, HEIR.publicKey(), Reason.SUPERSEDED, Optional.empty(), Optional.empty());
        log.append(
                SignedStatement.sign(succession, HEIR).with(RecoverySignature.sign(succession, TestAuthor.key("ann"))));
    }

    private int sync() {
        try (LogClient client = new LogClient(
                log.policy(), dir.resolve("r"), Optional.empty(), Optional.empty(), Http.DEFAULT, clock)) {
            return client.sync();
        }
    }

    @Test
    void aNewMasterKeyIsFollowed() {
        pins(70);
        succeed();
        pins(70);
        log.append(SignedStatement.sign(acme.revoke("k1").statement(), HEIR));
        pins(70);
        assertThat(sync()).isEqualTo(log.size());
    }

    @Test
    void aReplacedMasterKeyIsRefused() {
        pins(70);
        succeed();
        long forged = log.append(acme.revoke("k1")).index();
        pins(70);
        assertThatThrownBy(this::sync).hasMessageContaining("entry " + forged + " breaks the key rules");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 62, 63, 130})
    void theFirstForgedPinIsNamed(int before) {
        pins(before);
        for (String name : List.of("first", "second")) {
            log.append(
                    SignedStatement.sign(log.author(++authors, name).pin(name).statement(), HEIR));
            authors++;
            pins(70);
        }
        assertThatThrownBy(this::sync).hasMessageContaining("entry " + (before + 1) + " breaks the key rules");
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 200})
    void whatCameBeforeAnOutageIsJudgedFirst(int count) {
        LedgerException outage = new LedgerException(Code.LOG_UNREACHABLE, "gone");
        List<Long> seen = new ArrayList<>();
        assertThatThrownBy(() -> ReadAhead.pipe(
                        entries -> {
                            LongStream.range(0, count).forEach(i -> entries.accept(new RawLeaf(i, new byte[0])));
                            throw outage;
                        },
                        next -> seen.add(next.raw().index())))
                .isSameAs(outage);
        assertThat(seen).isEqualTo(LongStream.range(0, count).boxed().toList());
    }

    @Test
    void aRefusalStopsAnEndlessRunOfEmptyEntries() {
        AtomicInteger given = new AtomicInteger();
        AtomicInteger judged = new AtomicInteger();
        assertThatThrownBy(() -> ReadAhead.pipe(
                        entries -> {
                            while (given.get() < 100_000) {
                                entries.accept(new RawLeaf(given.getAndIncrement(), new byte[0]));
                            }
                        },
                        next -> {
                            judged.incrementAndGet();
                            throw new LedgerException(Code.LOG_MISBEHAVED, "empty");
                        }))
                .hasMessage("empty");
        assertThat(judged).hasValue(1);
        assertThat(given).hasValueLessThan(5000);
    }

    @Test
    void aCheckCountsOnlyForItsOwnEntryAndKey() {
        Moment now = Moment.of(Leaf.parse(log.leaf(0)));
        Registry registry = Registry.of(
                Optional.of(KeyRules.apply(Registry.of(Optional.empty()), log.origin(), acme.pin("k1"), now)));
        SignedStatement forged = SignedStatement.sign(acme.revoke("k1").statement(), HEIR);

        for (Authenticated ahead : List.of(
                Authenticated.check(forged, HEIR.publicKey()),
                Authenticated.check(acme.revoke("k1"), acme.master().publicKey()))) {
            assertThatThrownBy(() -> KeyRules.apply(registry, log.origin(), forged, now, Optional.of(ahead)))
                    .hasMessageContaining("not signed by the master key");
        }
    }
}
