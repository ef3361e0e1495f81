package dev.ledgerwitness.proofs.internal.registry;

import static dev.ledgerwitness.proofs.Fixtures.ORIGIN;
import static dev.ledgerwitness.proofs.Fixtures.hash;
import static dev.ledgerwitness.proofs.Fixtures.key;
import static dev.ledgerwitness.proofs.internal.registry.History.AUTHOR;
import static dev.ledgerwitness.proofs.internal.registry.History.START;
import static dev.ledgerwitness.proofs.internal.registry.History.claim;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.statistics.Statistics;
import net.jqwik.api.statistics.StatisticsReport;

/** Whatever an author signs, or a thief with its master key, some things only ever tighten. */
class KeyRulesPropertiesTest {
    private static final List<KeyClaim> CLAIMS = IntStream.range(0, 40)
            .mapToObj(i -> claim(AUTHOR, "k" + i % 4, "kid" + i))
            .toList();
    private static final List<Version> VERSIONS = LongStream.of(0, 1, 5, 9, Long.MAX_VALUE, Long.MIN_VALUE, -1)
            .mapToObj(Version::new)
            .toList();

    @Property(seed = "1", tries = 200)
    @StatisticsReport(StatisticsReport.StatisticsReportMode.OFF)
    void noRunOfStatementsLoosensAnything(@ForAll @Size(min = 10, max = 40) List<Long> choices) {
        History log = new History();
        NaiveEpochs naive = new NaiveEpochs(log.author().epoch(0));
        for (long choice : choices) {
            Author before = log.author();
            Statement statement = anyStatement(before, new SplittableRandom(choice));
            Moment at = log.next();
            try {
                log.save(KeyRules.applyWithoutSignatures(log.registry, statement, log.next()));
            } catch (VerificationException refused) {
                continue;
            }
            Statistics.collect(statement.type());
            Author after = log.author();
            assertThat(after.epochs()).containsExactlyElementsOf(naive.apply(statement, at));
            before.epochs().forEach(epoch -> checkTightens(epoch, after.epoch(epoch.number())));
            if (before.closed().isPresent()) {
                assertThat(after.closed()).isEqualTo(before.closed());
                assertThat(after.epochs()).map(Epoch::status).containsOnly(Epoch.Status.REVOKED);
            }
            assertThat(AuthorCodec.decode(AuthorCodec.encode(after))).isEqualTo(after);
            assertThatThrownBy(() -> KeyRules.applyWithoutSignatures(log.registry, statement, log.next()))
                    .as("a replay")
                    .isInstanceOf(VerificationException.class);
        }
        Statistics.coverage(seen -> List.of("rotation", "deprecation", "reactivation", "revocation", "closure")
                .forEach(type -> seen.check(type).count(count -> count >= 20)));
    }

    @Property(seed = "2", tries = 200)
    @StatisticsReport(StatisticsReport.StatisticsReportMode.OFF)
    void noRunByTheMasterKeyAloneRemovesRecoveryKeysOrStopsASuccession(
            @ForAll @Size(min = 10, max = 40) List<Long> choices) {
        History log = new History();
        log.append(new Statement.Recovery(ORIGIN, AUTHOR, 1, History.recoveryKeys(2, "r1", "r2", "r3")));
        Optional<Recovery> named = log.author().recovery();
        SignedStatement signedBeforehand =
                log.succession("heir", Optional.of(log.next().time()), "r1", "r3");

        for (long choice : choices) {
            SignedStatement attempt = byMasterKeyAlone(log, new SplittableRandom(choice));
            try {
                log.append(attempt);
                Statistics.collect(attempt.type());
            } catch (VerificationException refused) {
                Statistics.collect("refused " + attempt.type());
            }
            assertThat(log.author().recovery()).isEqualTo(named);
            assertThat(log.author().masterKey()).isEqualTo(key("master").publicKey());
        }
        log.append(signedBeforehand);

        Author recovered = log.author();
        assertThat(recovered.masterKey()).isEqualTo(key("heir").publicKey());
        assertThat(recovered.epochs()).allMatch(epoch -> epoch.disowned() == (epoch.number() > 0));
        KeyClaim fresh = KeyClaim.sign(key("fresh"), "fresh", Optional.empty(), AUTHOR, recovered.masterKey());
        log.append(SignedStatement.sign(log.rotation(fresh), key("heir")));
        assertThat(log.author().newestEpoch().window()).isEqualTo(Window.startingAt(Version.ZERO));
        Statistics.coverage(seen -> List.of(
                        "rotation",
                        "revocation",
                        "withdrawal",
                        "refused closure",
                        "refused recovery",
                        "refused succession")
                .forEach(type -> seen.check(type).count(count -> count >= 20)));
    }

    /** The thief may sign with the master key and with keys of its own, and may name any of the owner's. */
    private static SignedStatement byMasterKeyAlone(History log, SplittableRandom random) {
        String own = oneOf(List.of("master", "thief"), random);
        RecoveryKeys named = History.recoveryKeys(1, oneOf(List.of("thief-r", "heir", "r1"), random));
        Statement statement = switch (random.nextInt(10)) {
            case 0 -> new Statement.Recovery(ORIGIN, AUTHOR, log.nextSequence(), named);
            case 1 -> new Statement.Withdrawal(ORIGIN, AUTHOR, List.of(hash("m" + random.nextInt(5))), Reason.RETIRED);
            case 2 ->
                new Statement.Succession(
                        ORIGIN,
                        AUTHOR,
                        1,
                        key(own).publicKey(),
                        Reason.COMPROMISED,
                        Optional.empty(),
                        perhaps(oneOf(List.of(named, RecoveryKeys.NONE), random), random));
            default -> anyStatement(log.author(), random);
        };
        return statement instanceof Statement.Succession succession
                ? History.approved(succession, own, "master", "thief-r")
                : SignedStatement.sign(statement, key("master"));
    }

    @Property(seed = "3", tries = 200)
    void successionsAmongOtherStatementsLoosenNothingEither(@ForAll @Size(min = 10, max = 40) List<Long> choices) {
        History log = new History();
        NaiveEpochs naive = new NaiveEpochs(log.author().epoch(0));
        log.append(new Statement.Recovery(ORIGIN, AUTHOR, 1, History.recoveryKeys(1, "r1")));
        for (long choice : choices) {
            Author before = log.author();
            SplittableRandom random = new SplittableRandom(choice);
            Moment at = log.next();
            Statement statement = random.nextInt(5) > 0
                    ? anyStatement(before, random)
                    : new Statement.Succession(
                            ORIGIN,
                            AUTHOR,
                            before.generation() + 1,
                            key("heir" + before.generation()).publicKey(),
                            oneOf(List.of(Reason.values()), random),
                            perhaps(at.time().minusSeconds(random.nextInt(6)), random),
                            Optional.empty());
            Author after;
            try {
                after = KeyRules.applyWithoutSignatures(log.registry, statement, at);
            } catch (VerificationException refused) {
                assertThat(statement).isNotInstanceOf(Statement.Succession.class);
                continue;
            }
            log.save(after);

            assertThat(after.epochs()).containsExactlyElementsOf(naive.apply(statement, at));
            before.epochs().forEach(epoch -> checkTightens(epoch, after.epoch(epoch.number())));
            Registry reloaded = Registry.of(Optional.of(AuthorCodec.decode(AuthorCodec.encode(before))));
            assertThat(KeyRules.applyWithoutSignatures(reloaded, statement, at)).isEqualTo(after);
        }
    }

    private static void checkTightens(Epoch before, Epoch after) {
        assertThat(after.key()).isEqualTo(before.key());
        assertThat(before.disowned() && !after.disowned()).as("owned again").isFalse();
        for (Version version : VERSIONS) {
            assertThat(after.window().contains(version) && !before.window().contains(version))
                    .as("a wider window")
                    .isFalse();
        }
        before.revocation().ifPresent(first -> {
            Epoch.Revocation now = after.revocation().orElseThrow();
            assertThat(now.since()).isEqualTo(first.since());
            assertThat(now.reason()).isIn(first.reason(), Reason.COMPROMISED);
            assertThat(now.after().orElse(Instant.MAX))
                    .isBeforeOrEqualTo(first.after().orElse(Instant.MAX));
        });
    }

    private static Statement anyStatement(Author author, SplittableRandom random) {
        int sequence = author.sequence() + 1;
        Epoch epoch = oneOf(author.epochs(), random);
        Optional<Version> version = perhaps(oneOf(VERSIONS, random), random);
        Optional<Instant> after = perhaps(START.plusSeconds(random.nextInt(-5, 40)), random);
        Duration grace = Duration.ofSeconds(random.nextInt(5));
        Reason reason = oneOf(List.of(Reason.values()), random);
        if (random.nextInt(30) == 0) {
            return new Statement.Closure(ORIGIN, AUTHOR, reason, after);
        }
        return switch (random.nextInt(5)) {
            case 0 -> new Statement.Deprecation(ORIGIN, AUTHOR, sequence, epoch.number(), grace);
            case 1 -> new Statement.Reactivation(ORIGIN, AUTHOR, sequence, epoch.number());
            case 2 ->
                new Statement.Revocation(ORIGIN, AUTHOR, epoch.number(), epoch.fingerprint(), reason, version, after);
            default ->
                new Statement.Rotation(
                        ORIGIN,
                        AUTHOR,
                        sequence,
                        epoch.number(),
                        author.epochs().size(),
                        oneOf(CLAIMS, random),
                        version,
                        perhaps(grace, random));
        };
    }

    private static <T> T oneOf(List<T> values, SplittableRandom random) {
        return values.get(random.nextInt(values.size()));
    }

    private static <T> Optional<T> perhaps(T value, SplittableRandom random) {
        return random.nextBoolean() ? Optional.of(value) : Optional.empty();
    }
}
