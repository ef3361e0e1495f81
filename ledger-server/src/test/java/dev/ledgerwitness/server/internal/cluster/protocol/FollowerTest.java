package dev.ledgerwitness.server.internal.cluster.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.MemoryBucket;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.data.Signers;
import dev.ledgerwitness.server.internal.journal.Authenticator;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Heartbeat;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.journal.Roster;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.sequencer.Appender;
import dev.ledgerwitness.server.internal.sequencer.CheckpointSigner;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.DatedTree;
import dev.ledgerwitness.server.internal.store.MemoryTables;
import dev.ledgerwitness.server.internal.store.Store;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a follower takes from a journal, what it refuses, and how much it has to read. */
class FollowerTest {
    private static final Machine MACHINE =
            new Machine(Clock.systemUTC(), () -> 0, time -> {}, Runnable::run, () -> "value");
    private static final Roster NO_KEYS = new Roster(List.of(), List.of());
    private static final CheckpointSigner SIGNER =
            new Signers(List.of(NoteSigner.log(Logs.ORIGIN, Logs.key("log"))), List.of())::sign;

    private final MemoryBucket bucket = new MemoryBucket(() -> Logs.START);
    private final Journal journal = journal(bucket, "id");
    private final Store written = new MemoryTables(() -> {}).store();
    private JournalRecord end = journal.genesis();

    private static Journal journal(Bucket bucket, String id) {
        JournalRecord genesis =
                JournalRecord.genesis(new Event.Genesis(Logs.ORIGIN, id, NO_KEYS), TreeHead.EMPTY, Logs.START);
        Journal journal = new Journal(bucket, Simulation.SECRET, genesis, MACHINE);
        journal.append(genesis, Duration.ZERO);
        return journal;
    }

    private void append(JournalRecord record) {
        assertThat(journal.append(record, Duration.ZERO)).isTrue();
        end = record;
    }

    private void claim(String node) {
        append(end.next(new Event.Claim(URI.create("http://" + node + "/"), node, NO_KEYS), end.tree(), end.time()));
    }

    private void renew(int times) {
        IntStream.range(0, times)
                .forEach(any -> append(end.next(
                        new Event.Round(List.of()), end.tree(), end.time().plusSeconds(30))));
    }

    private Batch oneLeaf(Instant time) {
        Batch batch = written.newBatch();
        batch.append(Leaf.of(batch.size(), time, Optional.empty(), Logs.anchor(batch.size())), Optional.empty());
        return batch;
    }

    private void anchor() {
        Batch batch = oneLeaf(end.time());
        append(end.next(new Event.Round(batch.leafBytes()), batch.tree(), end.time()));
        written.stage(batch);
    }

    private void beat() {
        new Heartbeat(end.term(), 1, end.number(), false).write(journal, Bucket.Condition.NONE);
    }

    private PublicTiles tiles() {
        return new PublicTiles(journal, MACHINE, note -> new DatedCheckpoint(note, Instant.EPOCH));
    }

    private void publish() {
        tiles().publish(written, new DatedCheckpoint(SIGNER.sign(end.tree(), end.time()), end.time()));
    }

    private Follower join() {
        Store store = new MemoryTables(() -> {}).store();
        Rebuild.run(
                journal,
                tiles().read().map(DatedCheckpoint::size).orElse(0L),
                store,
                SIGNER,
                MACHINE,
                (done, total) -> {});
        Appender log = new Appender(store, store::commit, SIGNER, new Health());
        Follower follower = Follower.start(journal, log, new Guard.Mark(TreeHead.EMPTY, Logs.START), List.of());
        assertThat(log.committed())
                .isEqualTo(new DatedTree(
                        follower.position().tree(), follower.position().time()));
        return follower;
    }

    private long readsToJoin() {
        beat();
        long before = bucket.reads;
        assertThat(join().position().digest()).isEqualTo(end.digest());
        return bucket.reads - before;
    }

    @Test
    void aJoinReadsNoMoreAfterManyRenewalsThanAfterFew() {
        claim("a");
        anchor();
        publish();
        renew(3);
        long few = readsToJoin();

        renew(5000);

        assertThat(readsToJoin()).isEqualTo(few).isLessThan(15);
    }

    @Test
    void renewalsBetweenUnpublishedRoundsAreSkippedAndTheWriterIsStillFound() {
        claim("a");
        anchor();
        renew(3000);
        claim("b");
        renew(3000);
        anchor();
        renew(3000);

        assertThat(readsToJoin()).isLessThan(150);
        assertThat(join().opening())
                .isInstanceOfSatisfying(
                        Event.Claim.class, claim -> assertThat(claim.url()).hasHost("b"));
    }

    @Test
    void theEndAndEachSizeAreFoundFromAnyHint() {
        claim("a");
        List<Long> lastOfSize = new ArrayList<>();
        for (int size = 0; size < 12; size++) {
            renew(size * 7 % 5);
            lastOfSize.add(end.number());
            anchor();
        }

        LongStream.rangeClosed(0, end.number())
                .forEach(hint -> assertThat(journal.end(hint).number()).isEqualTo(end.number()));
        assertThat(LongStream.range(0, 12)
                        .mapToObj(size -> journal.lastWithin(size, end.number()).number()))
                .isEqualTo(lastOfSize);
    }

    @Test
    void refusesARoundWhoseLeavesDoNotGiveItsRoot() {
        Follower follower = join();
        append(end.next(
                new Event.Round(oneLeaf(end.time()).leafBytes()), new TreeHead(1, Logs.digest("other")), end.time()));

        Logs.assertFails(Code.STORE_DAMAGED, "do not give its root", () -> follower.catchUp(0));
        assertThat(follower.position().number()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, 1001})
    void refusesALeafThatIsNotDatedBetweenItsRecordAndTheOneBefore(int millis) {
        Follower follower = join();
        Batch batch = oneLeaf(end.time().plusMillis(millis));
        append(end.next(
                new Event.Round(batch.leafBytes()), batch.tree(), end.time().plusSeconds(1)));

        Logs.assertFails(Code.STORE_DAMAGED, "is not dated between", () -> follower.catchUp(0));
    }

    @Test
    void refusesARecordThatFollowsALoserOfARace() {
        Follower follower = join();
        JournalRecord loser = end.next(new Event.Claim(URI.create("http://b/"), "b", NO_KEYS), end.tree(), end.time());
        claim("a");
        assertThat(journal.append(loser, Duration.ZERO)).isFalse();
        append(loser.next(new Event.Round(List.of()), end.tree(), end.time()));

        Logs.assertFails(Code.STORE_DAMAGED, "does not follow", () -> follower.catchUp(0));
    }

    @Test
    void refusesARecordOfAnotherClusterWithTheSameSecretOrAtAnotherNumber() {
        MemoryBucket elsewhere = new MemoryBucket(() -> Logs.START);
        Journal other = journal(elsewhere, "another id");
        other.append(other.genesis().next(new Event.Round(List.of()), TreeHead.EMPTY, Logs.START), Duration.ZERO);
        claim("a");

        bucket.objects.put(Journal.key(2), elsewhere.objects.get(Journal.key(1)));
        Logs.assertFails(Code.STORE_DAMAGED, "was not written by a node of this cluster", () -> journal.read(2));
        bucket.objects.put(Journal.key(2), bucket.objects.get(Journal.key(1)));
        Logs.assertFails(Code.STORE_DAMAGED, "is a copy of record 1", () -> journal.read(2));
    }

    @Test
    void aRecordOfALaterFormatAsksForAnUpgrade() {
        byte[] later = journal.authenticator().wrap(Authenticator.Purpose.RECORD, "{\"format\":2}\n".getBytes(UTF_8));
        bucket.put(Journal.key(1), later, Bucket.Headers.PRIVATE, Bucket.Condition.ABSENT);

        Logs.assertFails(Code.UPGRADE_NEEDED, "upgrade Ledger Witness", () -> journal.read(1));
    }

    @Test
    void aBundleThatWasSwappedInTheBucketGetsNothingSignedAndTheJournalMendsIt() {
        claim("a");
        anchor();
        publish();
        byte[] swapped = EntryBundle.encode(List.of(
                Leaf.of(0, Logs.START, Optional.empty(), Logs.anchor(99)).bytes()));
        bucket.put("public/tile/entries/000.p/1", swapped, Bucket.Headers.PRIVATE, Bucket.Condition.NONE);

        Logs.assertFails(Code.STORE_DAMAGED, "do not give the root", this::join);

        bucket.delete(PublicTiles.CHECKPOINT);
        assertThat(join().position().tree()).isEqualTo(end.tree());
        publish();
        assertThat(join().position().tree()).isEqualTo(end.tree());
    }

    @Test
    void aNodeKnowsTheWriterBeforeItHasCaughtUp() {
        Store store = new MemoryTables(() -> {}).store();
        store.commit(store.newBatch(), new DatedCheckpoint(SIGNER.sign(TreeHead.EMPTY, end.time()), end.time()));
        Health health = new Health();
        AtomicReference<Member> member = new AtomicReference<>();
        List<Optional<Member.Writer>> whileStoring = new ArrayList<>();
        Appender log = new Appender(
                store,
                (batch, time) -> {
                    whileStoring.add(member.get().writer());
                    store.commit(batch, time);
                },
                SIGNER,
                health);
        Follower follower = Follower.start(journal, log, new Guard.Mark(TreeHead.EMPTY, Logs.START), List.of());
        member.set(new Member(
                journal,
                follower,
                log,
                health,
                new Candidacy(URI.create("http://b/"), List.of(), Simulation.TAKEOVER),
                MACHINE,
                new SimpleMeterRegistry()));
        renew(5);
        claim("a");
        beat();

        member.get().update();

        assertThat(whileStoring).isNotEmpty().containsOnly(Optional.of(new Member.Writer(6, URI.create("http://a"))));
    }

    @Test
    void aNodeDoesNotClaimBeyondTheEndOfABucketThatWasRolledBackUnderIt() {
        renew(2);
        Follower follower = join();
        Health health = new Health();
        Store store = new MemoryTables(() -> {}).store();
        store.commit(store.newBatch(), new DatedCheckpoint(SIGNER.sign(TreeHead.EMPTY, end.time()), end.time()));
        Machine machine =
                new Machine(Clock.fixed(Logs.START, ZoneOffset.UTC), () -> 0, time -> {}, Runnable::run, () -> "value");
        Member member = new Member(
                journal,
                follower,
                new Appender(store, store::commit, SIGNER, health),
                health,
                new Candidacy(URI.create("http://a/"), List.of(), Simulation.TAKEOVER),
                machine,
                new SimpleMeterRegistry());
        member.setWilling(true);
        bucket.delete(Journal.key(2));

        assertThat(member.update()).isFalse();

        assertThat(health.stopped().orElseThrow().getCause()).hasMessageContaining("was rolled back");
        assertThat(bucket.objects).doesNotContainKey(Journal.key(3));
    }
}
