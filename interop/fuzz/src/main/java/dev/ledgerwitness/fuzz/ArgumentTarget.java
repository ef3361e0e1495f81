package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.log.monitor.Webhook;
import java.net.URI;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;

/** What people type: lengths of time, moments, URLs and bearer tokens. */
final class ArgumentTarget implements Target {
    private static final Clock CLOCK = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        return Fixtures.texts(
                "90d",
                "1h 30m5s250ms",
                "now",
                "2026-02-15",
                "2026-02-15 09:30:00 UTC",
                "9999-12-31T23:59:59.999+01:00",
                "+999999999-12-31T23:59Z",
                "https://log.example:8443/a%20b/",
                "http://[::1]:80",
                "https://user:secret@log.example/?a#b",
                "lw_abc-DEF==");
    }

    @Override
    public void run(byte[] input) {
        String text = new String(input, UTF_8);
        Checks.accepted(() -> Durations.parse(text))
                .ifPresent(length -> Checks.require(
                        Durations.parse(Durations.format(length)).compareTo(length) <= 0, "a length was rounded up"));
        Checks.accepted(() -> Instants.parse(text, CLOCK))
                .ifPresent(time -> Checks.requireEqual(
                        time.getEpochSecond(),
                        Instants.parse(Instants.show(time), CLOCK).getEpochSecond(),
                        "the moment written out"));
        Checks.accepted(() -> Urls.prefix(text)).ifPresent(url -> {
            URI below = Urls.below(url, "checkpoint");
            Checks.requireEqual(Urls.host(url), Urls.host(below), "the host of a path below");
            Checks.requireEqual(Urls.isPrivate(url), Urls.isPrivate(below), "whether a token may go there");
            Checks.requirePrintable(Urls.show(below));
        });
        Checks.accepted(() -> Webhook.parseUrl(text))
                .ifPresent(url -> Checks.require(
                        Urls.hasHost(url) && url.getUserInfo() == null, "a webhook with no host, or with a user"));
        Checks.accepted(() -> new BearerToken(text, false))
                .ifPresent(token ->
                        Checks.require(token.exposeSecret().matches("[!-~]+"), "a token that breaks a header"));
    }
}
