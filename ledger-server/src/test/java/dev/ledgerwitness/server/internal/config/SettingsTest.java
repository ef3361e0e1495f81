package dev.ledgerwitness.server.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.server.internal.log.LogSettings;
import dev.ledgerwitness.server.testing.ServerCli;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    private static final Path EXAMPLE = Path.of(System.getProperty("project.root"), "config", "ledger-server.yaml");
    private static final String WITNESS = NoteSigner.witness("w.example", SigningKey.generate(new SecureRandom()))
                    .key() + " https://w.example";
    private static final String CHECK = "serve --check --config etc/server.yaml";

    @TempDir
    Path folder;

    private Path write(byte[] content) throws IOException {
        return Files.write(Files.createDirectories(folder.resolve("etc")).resolve("server.yaml"), content);
    }

    private Settings read(String yaml) throws IOException {
        return ConfigFile.read(write(yaml.getBytes(UTF_8)), Settings.defaults());
    }

    @Test
    void theExampleShowsTheDefaults() {
        Settings example = ConfigFile.read(EXAMPLE, Settings.defaults());
        assertThat(example.changes()).isEmpty();
        assertThat(example.log()).isEqualTo(LogSettings.defaults());
    }

    @Test
    void theExampleAndTheManualNameEverySetting() throws IOException {
        String example = Files.readString(EXAMPLE);
        String manual = Files.readString(EXAMPLE.resolveSibling("../docs/operators/configuration.md"));
        for (Setting<?> setting : Settings.ALL) {
            assertThat(example).containsPattern("(?m)^ *#?" + setting.name().replaceAll(".*\\.", "") + ":");
            assertThat(manual).contains("| `" + setting.name() + "` |");
        }
        assertThat(read(example.replaceAll("#(?=\\w)", "")).changes())
                .contains("metrics.listen: 127.0.0.1:9464", "quorum: 1");
    }

    @Test
    void flagsOverrideTheEnvironmentWhichOverridesTheFile() throws IOException {
        write("data: state\nlisten: a:1\norigin: file.example\nlimits: {connections: 1, idle_timeout: 2m}"
                .getBytes(UTF_8));
        Map<String, String> environment = Map.of(
                "LEDGER_SERVER_CONFIG", "etc/server.yaml",
                "LEDGER_SERVER_LISTEN", "b:2",
                "LEDGER_SERVER_LIMITS_CONNECTIONS", "2",
                "LEDGER_SERVER_TRUSTED_PROXIES", "10.0.0.0/8, ::1",
                "LEDGER_SERVER_PORT", "tcp://10.0.0.1:8080",
                "LEDGER_SERVER_SERVICE_HOST", "10.0.0.1");
        assertThat(new ServerCli(folder, environment)
                        .ok("serve --check --listen [::1]:3")
                        .out()
                        .lines()
                        .skip(1)
                        .map(String::strip))
                .containsExactly(
                        "data: " + folder.resolve("etc/state"),
                        "listen: [::1]:3",
                        "origin: file.example",
                        "trusted_proxies: 10.0.0.0/8, ::1/128",
                        "limits.connections: 2",
                        "limits.idle_timeout: 120s");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsAFileAsEditorsSaveIt(String charset) throws IOException {
        String yaml = "\ufeff# café\r\nanchors:\u00a0Open\u00a0\r\n\t\r\nlimits:\t\r\n  bytes_in_flight: '64 MiB'\r\n";
        assertThat(ConfigFile.read(write(yaml.getBytes(charset)), Settings.defaults())
                        .changes())
                .containsExactly("anchors: open", "limits.bytes_in_flight: 64 MiB");
    }

    @Test
    void aListItemMayHoldCommasAndSpaces() throws IOException {
        NoteKey key = NoteSigner.witness("b,c/witness", SigningKey.generate(new SecureRandom()))
                .key();
        Settings settings = read("mirrors: ['a, b']\nwitnesses:\n  - " + key + " https://b.example/witness/\n");
        assertThat(settings.get(Settings.MIRRORS))
                .containsExactly(folder.resolve("etc/a, b").toString());
        assertThat(settings.get(Settings.WITNESSES))
                .containsExactly(new LogSettings.Witness(key, URI.create("https://b.example/witness")));
        assertThatThrownBy(() -> read("witness_for: ['" + key + "']")).hasMessageContaining("is a witness's key");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                                     | 1000  | ''
            quorum_timeout: 500ms                  | 100   | ''
            quorum_timeout: 500ms;quorum: 0        | 1000  | ''
            witness_interval: 0                    | 0     | ''
            witness_interval: 10s;quorum: 0        | 10000 | ''
            witness_interval: 10s                  | 10000 | only every 10s, and quorum_timeout is 5s
            witness_interval: 8m;quorum_timeout: 9m | 480000 | after which verifiers turn undecided
            """)
    void theUsualIntervalFitsTheQuorumTimeoutAndAnotherMayBeWarnedOf(String yaml, long millis, String warning)
            throws IOException {
        Settings settings = read("witnesses: ['" + WITNESS + "']\n" + yaml.replace(';', '\n'));

        assertThat(settings.log().witnessInterval()).hasMillis(millis);
        assertThat(new ServerCli(folder).ok(CHECK).err()).contains(warning).hasLineCount(warning.isEmpty() ? 0 : 1);
    }

    @Test
    void aWitnessMayHaveAnIntervalOfItsOwn() throws IOException {
        assertThat(read("witnesses: ['" + WITNESS + " 5m']").changes())
                .containsExactly("witnesses: " + WITNESS + " 300s");
        assertThatThrownBy(() -> read("witnesses: ['" + WITNESS + " 288']"))
                .hasMessageContaining("\"288\" is not a time");
        assertThatThrownBy(() -> read("witnesses: ['" + WITNESS + " 5 m']"))
                .hasMessageContaining("its URL and perhaps an interval");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            anchors: open;lisen: a:1 | line 2: unknown setting "lisen"; did you mean "listen"?
            limits:;  idle-timeout: 1s | line 2: unknown setting "limits.idle-timeout"; did you mean "limits.idle_timeout"?
            limits:;connections: 5 | line 2: unknown setting "connections"; did you mean "limits.connections"?
            anchors: open;anchors: registered | line 2: "anchors" is set twice
            limits.connections: 1;limits: {connections: 2} | line 2: "limits.connections" is set twice
            ;;registration: closed | line 3: registration: "closed" is not one of: token, open
            listen: 8080 | line 1: listen: "8080" is not HOST:PORT
            listen: "[1:2]:80" | line 1: listen: "[1:2]:80" is not HOST:PORT
            listen: a..b:80 | line 1: listen: "a..b:80" is not HOST:PORT
            public_url: https://log.example:65536 | line 1: public_url: expected an http or https URL
            public_url: "https://log.example/\\u1FEF" | line 1: public_url: expected an http or https URL
            public_url: "https://log.example/\\uD800" | line 1: public_url: expected an http or https URL
            listen: | line 1: listen: it has no value
            listen: [a, b] | line 1: expected a single value for listen, found a list
            renewal: 30 | line 1: renewal: "30" is not a time
            limits: {connections: 1.000} | line 1: limits.connections: "1.000" is not a whole number
            limits: {bytes_in_flight: 1MiB} | is not a size of 8 MiB or more
            trusted_proxies:;- 10.0.0.1;- proxy.example | line 3: trusted_proxies: "proxy.example" is not an IP address
            origin: https://log.example | cannot name a log
            public_url: https://me:hunter2@log.example | line 1: public_url: expected an http or https URL
            tls: true | line 1: expected lines of the form "name: value"
            anchors: open;  listen: a:1 | line 2: not YAML
            anchors: open;---;listen: a:1 | line 2: not YAML
            limits: &a {limits: *a} | unknown setting "limits.limits"
            """)
    void aMistakeStopsTheStartAndIsNamedWithItsLine(String yaml, String message) throws IOException {
        write(yaml.replace(';', '\n').getBytes(UTF_8));
        assertThat(new ServerCli(folder).fails(2, CHECK))
                .contains("server.yaml: ", message)
                .doesNotContain("hunter2");
    }

    @Test
    void aFileThatIsNoConfigAtAllGetsOneLine() throws IOException {
        write("[".repeat(50_000).getBytes(UTF_8));
        assertThat(new ServerCli(folder).fails(2, CHECK)).contains("nested too deeply");
        write("#\nanchors: \u0007".getBytes(UTF_8));
        assertThat(new ServerCli(folder).fails(2, CHECK)).contains("line 2", "control character");
    }

    @Test
    void aMistakeInTheEnvironmentOrAFlagIsNamedToo() {
        assertThat(new ServerCli(folder, Map.of("LEDGER_SERVER_ANCHOR", "open")).fails(2, "serve --check"))
                .contains("did you mean LEDGER_SERVER_ANCHORS?");
        assertThat(new ServerCli(folder, Map.of("LEDGER_SERVER_QUORUM", "x")).fails(2, "serve --check"))
                .contains("LEDGER_SERVER_QUORUM: \"x\"");
        ServerCli halfTls = new ServerCli(folder, Map.of("LEDGER_SERVER_TLS_KEY", "key.pem"));
        assertThat(halfTls.fails(2, "serve --check")).contains("needs both");
        assertThat(halfTls.fails(2, "serve")).contains("needs both");
        assertThat(new ServerCli(folder).fails(2, "serve --listen a:65536")).contains("--listen: \"a:65536\"");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aListenAddressMayBeAComposeName() {
        assertThat(Address.parse("ledger_log_1:80").url("http")).hasToString("http://ledger_log_1:80");
    }
}
