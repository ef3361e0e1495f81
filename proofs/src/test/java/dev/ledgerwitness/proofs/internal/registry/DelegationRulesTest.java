package dev.ledgerwitness.proofs.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.Fixtures;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class DelegationRulesTest {
    private static final Identity RELEASE =
            Identity.of(History.AUTHOR, "https://login.test", "https://git.test/app@*", Map.of());

    private final History history = new History();

    private Epoch delegate(String kid) {
        int next = history.author().epochs().size();
        history.append(new Statement.Delegation(
                Fixtures.ORIGIN, History.AUTHOR, history.nextSequence(), next, kid, RELEASE, Optional.empty()));
        return history.author().epoch(next);
    }

    private void rotateAt(int from, String key, long version) {
        history.append(new Statement.Rotation(
                Fixtures.ORIGIN,
                History.AUTHOR,
                history.nextSequence(),
                from,
                history.author().epochs().size(),
                History.claim(History.AUTHOR, key, key),
                Optional.of(new Version(version)),
                Optional.empty()));
    }

    @Test
    void itStartsWhereTheNewestKeyDoesAndNoRotationEndsItsWindow() {
        rotateAt(0, "k1", 5);
        assertThat(delegate("release").window()).isEqualTo(Window.startingAt(new Version(5)));
        rotateAt(1, "k2", 9);

        Author author = history.author();
        assertThat(author.epochs())
                .map(epoch -> epoch.window().toString())
                .containsExactly("[0, 5)", "[5, 9)", "[5, ∞)", "[9, ∞)");
        assertThat(AuthorCodec.decode(AuthorCodec.encode(author))).isEqualTo(author);
    }

    @Test
    void aSuccessionDisownsAThiefsDelegation() {
        history.append(new Statement.Recovery(Fixtures.ORIGIN, History.AUTHOR, 1, History.recoveryKeys(1, "ann")));
        rotateAt(0, "owners", 5);
        Instant theft = history.next().time();
        rotateAt(1, "thiefs", 900);
        delegate("thief");
        history.append(history.succession("new-master", Optional.of(theft), "ann"));

        assertThat(history.author().epochs()).map(Epoch::disowned).containsExactly(false, false, true, true);
        assertThat(history.author().epochs().newestOwnedKey().map(Epoch::kid)).contains("owners");
    }

    @Test
    void aCertificateMayBeAMinuteOlderThanItsEpochAndNoMore() {
        Epoch epoch = delegate("release");
        Standing good = KeyJudge.judge(history.author(), epoch, history.next(), Optional.empty());
        Instant earliest = epoch.added().time().minusSeconds(60);

        KeyJudge.requireCertifiedInTime(good, earliest);
        assertThatThrownBy(() -> KeyJudge.requireCertifiedInTime(good, earliest.minusMillis(1)))
                .isInstanceOfSatisfying(
                        VerificationException.class, e -> assertThat(e.code()).isEqualTo(Code.KEY_REVOKED));
    }

    @Test
    void theWorkedLogsKeysStandAsExpected() throws IOException {
        Path vectors = Path.of(System.getProperty("project.root"), "proofs/src/test/resources/delegation");
        JsonObject expected =
                Json.parse(Files.readAllBytes(vectors.resolve("expected.json"))).asObject();
        MemoryRegistry registry = new MemoryRegistry();
        for (String line : Files.readAllLines(vectors.resolve("leaves.jsonl"))) {
            Leaf leaf = Leaf.parse(line.getBytes(UTF_8));
            if (leaf.entry() instanceof KeyEntry entry) {
                registry.put(KeyRules.apply(registry, expected.string("origin"), entry, Moment.of(leaf)));
            }
        }
        Moment now = Moment.present(expected.string("now", Timestamps::parse));
        assertThat(expected.object("keys_at_present").members()).hasSize(6).allSatisfy((name, standing) -> {
            Hash key = expected.object("fingerprints").string(name, Hash::fromHex);
            String found;
            try {
                found = KeyJudge.judge(registry, key, now, Optional.empty(), Optional.empty(), Optional.empty())
                                instanceof Standing.Good
                        ? "good"
                        : "unregistered_key";
            } catch (VerificationException e) {
                found = e.code().wireName();
            }
            assertThat(found).as(name).isEqualTo(standing.asString());
        });
    }
}
