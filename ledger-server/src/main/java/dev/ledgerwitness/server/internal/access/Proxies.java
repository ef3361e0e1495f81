package dev.ledgerwitness.server.internal.access;

import dev.ledgerwitness.server.internal.config.IpRange;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds whom a request is from, believing {@code X-Forwarded-For} only as far as trusted proxies wrote it. */
public record Proxies(List<IpRange> trusted) {
    private static final Pattern WITH_PORT = Pattern.compile("(\\[[^]]*]|[0-9.]+):[0-9]+");
    private static final int SITE_PREFIX_BYTES = 8;

    public boolean trusts(InetAddress address) {
        return !trusted.isEmpty() && trusted.stream().anyMatch(range -> range.contains(address));
    }

    /** Each proxy appends its peer, so the client is the last address that is not a trusted proxy's. */
    public InetAddress client(InetAddress peer, List<String> forwardedFor) {
        InetAddress client = peer;
        String[] hops = String.join(",", forwardedFor).split(",", -1);
        for (int i = hops.length - 1; i >= 0 && trusts(client); i--) {
            Matcher withPort = WITH_PORT.matcher(hops[i].strip());
            Optional<InetAddress> hop = IpRange.literal(withPort.matches() ? withPort.group(1) : hops[i].strip());
            if (hop.isEmpty()) {
                break;
            }
            client = hop.get();
        }
        return client;
    }

    /** What limits count as one client: an IPv4 address, or an IPv6 /64, all of which one machine can use. */
    public static InetAddress network(InetAddress address) {
        if (!(address instanceof Inet6Address)) {
            return address;
        }
        byte[] bytes = address.getAddress();
        Arrays.fill(bytes, SITE_PREFIX_BYTES, bytes.length, (byte) 0);
        try {
            return InetAddress.getByAddress(bytes);
        } catch (UnknownHostException e) {
            throw new AssertionError("sixteen bytes are an address", e);
        }
    }
}
