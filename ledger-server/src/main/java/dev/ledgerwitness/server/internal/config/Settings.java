package dev.ledgerwitness.server.internal.config;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.internal.bucket.BucketAddress;
import dev.ledgerwitness.server.internal.data.KeyLocation;
import dev.ledgerwitness.server.internal.log.LogSettings;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Every setting's value. Immutable. The constants are the one list of what can be set. */
public final class Settings {
    /** Who may read the log. */
    public enum Reads {
        OPEN,
        TOKEN
    }

    /** Who may pin a new author. */
    public enum Registration {
        TOKEN,
        OPEN
    }

    /** Whose packs may be anchored without a token. */
    public enum Anchors {
        REGISTERED,
        OPEN
    }

    /** How the server's own log lines are written. */
    public enum LogFormat {
        TEXT,
        JSON
    }

    /** The least grave log lines that are written. */
    public enum LogLevel {
        DEBUG,
        INFO,
        WARN,
        ERROR
    }

    private static final List<Setting<?>> DEFINED = new ArrayList<>();

    public static final Setting<Path> DATA =
            define(new Setting<>("data", Path.of("data"), false, SettingParsers::path));
    public static final Setting<Address> LISTEN = define(Setting.of("listen", "127.0.0.1:8080", Address::parse));
    public static final Setting<Optional<URI>> PUBLIC_URL = define(Setting.optional("public_url", SettingParsers::url));
    public static final Setting<Optional<String>> ORIGIN = define(Setting.optional("origin", SettingParsers::origin));

    public static final Setting<Reads> READS = choice("reads", Reads.OPEN);
    public static final Setting<Registration> REGISTRATION = choice("registration", Registration.TOKEN);
    public static final Setting<Anchors> ANCHORS = choice("anchors", Anchors.REGISTERED);
    public static final Setting<List<IpRange>> TRUSTED_PROXIES =
            define(Setting.list("trusted_proxies", (text, base) -> IpRange.parse(text)));
    public static final Setting<Optional<Path>> TLS_CERTIFICATE = define(Setting.optionalPath("tls.certificate"));
    public static final Setting<Optional<Path>> TLS_KEY = define(Setting.optionalPath("tls.key"));

    public static final Setting<List<KeyLocation>> LOG_KEYS = define(Setting.list("keys.log", SettingParsers::key));
    public static final Setting<List<KeyLocation>> WITNESS_KEYS =
            define(Setting.list("keys.witness", SettingParsers::key));
    public static final Setting<Duration> KEY_TIMEOUT = duration("keys.timeout", "5s");
    public static final Setting<Boolean> ML_DSA = define(Setting.of("keys.ml_dsa", "false", SettingParsers::flag));

    public static final Setting<List<LogSettings.Witness>> WITNESSES =
            define(Setting.list("witnesses", (text, base) -> SettingParsers.witness(text)));
    public static final Setting<Optional<Integer>> QUORUM =
            define(Setting.optional("quorum", text -> (int) Encodings.natural(text, Short.MAX_VALUE)));
    public static final Setting<Duration> QUORUM_TIMEOUT = duration("quorum_timeout", "5s");
    public static final Setting<Optional<Duration>> WITNESS_INTERVAL =
            define(Setting.optional("witness_interval", SettingParsers::interval));
    public static final Setting<Duration> RENEWAL = duration("renewal", "30s");
    public static final Setting<List<String>> MIRRORS = define(Setting.list("mirrors", SettingParsers::mirror));
    public static final Setting<List<NoteKey>> WITNESS_FOR =
            define(Setting.list("witness_for", (text, base) -> SettingParsers.logKey(text)));

    public static final Setting<Optional<Path>> SIGSTORE_TRUSTED_ROOT =
            define(Setting.optionalPath("sigstore.trusted_root"));

    public static final Setting<Optional<BucketAddress>> CLUSTER_BUCKET =
            define(Setting.optional("cluster.bucket", BucketAddress::parse));
    public static final Setting<Optional<URI>> CLUSTER_ENDPOINT =
            define(Setting.optional("cluster.endpoint", SettingParsers::url));
    public static final Setting<String> CLUSTER_REGION =
            define(Setting.of("cluster.region", "us-east-1", ClusterSettings::region));
    public static final Setting<Optional<URI>> CLUSTER_NODE_URL =
            define(Setting.optional("cluster.node_url", SettingParsers::url));
    public static final Setting<Optional<Path>> CLUSTER_SECRET_FILE =
            define(Setting.optionalPath("cluster.secret_file"));
    public static final Setting<Duration> CLUSTER_TAKEOVER =
            define(Setting.of("cluster.takeover", "5s", ClusterSettings::takeover));

    public static final Setting<Integer> WRITES_PER_SECOND = count("limits.writes_per_second", "200");
    public static final Setting<Integer> STATEMENTS_PER_DAY = count("limits.statements_per_day", "1000");
    public static final Setting<Integer> ANCHOR_QUEUE = count("limits.anchor_queue", "16384");
    public static final Setting<Integer> STATEMENT_QUEUE = count("limits.statement_queue", "1024");
    public static final Setting<Long> BYTES_IN_FLIGHT = define(Setting.of(
            "limits.bytes_in_flight", "32MiB", text -> SettingParsers.size(text, VerifiedManifest.MAX_BYTES)));
    public static final Setting<Integer> CONNECTIONS = count("limits.connections", "2048");
    public static final Setting<Integer> CONNECTIONS_PER_ADDRESS = count("limits.connections_per_address", "256");
    public static final Setting<Duration> IDLE_TIMEOUT = duration("limits.idle_timeout", "30s");
    public static final Setting<Duration> REQUEST_TIMEOUT = duration("limits.request_timeout", "60s");
    public static final Setting<Duration> DRAIN_TIMEOUT = duration("limits.drain_timeout", "8s");

    public static final Setting<Optional<Address>> METRICS_LISTEN =
            define(Setting.optional("metrics.listen", Address::parse));
    public static final Setting<LogFormat> LOG_FORMAT = choice("logging.format", LogFormat.TEXT);
    public static final Setting<LogLevel> LOG_LEVEL = choice("logging.level", LogLevel.INFO);

    static final List<Setting<?>> ALL = List.copyOf(DEFINED);

    private final Map<String, Object> values;

    private Settings(Map<String, Object> values) {
        this.values = values;
    }

    private static <T> Setting<T> define(Setting<T> setting) {
        DEFINED.add(setting);
        return setting;
    }

    private static <E extends Enum<E>> Setting<E> choice(String name, E fallback) {
        return define(
                Setting.of(name, fallback.name(), text -> SettingParsers.choice(text, fallback.getDeclaringClass())));
    }

    private static Setting<Integer> count(String name, String fallback) {
        return define(Setting.of(name, fallback, SettingParsers::count));
    }

    private static Setting<Duration> duration(String name, String fallback) {
        return define(Setting.of(name, fallback, SettingParsers::duration));
    }

    public static Settings defaults() {
        return new Settings(Map.of());
    }

    static Setting<?> named(String name) {
        return ALL.stream()
                .filter(setting -> setting.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new FormatException("unknown setting " + Text.quote(name) + "; did you mean \""
                        + Spelling.nearest(name, ALL.stream().map(Setting::name).toList()) + "\"?"));
    }

    @SuppressWarnings("unchecked") // Only with() adds a value, and its types agree.
    public <T> T get(Setting<T> setting) {
        return (T) values.getOrDefault(setting.name(), setting.fallback());
    }

    public <T> Settings with(Setting<T> setting, T value) {
        Map<String, Object> more = new HashMap<>(values);
        more.put(setting.name(), value);
        return new Settings(more);
    }

    /** Sets a value by its name in the file and its text in the environment. */
    public Settings with(String name, String text) {
        return withText(named(name), text, Path.of(""));
    }

    <T> Settings withText(Setting<T> setting, String text, Path base) {
        return with(setting, setting.read(text, base));
    }

    /** A line for each value that is not its default. No setting holds a secret. */
    public List<String> changes() {
        return ALL.stream()
                .filter(setting -> !get(setting).equals(setting.fallback()))
                .map(setting -> setting.name() + ": " + SettingParsers.show(get(setting)))
                .toList();
    }

    public Path data() {
        return get(DATA);
    }

    /** Fails with {@code bad_usage} if values contradict one another. */
    public void requireConsistent() {
        Objects.requireNonNull(log());
        cluster().ifPresent(ClusterSettings::requireNodeUrl);
        if (get(TLS_CERTIFICATE).isPresent() != get(TLS_KEY).isPresent()) {
            throw new LedgerException(Code.BAD_USAGE, "TLS needs both tls.certificate and tls.key; only one is set");
        }
    }

    /** Empty for a single log. Fails with {@code bad_usage} if values contradict one another. */
    public Optional<ClusterSettings> cluster() {
        return ClusterSettings.of(this);
    }

    /** The part that the log itself needs. Fails with {@code bad_usage} if values contradict one another. */
    public LogSettings log() {
        LogSettings.Builder log = LogSettings.builder()
                .logKeys(get(LOG_KEYS))
                .witnessKeys(get(WITNESS_KEYS))
                .keyTimeout(get(KEY_TIMEOUT))
                .mlDsa(get(ML_DSA))
                .witnesses(get(WITNESSES))
                .quorumTimeout(get(QUORUM_TIMEOUT))
                .renewal(get(RENEWAL))
                .mirrors(get(MIRRORS))
                .anchorQueue(get(ANCHOR_QUEUE))
                .statementQueue(get(STATEMENT_QUEUE))
                .statementsPerDay(get(STATEMENTS_PER_DAY));
        get(ORIGIN).ifPresent(log::origin);
        get(QUORUM).ifPresent(log::quorum);
        get(WITNESS_INTERVAL).ifPresent(log::witnessInterval);
        return log.build();
    }
}
