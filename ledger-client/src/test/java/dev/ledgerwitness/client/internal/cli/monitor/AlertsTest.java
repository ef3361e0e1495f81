package dev.ledgerwitness.client.internal.cli.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.cli.Main;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestSigstore;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AlertsTest extends MonitorFixture {
    private final BlockingQueue<JsonObject> posted = new LinkedBlockingQueue<>();
    private final AtomicInteger refusals = new AtomicInteger();
    private HttpServer receiver;

    @BeforeEach
    void startReceiver() throws IOException {
        receiver = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        receiver.createContext("/", exchange -> {
            try (exchange) {
                JsonObject event =
                        Json.parse(exchange.getRequestBody().readAllBytes()).asObject();
                boolean refused = refusals.getAndDecrement() > 0;
                if (!refused) {
                    posted.add(event);
                }
                exchange.sendResponseHeaders(refused ? 500 : 204, -1);
            }
        });
        receiver.start();
    }

    @AfterEach
    void stopReceiver() {
        receiver.stop(0);
    }

    private String hook() {
        return "http://127.0.0.1:" + receiver.getAddress().getPort() + "/secret-path?secret=1";
    }

    private void logTwoAuthors() {
        TestAuthor other = log.author(8, "other");
        log.append(acme.pin("k1"));
        log.append(other.pin("o1"));
        log.append(TestAuthor.anchor("k1", "one"));
        log.append(TestAuthor.anchor("o1", "theirs"));
        log.append(acme.rotate("k2"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"acme", "7", "master"})
    void watchingAnAuthorFollowsItsKeysAcrossRuns(String term) {
        String watch =
                "--watch " + (term.equals("master") ? acme.master().publicKey().fingerprint() : term);
        logTwoAuthors();
        assertThat(once(0, watch).indexes()).containsExactly(0L, 2L, 4L);
        log.append(TestAuthor.anchor("k2", "two"));
        log.append(acme.revoke("k1"));
        assertThat(once(0, watch).events())
                .extracting(event -> event.string("message"))
                .satisfiesExactly(
                        anchor -> assertThat(anchor).contains("key k2 of author 7 (acme) anchored the pack \"two\""),
                        change -> assertThat(change).endsWith("author 7 (acme) revoked epoch 0 as compromised"));
        quiet(watch);
    }

    @Test
    void watchingAKeyCoversItsAnchorsAndItsAuthorsChanges() {
        log.append(TestAuthor.anchor("k1", "before the pin"));
        logTwoAuthors();
        log.append(TestAuthor.anchor("k2", "two"));
        assertThat(once(0, "--watch", "SHA256:" + TestAuthor.fingerprint("k1")).indexes())
                .containsExactly(0L, 1L, 3L, 5L);
    }

    @Test
    void aRunThatDropsAWatchSaysSo() {
        logTwoAuthors();
        once(0, "--watch acme other");
        log.append(TestAuthor.anchor("k2", "unseen"));
        assertThat(once(0, "--watch other").event("watch_ended").string("message"))
                .startsWith("no longer watching acme from entry 5 on");
        quiet("--watch other");
    }

    @Test
    void warnsOfANameThatMatchesNobody() {
        logTwoAuthors();
        assertThat(cli.ok("monitor --once --watch acne other").err())
                .contains("no author in the log matches acne so far");
    }

    @Test
    void damageHidesNoLaterAlertAndNoneComesTwice() {
        log.append(acme.pin("k1"));
        log.appendAnchors(254);
        log.append(TestAuthor.anchor("k1", "damaged"));
        log.append(acme.rotate("k2"));
        log.append(TestAuthor.anchor("k2", "beyond"));
        corrupt("/tile/entries/000");
        Run run = once(3, "--watch acme");
        assertThat(run.types()).containsExactly("key_change", "key_change", "anchor", "damaged_tile");
        assertThat(run.event("anchor").string("message")).contains("\"beyond\"", "not checked against the key rules");
        assertThat(run.summary().natural("audited")).isEqualTo(255);
        assertThat(once(3, "--watch acme").events()).isEmpty();

        log.restore("/tile/entries/000");
        run = once(0, "--watch acme");
        assertThat(run.types()).containsExactly("anchor", "resolved");
        assertThat(run.event("anchor").natural("index")).isEqualTo(255);
    }

    @Test
    void anOutageBeyondTheDamageDoesNotHideIt() {
        log.append(acme.pin("k1"));
        log.appendAnchors(300);
        log.append(TestAuthor.anchor("k1", "beyond"));
        corrupt("/tile/entries/000");
        log.override("/tile/entries/001.p/46", 503, "busy");
        assertThat(once(3, "--watch acme").types()).containsExactly("key_change", "damaged_tile");
        log.restore("/tile/entries/001.p/46");
        assertThat(once(3, "--watch acme").indexes()).containsExactly(301L);
    }

    @Test
    void anEntryNestedToTheLimitBlocksNoAlert() {
        log.append(acme.pin("k1"));
        log.appendRaw("{\"v\":2}".getBytes(UTF_8));
        String plain = Leaf.of(2, clock.instant(), Optional.empty(), acme.unknown("note", "k2"))
                .toString();
        String deep = "\"a\":" + "[".repeat(61) + "]".repeat(61) + ",";
        log.appendRaw(plain.replace("\"author\":", deep + "\"author\":").getBytes(UTF_8));
        log.append(TestAuthor.anchor("k1", "stolen"));

        Run run = once(3, "--watch acme");
        assertThat(run.types()).containsExactly("key_change", "key_change", "anchor", "upgrade_needed");
        assertThat(run.events()).extracting(event -> event.has("entry")).containsExactly(true, false, true, false);
    }

    @Test
    void anEventThatStandardOutputDidNotTakeComesAgain() {
        logTwoAuthors();
        PrintStream closed = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
        closed.close();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Console console = new Console(closed, new PrintStream(err, true, UTF_8));
        CommandContext context = new CommandContext(Map.of(), folder, InputStream.nullInputStream(), console, clock);

        assertThat(Main.run(context, "monitor --once --policy policy --state s --watch acme".split(" ")))
                .isEqualTo(2);
        assertThat(err.toString(UTF_8)).contains("cannot write to standard output");
        assertThat(once(0, "--state s --watch acme").indexes()).containsExactly(0L, 2L, 4L);
    }

    @Test
    void aLogsTextCannotSteerATerminal() throws IOException {
        log.append(acme.pin("k1"));
        log.append(TestAuthor.anchor("k1", "a\u202eb"));
        log.appendRaw("{\"v\":1,\"\u009b2J\":0}".getBytes(UTF_8));
        String shown = cli.fails(1, "malformed_entry", "monitor --once --watch acme --events events")
                .text();
        assertThat(List.of(shown, Files.readString(folder.resolve("events"))))
                .allSatisfy(
                        text -> assertThat(text).contains("u202eb", "u009b2J").doesNotContain("\u202e", "\u009b"));
    }

    @Test
    void theMetricsFileShowsAFault() throws IOException {
        logTwoAuthors();
        log.appendRaw(new byte[1]);
        once(1, "--watch acme --metrics-file metrics");
        assertThat(Files.readAllLines(folder.resolve("metrics")))
                .contains(
                        "ledger_monitor_misbehaved 1",
                        "ledger_monitor_faults 1",
                        "ledger_monitor_audited_entries 6",
                        "ledger_monitor_events_total{level=\"watch\"} 3");
    }

    @Test
    void aLeafThatTheLogDidNotSignIsNeverReported() {
        log.append(acme.pin("k1"));
        log.appendAnchors(1);
        Leaf planted = Leaf.of(1, clock.instant(), Optional.empty(), TestAuthor.anchor("k1", "planted"));
        byte[] bundle = EntryBundle.encode(List.of(log.leaf(0), planted.bytes()));
        log.override("/tile/entries/000.p/2", reply -> new FakeLog.Reply(200, bundle));
        assertThat(once(3, "--watch acme").types()).containsExactly("key_change", "damaged_tile");
    }

    @Test
    void theWebhookIsRetriedAndGetsEveryEventInOrder() {
        logTwoAuthors();
        refusals.set(1000);
        TestCli.Result failed = cli.fails(3, "webhook_failing", "monitor --once --watch acme --webhook", hook());
        assertThat(failed.text()).contains("HTTP 500", "to send again: 3").doesNotContain("secret");

        refusals.set(1);
        cli.env("LEDGER_WEBHOOK", hook());
        quiet("--watch acme");
        assertThat(posted).extracting(event -> event.natural("index")).containsExactly(0L, 2L, 4L);
    }

    @Test
    void aWebhookThatCannotBeReachedKeepsItsSecret() {
        logTwoAuthors();
        cli.env(
                "LEDGER_WEBHOOK",
                "http://127.0.0.1:" + receiver.getAddress().getPort() + "/T0/secret-path?k=secret-query");
        receiver.stop(0);
        for (String format : List.of("", " --json")) {
            assertThat(cli.fails(3, "webhook_failing", "monitor --once --watch acme" + format)
                            .text())
                    .contains("the webhook at 127.0.0.1", "refused")
                    .doesNotContain("secret", "T0/");
        }
    }

    @Test
    void theEventFileSurvivesATornLine() throws IOException {
        logTwoAuthors();
        Path file = Files.writeString(folder.resolve("events"), "{\"id\":\"cut sh");
        Run run = once(0, "--watch acme --events events");
        assertThat(Files.readAllLines(file).subList(1, 4))
                .isEqualTo(run.events().stream().map(Json::compact).toList());
    }

    @Test
    void aKilledProcessLosesNoAlertAndItsSuccessorServesMetrics() throws Exception {
        clock.set(Instant.now());
        log.append(acme.pin("k1"));
        List<Long> watched = new ArrayList<>(List.of(0L));
        for (int i = 0; i < 12; i++) {
            log.appendAnchors(255);
            watched.add(log.append(TestAuthor.anchor("k1", "p" + i)).index());
        }
        CountDownLatch released = new CountDownLatch(1);
        log.override("/tile/entries/006", reply -> {
            try {
                released.await();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            return reply;
        });
        refusals.set(1000);
        Process first = start();
        try (BufferedReader out = first.inputReader()) {
            assertThat(out.lines().filter(line -> line.contains("\"p4\"")).findFirst())
                    .isPresent();
        } finally {
            first.destroyForcibly().waitFor();
            released.countDown();
        }
        assertThat(posted).isEmpty();
        assertThat(Files.readString(folder.resolve("events"))).doesNotContain("\"p11\"");

        refusals.set(0);
        log.resetCounts();
        Process second = start();
        try (BufferedReader out = second.inputReader()) {
            String url = out.lines()
                    .filter(line -> line.startsWith("Metrics are at "))
                    .findFirst()
                    .orElseThrow()
                    .substring(15);
            assertThat(out.lines().filter(line -> line.startsWith("OK: ")).findFirst())
                    .isPresent();
            assertThat(new String(Http.DEFAULT.get(URI.create(url), 1 << 16).body(), UTF_8))
                    .contains("\nledger_monitor_audited_entries 3073\n", "\nledger_monitor_misbehaved 0\n");
            assertThat(log.requests()).doesNotContain("/tile/entries/004");
            watched.add(log.append(TestAuthor.anchor("k1", "while following")).index());
            assertThat(out.lines()
                            .filter(line -> line.contains("while following"))
                            .findFirst())
                    .isPresent();
            for (long index : watched) {
                assertThat(posted.poll(60, TimeUnit.SECONDS).natural("index")).isEqualTo(index);
            }
        } finally {
            second.destroyForcibly().waitFor();
        }
        assertThat(Files.readAllLines(folder.resolve("events")).stream()
                        .map(line -> Json.parse(line).asObject().natural("index"))
                        .distinct())
                .containsExactlyElementsOf(watched);
    }

    private Process start() throws IOException {
        return launch("--watch acme --events events --interval 50ms --metrics 0 --webhook " + hook());
    }

    @ParameterizedTest
    @ValueSource(strings = {"acme", "master", "identity"})
    void aWatchReportsADelegationAndWhatItsIdentityAnchors(String term) {
        Identity identity = Identity.of(
                acme.id(),
                TestSigstore.ISSUER,
                TestSigstore.Login.workflow("acme/app", "refs/tags/*").subject(),
                Map.of());
        Map<String, Hash> fingerprints =
                Map.of("master", acme.master().publicKey().fingerprint(), "identity", identity.fingerprint());
        String watch = "--watch " + (fingerprints.containsKey(term) ? fingerprints.get(term) : term);
        log.append(acme.pin("k1"));
        once(0, watch);

        log.append(acme.sign(new Statement.Delegation(
                log.policy().origin(), acme.id(), 1, 1, "release", identity, Optional.empty())));
        assertThat(once(0, watch).event("key_change").string("message"))
                .contains(
                        "delegated epoch 1, identity release", "the workflow release.yml of acme/app, at refs/tags/*");

        log.append(TestAuthor.anchor(identity.fingerprint(), "keyless"));
        assertThat(once(0, watch).event("anchor").string("message"))
                .contains("identity release of author 7 (acme) anchored the pack \"keyless\"");
        quiet(watch);
    }
}
