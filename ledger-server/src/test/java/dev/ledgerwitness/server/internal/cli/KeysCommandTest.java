package dev.ledgerwitness.server.internal.cli;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertFails;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.server.internal.data.KeyLocation;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.LogSettings;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.log.TwoClocks;
import dev.ledgerwitness.server.testing.ServerCli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeysCommandTest {
    @TempDir
    Path folder;

    private record Seen(Policy policy, ProofFile receipt) {}

    private Seen serve(LogSettings.Builder settings) {
        try (Ledger log = Logs.open(folder.resolve("data"), settings.build(), new TwoClocks(Instant.now()))) {
            return new Seen(
                    log.policy(Optional.empty()),
                    await(log.anchor(anchor(log.view().size()), true)).proof());
        }
    }

    private static void assertMovedWithoutAGap(Seen before, Seen during, Seen after) {
        Logs.verify(before.policy(), during.receipt());
        Logs.verify(during.policy(), after.receipt());
        Logs.verify(after.policy(), during.receipt());
        assertThat(before.receipt().verifyWithoutQuorum(after.policy()).size())
                .as("old receipts keep the log's signature")
                .isEqualTo(1);
        assertFails(
                Code.BAD_CHECKPOINT, "no signature by the key", () -> Logs.verify(before.policy(), after.receipt()));
        assertFails(
                Code.BAD_CHECKPOINT, "lacks the policy's quorum", () -> Logs.verify(after.policy(), before.receipt()));
    }

    @Test
    void keysAreReplacedWithAnOverlap() throws IOException {
        ServerCli cli = new ServerCli(folder);
        assertThat(cli.fails(2, "keys show")).contains("there is no log");
        JsonObject made = cli.ok("init --json --origin " + Logs.ORIGIN).json();
        assertThat(cli.fails(2, "init")).contains("already holds a log");
        assertThat(cli.ok("token list").out()).contains("operator");
        assertThat(cli.ok("keys show --json").json()).isEqualTo(made);
        Seen before = serve(Logs.settings());
        assertThat(before.policy().text())
                .contains(made.list("log_keys", Json::asString))
                .contains(made.list("witness_keys", Json::asString));
        cli.ok("backup copy");

        assertThat(cli.fails(2, "keys finish")).contains("no key is being replaced");
        assertThat(cli.ok("keys replace").out())
                .isEqualTo(cli.ok("keys replace").out());
        assertThat(cli.fails(2, "keys finish")).contains("has not signed yet");
        Seen during = serve(Logs.settings());
        cli.ok("keys finish");
        Seen after = serve(Logs.settings());

        assertMovedWithoutAGap(before, during, after);
        assertThat(after.receipt().checkpoint().signatures()).hasSize(2);
        assertThat(cli.ok("backup copy").out()).contains("3 entries, 2 new");
    }

    @Test
    void keysFromOutsideNeedAnInitAndAreNeverCopied() throws IOException {
        for (String name : List.of("log1", "log2", "witness1", "witness2")) {
            Files.write(folder.resolve(name), KeyFiles.encodePrivate(Logs.key(name)));
        }
        assertFails(Code.STORE_DAMAGED, "run `ledger-server init`", () -> serve(outside(1)));
        assertThat(cli("log1", "log1").fails(2, "init")).contains("given twice");
        ServerCli cli = cli("log1", "witness1");
        cli.ok("init --origin " + Logs.ORIGIN);
        assertThat(cli.fails(2, "keys replace")).contains("list the new key after the old");

        Seen before = serve(outside(1));
        assertFails(Code.STORE_DAMAGED, "must first sign beside the old one", () -> serve(outside(2)));
        assertMovedWithoutAGap(before, serve(outside(1, 2)), serve(outside(2)));
        assertThat(folder.resolve("data/keys").toFile().list()).containsExactlyInAnyOrder("guard", "public");
    }

    private ServerCli cli(String log, String witness) {
        return new ServerCli(folder, Map.of("LEDGER_SERVER_KEYS_LOG", log, "LEDGER_SERVER_KEYS_WITNESS", witness));
    }

    private LogSettings.Builder outside(int... generations) {
        return Logs.settings()
                .logKeys(IntStream.of(generations)
                        .<KeyLocation>mapToObj(n -> new KeyLocation.InFile(folder.resolve("log" + n)))
                        .toList())
                .witnessKeys(IntStream.of(generations)
                        .<KeyLocation>mapToObj(n -> new KeyLocation.InFile(folder.resolve("witness" + n)))
                        .toList());
    }
}
