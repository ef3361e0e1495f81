package dev.ledgerwitness.proofs.internal.registry;

import static dev.ledgerwitness.proofs.Fixtures.ORIGIN;
import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.assertRefused;
import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.changed;
import static dev.ledgerwitness.proofs.Fixtures.key;
import static dev.ledgerwitness.proofs.internal.registry.History.AUTHOR;
import static dev.ledgerwitness.proofs.internal.registry.History.START;
import static dev.ledgerwitness.proofs.internal.registry.History.claim;
import static dev.ledgerwitness.proofs.internal.registry.History.fingerprint;
import static dev.ledgerwitness.proofs.internal.registry.History.moment;
import static dev.ledgerwitness.proofs.internal.registry.History.pin;
import static dev.ledgerwitness.proofs.internal.registry.History.revocation;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** What the frozen log of format 1 does not already show. */
class KeyRulesTest {
    private static final AuthorId OTHER = new AuthorId(2);

    private final History log = new History();

    @Test
    void aRevocationCannotBeReplayedOnceItsKeyIsBackUnderANewKid() {
        Statement revocation = revocation(0, "k0", Reason.RETIRED, Optional.empty());
        log.append(revocation);
        log.append(log.rotation(claim(AUTHOR, "k0", "again")));
        assertRefused(Code.BAD_TRANSITION, "already revoked", () -> log.append(revocation));
        assertThat(log.judge("k0", log.next())).isInstanceOf(Standing.Good.class);

        log.append(revocation(0, "k0", Reason.COMPROMISED, Optional.empty()));
        assertThat(log.author().epochs()).map(Epoch::status).containsOnly(Epoch.Status.REVOKED);
    }

    @Test
    void aKeyThatCameBackStaysRevokedForTheTimeBetween() {
        log.append(revocation(0, "k0", Reason.RETIRED, Optional.empty()));
        log.append(log.rotation(claim(AUTHOR, "k1", "k1")));
        log.append(log.rotation(claim(AUTHOR, "k0", "again")));
        assertRefused(Code.KEY_REVOKED, "epoch 0", () -> log.judge("k0", moment(2)));
    }

    @Test
    void aLaterRevocationMustGoFurther() {
        log.append(revocation(0, "k0", Reason.RETIRED, Optional.of(START)));
        assertRefused(
                Code.BAD_TRANSITION,
                "no earlier cut-off",
                () -> log.append(revocation(0, "k0", Reason.SUPERSEDED, Optional.of(START.plusMillis(1)))));
        log.append(revocation(0, "k0", Reason.COMPROMISED, Optional.empty()));
        assertThat(log.author().epoch(0).revocation())
                .contains(new Epoch.Revocation(moment(1), Reason.COMPROMISED, Optional.of(START)));
        assertThat(log.judge("k0", new Moment(0, START.minusMillis(1)))).isInstanceOf(Standing.Good.class);
        assertRefused(Code.KEY_REVOKED, "from " + START + " on", () -> log.judge("k0", moment(0)));
    }

    @Test
    void aClosedAuthorTakesOnlyWhatGoesFurther() {
        Statement closure = new Statement.Closure(ORIGIN, AUTHOR, Reason.RETIRED, Optional.empty());
        log.append(closure);
        assertRefused(Code.BAD_TRANSITION, "already closed", () -> log.append(closure));
        assertRefused(Code.AUTHOR_CLOSED, "closed for good", () -> log.append(log.rotation(claim(AUTHOR, "k1", "k1"))));
        log.append(revocation(0, "k0", Reason.RETIRED, Optional.of(START)));
        assertThat(log.author().closed()).contains(moment(1));
    }

    @Test
    void nobodyClaimsAKeyWithAnotherAuthorsConsent() {
        assertRefused(Code.BAD_SIGNATURE, "possession", () -> log.append(pin(OTHER, claim(AUTHOR, "k1", "k1"))));
        assertRefused(Code.BAD_SIGNATURE, "possession", () -> log.append(log.rotation(claim(OTHER, "k1", "k1"))));
        log.append(pin(OTHER, claim(OTHER, "k1", "k1")));
        assertRefused(Code.KEY_IN_USE, "author 2", () -> log.append(log.rotation(claim(AUTHOR, "k1", "k1"))));
    }

    @Test
    void aReactivationDoesNotMendThePast() {
        log.append(new Statement.Deprecation(ORIGIN, AUTHOR, 1, 0, Duration.ofSeconds(1)));
        log.append(log.rotation(claim(AUTHOR, "k1", "k1")));
        log.append(new Statement.Reactivation(ORIGIN, AUTHOR, 3, 0));
        Instant end = START.plusSeconds(2);
        assertThat(((Standing.Good) log.judge("k0", new Moment(2, end.minusMillis(1)))).graceEnd())
                .contains(end);
        assertRefused(Code.GRACE_EXPIRED, end.toString(), () -> log.judge("k0", new Moment(2, end)));
        assertThat(((Standing.Good) log.judge("k0", log.next())).graceEnd()).isEmpty();
    }

    @Test
    void aClockFinerThanALeafsGivesTheStateThatAReplicaReaches() {
        Statement deprecation = new Statement.Deprecation(ORIGIN, AUTHOR, 1, 0, Duration.ZERO);
        assertThat(KeyRules.applyWithoutSignatures(log.registry, deprecation, new Moment(1, START.plusNanos(999))))
                .isEqualTo(KeyRules.applyWithoutSignatures(log.registry, deprecation, new Moment(1, START)));
    }

    @Test
    void aLaterTypeNeedsTheMasterSignature() {
        assertRefused(Code.BAD_SIGNATURE, "master key", () -> log.append(handover("k1", "thief")));
    }

    @Test
    void aLaterTypeLeavesItsAuthorUndecidedButForKnownRejections() {
        log.append(log.rotation(claim(AUTHOR, "k1", "k1")));
        log.append(revocation(0, "k0", Reason.RETIRED, Optional.empty()));
        log.append(pin(OTHER, claim(OTHER, "theirs", "theirs")));
        log.append(handover("k2", "master"));
        log.append(SignedStatement.sign(log.rotation(claim(AUTHOR, "k3", "k3")), key("next master")));
        log.append(handover("theirs", "next master"));

        for (String key : List.of("k1", "k2", "k3")) {
            assertRefused(Code.UPGRADE_NEEDED, "\"handover\" at index 4", () -> log.judge(key, log.next()));
        }
        assertRefused(Code.KEY_REVOKED, "retired", () -> log.judge("k0", log.next()));
        assertThat(((Standing.Good) log.judge("theirs", log.next())).author().id())
                .isEqualTo(OTHER);
        assertThat(AuthorCodec.decode(AuthorCodec.encode(log.author()))).isEqualTo(log.author());
    }

    private static KeyEntry handover(String newKey, String signer) {
        JsonObject statement = new JsonObject()
                .put("type", "handover")
                .put("author", "1")
                .put(
                        "key",
                        new JsonObject()
                                .put("public_key", key(newKey).publicKey().base64()));
        Signature signature =
                key(signer).sign(concatenate(bytes("ledger-witness/statement/v1\n"), statement.canonical()));
        JsonObject leaf = new JsonObject()
                .put("body", new JsonObject().put("statement", statement).put("master_signature", signature.base64()))
                .put("index", 0)
                .put("logged_at", Timestamps.format(START))
                .put("type", "handover")
                .put("v", 1);
        return (KeyEntry) Leaf.parse(leaf.canonical()).entry();
    }

    @Test
    void changesOverARegistryLeaveItAlone() {
        MemoryRegistry pending = new MemoryRegistry(log.registry);
        pending.put(KeyRules.applyWithoutSignatures(
                pending, revocation(0, "k0", Reason.RETIRED, Optional.empty()), log.next()));
        assertThat(pending.ownerOf(fingerprint("k0")).orElseThrow().epoch(0).status())
                .isEqualTo(Epoch.Status.REVOKED);
        assertThat(log.author().epoch(0).status()).isEqualTo(Epoch.Status.ACTIVE);
    }

    @Test
    void aDamagedStoredAuthorIsRefused() {
        JsonObject stored = Json.parse(AuthorCodec.encode(log.author())).asObject();
        assertMalformed(
                "numbered from 0",
                () -> AuthorCodec.decode(bytes(changed(stored.compact(), "\"number\":0", "\"number\":1"))));
        assertMalformed(
                "one or more",
                () -> AuthorCodec.decode(stored.put("epochs", Json.parse("[]")).canonical()));
    }

    @Test
    void aStoredAuthorMayHoldMoreValuesThanARequest() {
        Moment at = new Moment(1, Instant.EPOCH);
        Epoch busy = new Epoch(
                0,
                "k0",
                key("k0").publicKey(),
                at,
                Optional.empty(),
                Window.startingAt(Version.ZERO),
                Collections.nCopies(63_000, new Epoch.Deprecation(at, at.time(), Optional.of(at))),
                Optional.empty());
        Author author = Author.of(AUTHOR, Optional.empty(), key("master").publicKey(), List.of(busy));
        assertThat(AuthorCodec.decode(AuthorCodec.encode(author)).epoch(0).deprecations())
                .hasSize(63_000);
    }
}
