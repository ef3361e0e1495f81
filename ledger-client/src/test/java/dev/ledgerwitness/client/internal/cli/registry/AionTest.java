package dev.ledgerwitness.client.internal.cli.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.testing.TestCli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Registry files pass between {@code ledger} and the real {@code aion}, which the variable {@code AION} names. */
class AionTest {
    private static final String AION = System.getenv("AION");

    @TempDir
    Path folder;

    private int aion(String arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(AION));
        command.addAll(List.of(arguments.split(" ")));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD);
        builder.environment().clear();
        builder.environment().putAll(Map.of("HOME", folder.toString(), "USER", "test"));
        Process process = builder.start();
        process.getOutputStream().close();
        return process.waitFor();
    }

    @Test
    void eachToolReadsWhatTheOtherWrote() throws Exception {
        assumeTrue(AION != null, "set AION to the path of the aion command");
        TestCli cli = new TestCli(folder).with(RegistryCommand.class);
        Files.writeString(folder.resolve("rules"), "allow");
        for (String step : List.of(
                "key generate --id 1",
                "key generate --id 2",
                "registry pin --author 1 --key 1 --output r.json",
                "registry pin --author 18446744073709551615 --key 1 --output r.json",
                "init policy.aion --author 1 --key 1 --rules rules --public",
                "registry rotate --author 1 --from-epoch 0 --to-epoch 1 --new-key 2 --master-key 1"
                        + " --effective-from-version 9 --registry r.json",
                "registry revoke --author 1 --epoch 1 --reason compromised --master-key 1"
                        + " --effective-from-version 12 --registry r.json")) {
            assertThat(aion(step)).as(step).isZero();
        }
        assertThat(cli.ok("registry export --registry r.json").out().strip())
                .isEqualTo(Files.readString(folder.resolve("r.json")));

        List.of("old", "new").forEach(id -> cli.ok("key generate --id", id));
        String inFile = " --author 7 --master-key old --registry r.json --effective-from-version ";
        cli.ok("registry pin --author 7 --key old --output r.json");
        cli.ok("registry rotate --new-key new" + inFile + "5");
        cli.ok("registry revoke --epoch 0 --reason retired" + inFile + "3");
        assertThat(aion("verify policy.aion --registry r.json")).isZero();

        cli.ok("key generate --id newer");
        assertThat(cli.ok("registry rotate --new-key newer" + inFile + "5").err())
                .contains("aion cannot load it");
        assertThat(aion("verify policy.aion --registry r.json")).isNotZero();
    }
}
