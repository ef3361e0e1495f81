package dev.ledgerwitness.client.internal.verify.pack;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.log.source.ExportFile;
import dev.ledgerwitness.client.internal.log.source.ExportWriter;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Exports, honest and otherwise, on a machine that has only the policy. */
class AirGapTest extends PackScene {
    private int exports;

    /** Exports from a machine that has seen nothing yet, so that a fork is exported too. */
    private String export() {
        String name = ++exports + ".export";
        user("outside-" + exports).ok("sync --export " + name);
        return name;
    }

    /** The signer's home is not the verifier's, since signing may sync a replica. */
    @Override
    protected Path anchored(String name, String key, String... options) {
        cli = user("signer");
        Path pack = super.anchored(name, key, options);
        cli = user("home");
        return pack;
    }

    private static String with(String export) {
        return "dist --author acme --replica " + export;
    }

    /** Changes an export, and gives it a right checksum again. */
    private void forge(String export, UnaryOperator<byte[]> change) {
        byte[] file = InputFiles.read(dir.resolve(export), 1 << 24);
        byte[] body = change.apply(Arrays.copyOf(file, file.length - 4));
        CRC32C checksum = new CRC32C();
        checksum.update(body);
        write(
                export,
                ByteBuffer.allocate(body.length + 4)
                        .put(body)
                        .putInt((int) checksum.getValue())
                        .array());
    }

    private static UnaryOperator<byte[]> replacing(byte[] old, byte[] replacement) {
        return body -> {
            String text = new String(body, ISO_8859_1);
            assertThat(text).contains(new String(old, ISO_8859_1));
            return text.replace(new String(old, ISO_8859_1), new String(replacement, ISO_8859_1))
                    .getBytes(ISO_8859_1);
        };
    }

    @Test
    void aPackVerifiesAsOfTheExportWithNoRequest() {
        log.appendAnchors(300);
        anchored("dist", "k1");
        log.appendAnchors(300);
        String export = export();
        String then = Timestamps.format(clock.instant());
        log.resetCounts();
        clock.advance(Duration.ofMinutes(16));

        assertThat(undecided("replica_stale", with(export))).contains("bring a newer export", "--max-staleness");
        cli.fails(3, "bring a newer export", "sync --from " + export);
        JsonObject verdict = verified(with(export) + " --max-staleness 1h --offline");

        assertThat(verdict.string("as_of")).isEqualTo(then);
        assertThat(verdict.string("tier")).isEqualTo("T2");
        assertThat(warnings(verdict)).isEmpty();
        assertThat(cli.ok("registry show --max-staleness 1h --replica " + export)
                        .out())
                .contains("acme");
        assertThat(log.requests()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 255, 256, 257, 513})
    void itGivesEveryProofThatTheLogWould(int size) {
        log.rollBackTo(0);
        log.appendAnchors(size);
        String export = export();
        cli.ok("sync --from " + export);

        try (ExportFile file = ExportFile.open(dir.resolve(export))) {
            TreeHead head = file.checkpoint().checkpoint().head();
            Frontier older = Frontier.empty();
            for (int index = 0; index < size; index++) {
                Hash leaf = TreeHash.leaf(log.leaf(index));
                older.append(leaf);
                assertThat(file.inclusion(index, size).proves(index, leaf, head))
                        .isTrue();
                assertThat(file.consistency(older.size(), size).proves(older.head(), head))
                        .isTrue();
            }
            assertThat(older.head()).isEqualTo(head);
        }
    }

    @Test
    void anOlderExportCannotUndoARevocation() {
        anchored("dist", "k1");
        String before = export();
        verified(with(before));
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
        rejected("key_revoked", with(export()));

        assertThat(undecided("replica_stale", with(before))).contains("older than what this machine has already seen");
        cli.fails(3, "replica_stale", "sync --from " + before);
        rejected("key_revoked", "dist --author acme --offline");
    }

    @Test
    void withNoQuorumAnOldExportIsStillOld() {
        anchored("dist", "k1");
        String export = export();
        clock.advance(Duration.ofDays(3));
        write("undated", read("policy").lines().findFirst().orElseThrow() + "\nquorum none\n");

        undecided("replica_stale", with(export) + " --policy undated");
        verified(with(export) + " --policy undated --max-staleness 4d");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 5})
    void anExportThatForksFromTheReplicaRaisesTheAlarm(int grownBy) {
        anchored("dist", "k1");
        log.append(acme.rotate("k2"));
        cli.ok("sync --from " + export());
        log.rollBackTo(2);
        log.appendAnchors(grownBy);

        assertThat(rejected("log_misbehaved", with(export()))).contains("Its own signatures prove it");
        rejected("log_misbehaved", "dist --author acme --offline");
    }

    @Test
    void aProofFromAnOlderForkIsCaught() {
        anchored("dist", "k1");
        log.rollBackTo(1);
        log.appendAnchors(5);

        assertThat(rejected("log_misbehaved", with(export()))).contains("Its own signatures prove it");
    }

    @Test
    void aProofFromALargerTreeMustHaveItsEntryInTheExport() {
        log.appendAnchors(1);
        String forked = export();
        log.rollBackTo(1);
        String early = export();
        anchored("dist", "k1");
        String export = export();
        log.appendAnchors(3);
        giveProof("dist", log.proof(1));

        assertThat(undecided("replica_stale", with(early))).contains("ends before the pack's anchor");
        assertThat(warnings(verified(with(export)))).isEmpty();
        verdict(user("other"), with(forked), "rejected", "bad_proof");
    }

    @Test
    void aRevocationThatIsLeftOutIsNoticed() {
        anchored("dist", "k1");
        verified(with(export()));
        byte[] leaf = log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)))
                .bytes();
        log.appendAnchors(1);
        String export = export();
        forge(export, body -> Arrays.copyOf(body, body.length - leaf.length - 10));

        undecided("log_unreachable", with(export));
        undecided("replica_stale", "dist --author acme --offline");
        rejected("key_revoked", with(export()));
    }

    @Test
    void aForgedHashNeitherPassesNorRaisesTheAlarm() {
        anchored("dist", "k1");
        log.appendAnchors(3);
        cli.ok("sync");
        String export = export();
        forge(export, replacing(TreeHash.leaf(log.leaf(2)).bytes(), new byte[32]));

        undecided("log_unreachable", with(export));
        verified(with(export()));
    }

    @Test
    void aBadCopyIsToldFromALie() {
        anchored("dist", "k1");
        byte[] good = InputFiles.read(dir.resolve(export()), 1 << 20);
        byte[] flipped = good.clone();
        flipped[good.length - 50] ^= 1;
        byte[] asText = replacing(new byte[] {'\n'}, new byte[] {'\r', '\n'}).apply(good);
        for (byte[] copy : List.of(flipped, asText, Arrays.copyOf(good, good.length - 1), Arrays.copyOf(good, 30))) {
            write("copy", copy);
            assertThat(notJudged("malformed", with("copy"))).contains("copy it again");
        }
        write(
                "later",
                replacing("export/v1".getBytes(UTF_8), "export/v2".getBytes(UTF_8))
                        .apply(good));
        write("empty", "");

        undecided("upgrade_needed", with("later"));
        assertThat(notJudged("malformed", with("empty"))).contains("is not an export");
        assertThat(notJudged("malformed", with("policy"))).contains("is not an export");
        notJudged("malformed", with("dist"));
        notJudged("unreadable", with("gone"));
    }

    @Test
    void aWrongTileIsNeverExportedAndTheOldFileStays() {
        log.appendAnchors(2);
        write("out", "the last export");
        log.override("/tile/0/000.p/3", reply -> new FakeLog.Reply(200, new byte[96]));

        cli.fails(3, "nothing was exported", "sync --export out");

        cli.fails(2, "is a folder", "sync --export home");
        assertThat(read("out")).isEqualTo("the last export");
    }

    @Test
    void aPackWithNoProofIsUndecided() throws IOException {
        anchored("dist", "k1");
        Files.delete(dir.resolve("dist/_unsigned/ledger.tlog-proof"));

        assertThat(undecided("log_unreachable", with(export()))).contains("get the proof");
        undecided("log_unreachable", "dist --receipt-only --any-signer");
    }

    @Test
    void aReceiptAloneDatesThePackAndRaisesNoTier() {
        anchored("dist", "k1");
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
        log.resetCounts();
        String alone = "dist --receipt-only --fingerprint " + TestAuthor.fingerprint("k1");

        JsonObject verdict = verified(alone);

        assertThat(verdict.string("tier")).isEqualTo("T0");
        assertThat(verdict.compact())
                .contains(Timestamps.format(Leaf.parse(log.leaf(1)).loggedAt()));
        assertThat(warnings(verdict)).contains("revocations were not checked");
        assertThat(log.requests()).isEmpty();
        rejected("tier_too_low", alone + " --require-tier T2");
        rejected("untrusted_signer", "dist --receipt-only --fingerprint " + TestAuthor.fingerprint("other"));
        notJudged("bad_usage", "dist --receipt-only --author acme");
        assertThat(notJudged("bad_usage", alone + " --max-staleness 1h")).contains("does not go with --max-staleness");
        withoutLog("bare").fails(2, "--policy", "verify " + alone);
    }

    @Test
    void aReceiptAloneMustBeThisPacksAndMeetTheQuorum() {
        anchored("dist", "k1");
        anchored("other", "k1");
        String alone = "dist --receipt-only --any-signer";
        rejected("bad_proof", alone + " --proof other/_unsigned/ledger.tlog-proof");

        log.addWitness("outside.test");
        log.writePolicy(dir.resolve("policy"));
        undecided("policy_mismatch", alone);
    }

    @Test
    void theThirdLevelOfHashesIsFoundToo() {
        log.appendAnchors(3);
        TreeHead small = log.checkpoint().checkpoint().head();
        byte[] filler = log.leaf(3);
        while (log.size() < 66_000) {
            log.appendRaw(filler);
        }
        ExportWriter.write(dir.resolve("big"), log.policy().verify(log.checkpoint()), log.source(), sink -> {});

        try (ExportFile file = ExportFile.open(dir.resolve("big"))) {
            TreeHead head = file.checkpoint().checkpoint().head();
            assertThat(file.consistency(4, 66_000).proves(small, head)).isTrue();
            assertThat(file.inclusion(65_999, 66_000).proves(65_999, TreeHash.leaf(filler), head))
                    .isTrue();
        }
    }
}
