package dev.ledgerwitness.client.internal.base.devices;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A PKCS#11 URI (RFC 7512). An attribute that is not understood is refused, since ignoring it could select another key.
 * A failure repeats no value, as one may be a PIN.
 *
 * @param token the attributes that the library, the slot and the token must have, by their names in the URI
 * @param id {@code CKA_ID}, in hex
 */
record Pkcs11Uri(
        Map<String, String> token, Optional<String> label, Optional<String> id, Optional<Path> module, PinSource pin) {
    static final String SCHEME = "pkcs11:";

    private static final List<String> OF_TOKEN = List.of(
            "token",
            "manufacturer",
            "model",
            "serial",
            "slot-id",
            "slot-description",
            "slot-manufacturer",
            "library-manufacturer",
            "library-description",
            "library-version");
    private static final List<String> PATH =
            Stream.concat(Stream.of("object", "id", "type"), OF_TOKEN.stream()).toList();
    private static final List<String> QUERY = List.of("module-path", "pin-source");
    private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{2})?");

    static Pkcs11Uri parse(String text) {
        String[] halves = text.substring(SCHEME.length()).split("\\?", 2);
        Map<String, byte[]> path = attributes(halves[0], ';', PATH);
        Map<String, byte[]> query = attributes(halves.length == 2 ? halves[1] : "", '&', QUERY);
        // Tools print a URI for each half of a pair. Either will do, since the halves are found together.
        if (!text(path, "type").orElse("private").matches("private|public")) {
            throw new FormatException("the type in a pkcs11: URI must be private or public");
        }
        Map<String, String> token = new TreeMap<>();
        OF_TOKEN.forEach(name -> text(path, name).ifPresent(value -> token.put(name, value)));
        token.computeIfPresent("slot-id", (name, value) -> number(name, value, "[0-9]+"));
        token.computeIfPresent(
                "library-version",
                (name, value) -> number(name, value.contains(".") ? value : value + ".0", "[0-9]+\\.[0-9]+"));
        return new Pkcs11Uri(
                Map.copyOf(token),
                text(path, "object"),
                Optional.ofNullable(path.get("id")).map(HexFormat.of()::formatHex),
                text(query, "module-path").map(file -> AbsolutePaths.parse("module-path", file)),
                text(query, "pin-source").map(PinSource::parse).orElse(PinSource.DEFAULT));
    }

    private static Map<String, byte[]> attributes(String part, char separator, List<String> known) {
        Map<String, byte[]> found = new HashMap<>();
        for (String attribute : part.isEmpty() ? new String[0] : part.split(String.valueOf(separator), -1)) {
            String[] sides = attribute.split("=", 2);
            if (sides.length < 2 || !known.contains(sides[0])) {
                throw new FormatException((separator == ';' ? "before" : "after")
                        + " its \"?\", a pkcs11: URI takes NAME=VALUE with \"" + separator
                        + "\" between, and only these names: " + String.join(", ", known)
                        + (separator == ';' ? ". After it come " + String.join(" and ", QUERY) : ""));
            }
            if (found.put(sides[0], decode(sides[0], sides[1])) != null) {
                throw new FormatException("the pkcs11: URI has " + sides[0] + " twice");
            }
        }
        return found;
    }

    private static byte[] decode(String name, String value) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Matcher escape = ESCAPE.matcher(value);
        int end = 0;
        while (escape.find()) {
            if (escape.group(1) == null) {
                throw new FormatException("in the pkcs11: URI's " + name
                        + ", a % needs two hex digits after it; write %25 for the sign itself");
            }
            bytes.writeBytes(value.substring(end, escape.start()).getBytes(UTF_8));
            bytes.write(HexFormat.fromHexDigits(escape.group(1)));
            end = escape.end();
        }
        bytes.writeBytes(value.substring(end).getBytes(UTF_8));
        return bytes.toByteArray();
    }

    private static Optional<String> text(Map<String, byte[]> attributes, String name) {
        try {
            return Optional.ofNullable(attributes.get(name)).map(Text::utf8);
        } catch (FormatException e) {
            throw new FormatException("the pkcs11: URI's " + name + " is not UTF-8");
        }
    }

    /** Without leading zeros, so that it can be compared as text. */
    private static String number(String name, String value, String form) {
        if (!value.matches(form)) {
            throw new FormatException("the pkcs11: URI's " + name + " must be a decimal number");
        }
        return value.replaceAll("\\b0+(?=[0-9])", "");
    }

    boolean matches(Map<String, String> attributes) {
        return attributes.entrySet().containsAll(token.entrySet());
    }
}
