package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The values of some platform configuration registers, by number. */
final class PcrValues {
    static final int LAST = 31;

    /** A register starts as all ones or all zeros, except that a TPM's PCR 0 may end in the locality of its start. */
    private static final Pattern INITIAL = Pattern.compile("f+|0+[0-4]");

    /** In lower-case hex. */
    private final SortedMap<Integer, String> values;

    private PcrValues(SortedMap<Integer, String> values) {
        this.values = values;
    }

    static PcrValues of(Map<Integer, byte[]> values) {
        SortedMap<Integer, String> hex = new TreeMap<>();
        values.forEach((number, value) -> hex.put(number, HexFormat.of().formatHex(value)));
        return new PcrValues(hex);
    }

    /** Reads at least one value of {@code length} bytes, in either case and perhaps after 0x, as tools print them. */
    static PcrValues fromJson(JsonObject json, int length) {
        SortedMap<Integer, String> values = new TreeMap<>();
        for (String name : json.members().keySet()) {
            values.put(number(name), json.string(name, text -> hex(text, length)));
        }
        if (values.isEmpty()) {
            throw new FormatException("give at least one PCR value");
        }
        return new PcrValues(values);
    }

    /** A number has one spelling, so a map without duplicate names has no register twice. */
    static int number(String name) {
        try {
            return (int) Encodings.natural(name, LAST);
        } catch (FormatException e) {
            throw new FormatException(Text.quote(name) + " is not a PCR's number, such as \"7\", from 0 to " + LAST);
        }
    }

    private static String hex(String text, int length) {
        String digits = Text.trim(text).toLowerCase(Locale.ROOT).replaceFirst("^0x", "");
        if (digits.length() != 2 * length || !digits.chars().allMatch(HexFormat::isHexDigit)) {
            throw new FormatException(
                    Text.quote(text) + " is not a SHA-" + 8 * length + " value of " + 2 * length + " hex digits");
        }
        return digits;
    }

    /** In ascending order. */
    List<Integer> numbers() {
        return List.copyOf(values.keySet());
    }

    /** Whether the register is here, and something was measured into it. */
    boolean isMeasured(int number) {
        String value = values.get(number);
        return value != null && !INITIAL.matcher(value).matches();
    }

    boolean has(int number, String hex) {
        return hex.equals(values.get(number));
    }

    /** The values one after another, in the order of their numbers. */
    byte[] concatenated() {
        return HexFormat.of().parseHex(String.join("", values.values()));
    }

    /** Rejects these values unless they include all that the policy expects. */
    void requireAll(PcrValues expected) {
        expected.values.forEach((number, value) -> {
            String found = values.get(number);
            if (found == null) {
                throw EvidenceCheck.rejection("the hardware policy expects a value in PCR " + number
                        + ", but the evidence covers only " + names());
            } else if (!found.equals(value)) {
                throw EvidenceCheck.rejection("PCR " + number + " is " + found + ", but the hardware policy expects "
                        + value + ", so the machine was in another state");
            }
        });
    }

    String names() {
        return names(numbers());
    }

    /** {@code PCR 7}, {@code PCRs 0, 4 and 7}. */
    static String names(List<Integer> numbers) {
        List<String> words = numbers.stream().map(String::valueOf).toList();
        int last = words.size() - 1;
        if (last < 1) {
            return words.isEmpty() ? "no PCR" : "PCR " + words.get(0);
        }
        return "PCRs " + String.join(", ", words.subList(0, last)) + " and " + words.get(last);
    }

    JsonObject toJson() {
        JsonObject json = new JsonObject();
        values.forEach((number, value) -> json.put(number.toString(), value));
        return json;
    }
}
