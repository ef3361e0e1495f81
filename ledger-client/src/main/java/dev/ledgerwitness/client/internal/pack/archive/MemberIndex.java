package dev.ledgerwitness.client.internal.pack.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.units.ByteSizes;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Collects an archive's members, and refuses any that could land outside it or on another. */
final class MemberIndex {
    static final int MAX_MEMBERS = 200_000;
    static final int MAX_NAME_BYTES = 4096;

    private static final int MAX_DEPTH = 128;
    private static final long MAX_HEADER_BYTES = 64 << 20;

    private final NavigableMap<String, Member> members = new TreeMap<>();
    private final Set<String> folders = new HashSet<>();
    private long headerBytes;

    /** A name or a link's target. */
    static String text(byte[] raw) {
        if (raw.length > MAX_NAME_BYTES) {
            throw Refusals.overLimit(MAX_NAME_BYTES + " bytes in a name");
        }
        try {
            return Text.utf8(raw);
        } catch (FormatException e) {
            throw Refusals.unsupported("a name that is not UTF-8, " + Text.quote(new String(raw, UTF_8)));
        }
    }

    /** Where a name lands: {@code ./a//b/} is {@code a/b}. */
    static String pathOf(String name) {
        List<String> parts = Stream.of(name.split("/", -1))
                .filter(part -> !part.isEmpty() && !part.equals("."))
                .toList();
        if (name.matches("(?s)([A-Za-z]:)?/.*") || parts.contains("..") || name.contains("\\") || name.contains("\0")) {
            throw Refusals.refused("has the path " + Text.quote(name)
                    + ", which could lead out of it: a path is relative, with no backslash and no \"..\" part");
        }
        if (parts.size() > MAX_DEPTH) {
            throw Refusals.overLimit(MAX_DEPTH + " levels of folders");
        }
        return String.join("/", parts);
    }

    /** Bounds the memory and the time that headers take. */
    void countHeader(long bytes) {
        headerBytes += bytes;
        if (headerBytes > MAX_HEADER_BYTES) {
            throw Refusals.overLimit(ByteSizes.format(MAX_HEADER_BYTES) + " of names and headers");
        }
    }

    void add(String name, Member member) {
        String path = pathOf(name);
        if (!(member instanceof Member.Folder) && (path.isEmpty() || name.endsWith("/") || name.endsWith("/."))) {
            throw Refusals.ambiguous(Text.quote(name) + " is named like a folder, and is none");
        }
        if (members.putIfAbsent(path, member) != null) {
            throw Refusals.refused("holds " + Text.quote(path) + " twice, so one would overwrite the other");
        }
        if (members.size() > MAX_MEMBERS) {
            throw Refusals.overLimit(MAX_MEMBERS + " members");
        }
        countHeader(path.length()
                + (member instanceof Member.Link link ? link.target().length() : 0L));
        // One deep name implies many folders, each with a long name of its own.
        int end = path.lastIndexOf('/');
        while (end > 0 && folders.add(path.substring(0, end))) {
            countHeader(end);
            end = path.lastIndexOf('/', end - 1);
        }
    }

    Optional<Member> find(String name) {
        return Optional.ofNullable(members.get(pathOf(name)));
    }

    NavigableMap<String, Member> finish() {
        members.forEach((path, member) -> {
            String next = members.ceilingKey(path + "/");
            if (!(member instanceof Member.Folder) && next != null && next.startsWith(path + "/")) {
                throw Refusals.refused(
                        "would write " + Text.quote(next) + " through " + Text.quote(path) + ", which is no folder");
            }
        });
        return Collections.unmodifiableNavigableMap(members);
    }
}
