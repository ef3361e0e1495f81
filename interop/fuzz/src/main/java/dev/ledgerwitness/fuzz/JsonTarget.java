package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.json.CanonicalJson;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Text decoding, JSON and its two canonical forms, and the scalars that JSON strings carry. */
final class JsonTarget implements Target {
    private static final Pattern ESCAPE = Pattern.compile("\\\\(u[0-9a-fA-F]{4}|[\"\\\\/bfnrt])");

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        String sample =
                "{\"b\":[1e21,-0.0,5e-324,1.5E-7,12345678901234567890],\"\\u00e9\\ud83d\\ude00\":[true,null,\"\\n\"]}";
        return List.of(
                fixtures.lines("leaves.jsonl").get(0),
                sample.getBytes(UTF_8),
                sample.getBytes(UTF_16LE),
                sample.getBytes(StandardCharsets.UTF_16),
                "2024-02-29T23:59:59.999Z".getBytes(UTF_8),
                "18446744073709551615".getBytes(UTF_8),
                "AAEC/w==".getBytes(UTF_8),
                ("sha256:" + Hash.sha256()).getBytes(UTF_8));
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> Text.utf8(input))
                .ifPresent(text -> Checks.requireEqual(input, text.getBytes(UTF_8), "decoded UTF-8"));
        Checks.accepted(() -> Text.decode(input)).ifPresent(text -> {
            Checks.accepted(() -> Json.parse(text)).ifPresent(json -> check(text, json));
            checkScalars(text);
        });
    }

    private static void check(String text, Json json) {
        Checks.require(ESCAPE.matcher(text).replaceAll("").indexOf('\\') < 0, "accepted an escape that JSON lacks");
        Checks.requireEqual(json, Json.parse(json.compact()), "the compact form");
        Checks.requireEqual(json, Json.parse(json.pretty()), "the indented form");
        Checks.requirePrintable(json.compact());
        Checks.accepted(json::canonical)
                .ifPresent(once -> Checks.requireEqual(once, CanonicalJson.jcs(once), "JCS twice"));
        Checks.accepted(json::canonicalForPacks)
                .ifPresent(once -> Checks.requireEqual(once, CanonicalJson.pack(once), "the pack form twice"));
        if (json instanceof Json.Num number) {
            Checks.accepted(json::canonical)
                    .ifPresent(once -> Checks.require(
                            Double.parseDouble(Text.utf8(once)) == Double.parseDouble(number.literal()),
                            "JCS changed a number's value"));
        }
    }

    /** Each has one spelling, so writing gives back what was read. */
    private static void checkScalars(String text) {
        Checks.accepted(() -> Timestamps.parse(text))
                .ifPresent(time -> Checks.requireEqual(text, Timestamps.format(time), "a time"));
        Checks.accepted(() -> Version.parse(text))
                .ifPresent(version -> Checks.requireEqual(text, version.toString(), "a version"));
        Checks.accepted(() -> Encodings.fromBase64(text))
                .ifPresent(bytes -> Checks.requireEqual(text, Encodings.base64(bytes), "base64"));
        Checks.accepted(() -> Hash.parse(text))
                .ifPresent(hash -> Checks.require(
                        text.toLowerCase(Locale.ROOT).contains(hash.hex()), "a digest that the text lacks"));
    }
}
