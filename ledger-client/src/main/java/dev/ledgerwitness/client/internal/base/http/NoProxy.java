package dev.ledgerwitness.client.internal.base.http;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.util.IPAddress;

/** Matches a host against the list in {@code no_proxy}, by curl's rules. It asks no name server. */
final class NoProxy {
    private static final Pattern RANGE = Pattern.compile("([^/]+)(?:/([0-9]{1,3}))?");

    private NoProxy() {}

    static boolean matches(String list, String host) {
        if (list.equals("*")) {
            return true;
        }
        Optional<byte[]> address = address(host.replaceAll("[\\[\\]]", ""));
        return Pattern.compile("[,\\s]+")
                .splitAsStream(list)
                .anyMatch(item -> address.isPresent() ? inRange(address.get(), item) : inDomain(host, item));
    }

    private static boolean inDomain(String host, String item) {
        String domain = bare(item);
        return !domain.isEmpty() && ("." + bare(host)).endsWith("." + domain);
    }

    private static String bare(String name) {
        return name.replaceAll("^\\.|\\.$", "").toLowerCase(Locale.ROOT);
    }

    private static boolean inRange(byte[] address, String item) {
        Matcher range = RANGE.matcher(item);
        Optional<byte[]> network = range.matches() ? address(range.group(1)) : Optional.empty();
        if (network.isEmpty() || network.get().length != address.length) {
            return false;
        }
        int width = address.length * Byte.SIZE;
        int prefix = range.group(2) == null ? 0 : Integer.parseInt(range.group(2));
        // To curl, /0 is the same as no prefix length.
        int free = prefix == 0 ? 0 : width - prefix;
        return free >= 0
                && new BigInteger(1, address)
                                .xor(new BigInteger(1, network.get()))
                                .bitLength()
                        <= free;
    }

    private static Optional<byte[]> address(String text) {
        boolean v4 = text.matches("[0-9.]+") && IPAddress.isValidIPv4(text);
        if (!v4 && !text.matches("[0-9A-Fa-f]*:[0-9A-Fa-f:.]+")) {
            return Optional.empty();
        }
        try {
            // In brackets, what is not an address is refused and not looked up.
            return Optional.of(
                    InetAddress.getByName(v4 ? text : "[" + text + "]").getAddress());
        } catch (UnknownHostException notAnAddress) {
            return Optional.empty();
        }
    }
}
