package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertRefused;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.revocation;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.repair.Fsck;
import dev.ledgerwitness.server.testing.Released;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every release must open what 1.0.0 wrote, so the archive is never made again. It is the data directory of a running
 * server, with test keys: 260 entries in table files, and a revocation that is only in the write-ahead log.
 */
class ReleasedDataTest {
    @Test
    void aDataDirectoryOfRelease100OpensAndGoesOn(@TempDir Path folder) throws IOException {
        Path released = folder.resolve("released");
        Released.unpack("data-1.0.0", released);
        Path data = released.resolve("data");
        Policy policy = Policy.parse(Files.readAllBytes(released.resolve("policy")));
        ProofFile receipt = ProofFile.parse(Files.readAllBytes(released.resolve("receipt")));
        assertThat(Fsck.run(data, (done, total) -> {}).tree().size()).isEqualTo(261);
        assertThat(new TokenStore(data).list())
                .extracting(TokenStore.Token::name)
                .containsExactly("operator");

        try (Ledger log =
                Logs.open(data, Logs.settings().mlDsa(true).build(), new TwoClocks(Logs.START.plusSeconds(60)))) {
            assertThat(await(log.submit(revocation(1, 0, Reason.RETIRED)))
                            .leaf()
                            .bytes())
                    .isEqualTo(receipt.leaf());
            assertThat(await(log.anchor(anchor(7), true)).leaf().index()).isEqualTo(7);
            assertRefused(Code.KEY_REVOKED, "revoked", log.anchor(anchor(261, "key-1-0"), true));
            WitnessedCheckpoint next = Logs.verify(
                    policy, await(log.anchor(anchor(261, "key-1-1"), false)).proof());
            next.checkExtends(Logs.verify(policy, receipt), log.view().consistency(261, 262));
            assertThat(next.cosignatures()).hasSize(2);
            assertThat(log.view().anchorsByAuthor(new AuthorId(1), 0, 9).items())
                    .extracting(Leaf::index)
                    .containsExactly(1L, 261L);
        }
        assertThat(Fsck.run(data, (done, total) -> {}).tree().size()).isEqualTo(262);
    }
}
