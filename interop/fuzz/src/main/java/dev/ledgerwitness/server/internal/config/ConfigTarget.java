package dev.ledgerwitness.server.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Scratch;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.note.NoteSigner;
import java.util.List;

/** The YAML file. An input is also the value of each setting, as a flag or a variable would give it. */
public final class ConfigTarget implements Target {
    private final Scratch scratch = new Scratch();

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        String witness =
                NoteSigner.witness("w.example", Fixtures.key("witness")).key() + " https://w.example/w";
        String log = NoteSigner.log("b.example", Fixtures.key("log")).key().toString();
        return Fixtures.texts(
                """
                data: ~/data # a comment
                listen: "[::1]:8080"
                public_url: https://log.example/
                origin: log.example/a
                registration: open
                trusted_proxies: [10.0.0.0/8, "::1"]
                limits:
                  idle_timeout: &time 30s
                  request_timeout: *time
                  bytes_in_flight: 32MiB
                  connections: !!int 12
                keys: {ml_dsa: yes, log: [a.key]}
                """,
                "%YAML 1.2\n---\nwitnesses:\n  - " + witness + "\nquorum: 1\nwitness_for: |\n  " + log + "\n",
                "mirrors:\n  - >-\n    https://m.example\n  - 'folder'\nlogging.level: \"w\\x61rn\"\ntls: ~\n",
                witness,
                log,
                "[::1]:80",
                "log.example:0",
                "500ms",
                "1 GiB",
                "2001:db8::/32,10.0.0.1",
                "https://log.example:8/a/");
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> ConfigFile.read(scratch.write("server.yaml", input), Settings.defaults()))
                .ifPresent(ConfigTarget::check);
        String text = new String(input, UTF_8);
        for (Setting<?> setting : Settings.ALL) {
            Checks.accepted(() -> Settings.defaults().with(setting.name(), text))
                    .ifPresent(ConfigTarget::check);
        }
    }

    /** What a server does with its settings before it opens anything. */
    private static void check(Settings settings) {
        Checks.accepted(settings::log);
        Address listen = settings.get(Settings.LISTEN);
        Checks.requireEqual(listen, Address.parse(listen.toString()), "the address written out");
        Checks.require(Urls.hasHost(listen.url("http")), "the address makes no URL");
        settings.get(Settings.PUBLIC_URL)
                .ifPresent(
                        url -> Checks.requireEqual(url, Urls.prefix(url.toString()), "the URL as a client reads it"));
        settings.get(Settings.TRUSTED_PROXIES)
                .forEach(range -> Checks.requireEqual(range, IpRange.parse(range.toString()), "the range written out"));
    }
}
