package dev.ledgerwitness.server.internal.config;

import dev.ledgerwitness.client.internal.base.devices.DeviceKey;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyReferences;
import dev.ledgerwitness.client.internal.base.text.Secrets;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.units.ByteSizes;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.server.internal.data.KeyLocation;
import dev.ledgerwitness.server.internal.log.LogSettings;
import java.net.URI;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads values as people write them. A failure says which form was expected. */
final class SettingParsers {
    private static final Pattern QUANTITY = Pattern.compile("([0-9]{1,9})\\h*([A-Za-z]*)");
    private static final Map<String, Long> MILLISECONDS = Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L);
    private static final Map<String, Long> BYTES = Map.of("kib", 1L << 10, "mib", 1L << 20, "gib", 1L << 30);
    private static final int MAX_COUNT = 1_000_000_000;

    private SettingParsers() {}

    static int count(String text) {
        if (!text.matches("[1-9][0-9]{0,9}") || Long.parseLong(text) > MAX_COUNT) {
            throw new FormatException(
                    Text.quote(text) + " is not a whole number from 1 to " + MAX_COUNT + ", in digits alone");
        }
        return Integer.parseInt(text);
    }

    static Duration duration(String text) {
        long millis = quantity(text, MILLISECONDS);
        if (millis < 1 || millis > Duration.ofDays(1).toMillis()) {
            throw new FormatException(
                    Text.quote(text) + " is not a time from 1ms to 24h with its unit, such as 500ms, 30s or 2m");
        }
        return Duration.ofMillis(millis);
    }

    /** A duration, or zero for no wait at all. */
    static Duration interval(String text) {
        return text.matches("0\\h*(ms|s|m|h)?") ? Duration.ZERO : duration(text);
    }

    static long size(String text, long least) {
        long bytes = quantity(text, BYTES);
        if (bytes < least) {
            throw new FormatException(
                    Text.quote(text) + " is not a size of " + ByteSizes.format(least) + " or more, in KiB, MiB or GiB");
        }
        return bytes;
    }

    /** Zero for anything but a number with one of the units. */
    private static long quantity(String text, Map<String, Long> units) {
        Matcher parts = QUANTITY.matcher(text);
        return parts.matches()
                ? Long.parseLong(parts.group(1))
                        * units.getOrDefault(parts.group(2).toLowerCase(Locale.ROOT), 0L)
                : 0;
    }

    static <E extends Enum<E>> E choice(String text, Class<E> type) {
        List<E> choices = List.of(type.getEnumConstants());
        return choices.stream()
                .filter(choice -> choice.name().equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(() -> new FormatException(Text.quote(text) + " is not one of: "
                        + choices.stream()
                                .map(choice -> choice.name().toLowerCase(Locale.ROOT))
                                .collect(Collectors.joining(", "))));
    }

    static Path path(String text, Path base) {
        try {
            return text.startsWith("~/")
                    ? Path.of(System.getProperty("user.home"), text.substring(2))
                    : base.resolve(text);
        } catch (InvalidPathException e) {
            throw new FormatException(Text.quote(text) + " is not a path: " + e.getReason());
        }
    }

    static KeyLocation key(String text, Path base) {
        Secrets.requireNoPin(text);
        return KeyReferences.isReference(text)
                ? new KeyLocation.InDevice(new DeviceKey(text))
                : new KeyLocation.InFile(path(text, base));
    }

    /** The URL without a final slash. A failure never repeats it, as it may hold a password. */
    static URI url(String text) {
        String form = "expected an http or https URL without user name, query or fragment, such as https://log.example";
        // Encoding normalizes the text first, which fails on half a character and can yield one that no URL has.
        if (!text.matches("https?://\\P{Cs}+")) {
            throw new FormatException(form);
        }
        try {
            return Urls.prefix(Urls.prefix(text).toASCIIString());
        } catch (FormatException e) {
            throw new FormatException(form);
        }
    }

    static String origin(String text) {
        if (!text.matches("[!-~&&[^+]]{1,200}") || text.contains("://")) {
            throw new FormatException(Text.quote(text) + " cannot name a log: use up to 200 ASCII characters without"
                    + " a scheme, a space or a plus, such as log.example/releases");
        }
        return text;
    }

    /** A value in a form that would be read back. */
    static String show(Object value) {
        if (value instanceof Optional<?> optional) {
            return optional.map(SettingParsers::show).orElse("");
        } else if (value instanceof List<?> list) {
            return list.stream().map(SettingParsers::show).collect(Collectors.joining(", "));
        } else if (value instanceof Duration time) {
            return time.toMillisPart() == 0 ? time.toSeconds() + "s" : time.toMillis() + "ms";
        } else if (value instanceof Long bytes) {
            return ByteSizes.format(bytes);
        } else if (value instanceof LogSettings.Witness witness) {
            return witness.key() + " " + witness.url()
                    + witness.interval().map(time -> " " + show(time)).orElse("");
        }
        return value instanceof Enum<?> choice ? choice.name().toLowerCase(Locale.ROOT) : value.toString();
    }

    static boolean flag(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw new FormatException(Text.quote(text) + " is not true or false");
        };
    }

    static String mirror(String text, Path base) {
        return (text.contains("://") ? url(text) : path(text, base)).toString();
    }

    static LogSettings.Witness witness(String text) {
        List<String> words = List.of(text.split("\\h+"));
        if (words.size() < 2 || words.size() > 3) {
            throw new FormatException(
                    "expected a witness's key, its URL and perhaps an interval, with spaces between, such as"
                            + " \"b.example/witness+1a2b3c4d+BA... https://b.example/witness\"");
        }
        NoteKey key = NoteKey.parse(words.get(0));
        if (key.type() == NoteKey.Type.ED25519) {
            throw new FormatException(Text.quote(key.name())
                    + " is a log's key; give the key on a \"witness\" line of that server's policy");
        }
        return new LogSettings.Witness(
                key, url(words.get(1)), words.stream().skip(2).findFirst().map(SettingParsers::interval));
    }

    static NoteKey logKey(String text) {
        NoteKey key = NoteKey.parse(text);
        if (key.type() != NoteKey.Type.ED25519) {
            throw new FormatException(Text.quote(key.name())
                    + " is a witness's key; give the key on the \"log\" line of that log's policy");
        }
        return key;
    }
}
