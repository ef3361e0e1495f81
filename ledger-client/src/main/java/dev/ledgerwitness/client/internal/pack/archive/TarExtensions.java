package dev.ledgerwitness.client.internal.pack.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.tar.TarConstants;

/** What the pax and GNU headers before a member say of it. Each fact may be stated once, so none overrides another. */
final class TarExtensions {
    static final String PATH = "path";
    static final String LINK_PATH = "linkpath";

    private static final String SIZE = "size";
    private static final Pattern RECORD = Pattern.compile("([1-9][0-9]{0,6}) ([^=\\s\\x00][^=\\x00]*)=");
    private static final Pattern SPARSE = Pattern.compile("(?s)GNU\\.sparse\\..*|SCHILY\\.realsize|SUN\\.holesdata");

    /** The smallest size that a plain header cannot hold. */
    private static final long LARGE = 1L << 33;

    /** Each character stands for one byte. */
    private final Map<String, String> facts = new HashMap<>();

    private final Set<Byte> kinds = new HashSet<>();

    void add(byte kind, byte[] data) {
        if (!kinds.add(kind)) {
            throw Refusals.ambiguous("a member has two extended headers of one kind");
        }
        String text = new String(data, ISO_8859_1);
        switch (kind) {
            case TarConstants.LF_GNUTYPE_LONGNAME -> put(PATH, withoutTerminator(text));
            case TarConstants.LF_GNUTYPE_LONGLINK -> put(LINK_PATH, withoutTerminator(text));
            default -> addRecords(text);
        }
    }

    private static String withoutTerminator(String name) {
        return name.endsWith("\0") ? name.substring(0, name.length() - 1) : name;
    }

    /** A pax record is {@code LENGTH KEY=VALUE} and a newline. */
    private void addRecords(String text) {
        Matcher start = RECORD.matcher(text);
        for (int at = 0; at < text.length(); ) {
            int end = start.region(at, text.length()).lookingAt() ? at + Integer.parseInt(start.group(1)) : -1;
            if (end < 0 || end <= start.end() || end > text.length() || text.charAt(end - 1) != '\n') {
                throw Refusals.damaged("a pax header is malformed");
            }
            String key = start.group(2);
            if (SPARSE.matcher(key).matches()) {
                throw Refusals.unsupported("a sparse file");
            } else if (key.equals(PATH) || key.equals(LINK_PATH) || key.equals(SIZE)) {
                put(key, text.substring(start.end(), end - 1));
            }
            at = end;
        }
    }

    private void put(String key, String value) {
        if (value.isEmpty() || facts.putIfAbsent(key, value) != null) {
            throw Refusals.ambiguous("a member's " + key + " is empty, or is stated twice");
        }
    }

    boolean isEmpty() {
        return kinds.isEmpty();
    }

    boolean changesAMember() {
        return !facts.isEmpty();
    }

    String name(String key, String inHeader) {
        return MemberIndex.text(facts.getOrDefault(key, inHeader).getBytes(ISO_8859_1));
    }

    /** A program that ignored another size would take the file's content for further members. */
    long size(long inHeader) {
        String stated = facts.get(SIZE);
        if (stated == null) {
            return inHeader;
        }
        long size = stated.matches("[0-9]{1,18}") ? Long.parseLong(stated) : -1;
        if (size != inHeader && size < LARGE) {
            throw Refusals.ambiguous("a member's two headers give different sizes");
        }
        return size;
    }
}
