package dev.ledgerwitness.server.internal.config;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Optional;

/** An IP address, or a block of them in CIDR form. */
public record IpRange(InetAddress base, int prefixLength) {
    public static IpRange parse(String text) {
        String[] parts = text.split("/", 2);
        InetAddress base = literal(parts[0])
                .orElseThrow(() -> new FormatException(
                        Text.quote(text) + " is not an IP address, or a block of them such as 10.0.0.0/8"));
        int bits = Byte.SIZE * base.getAddress().length;
        return new IpRange(base, parts.length == 1 ? bits : (int) Encodings.natural(parts[1], bits));
    }

    /** Reads an address without ever asking DNS. */
    public static Optional<InetAddress> literal(String text) {
        byte[] bytes = NetUtil.createByteArrayFromIpAddressString(text);
        try {
            return bytes == null ? Optional.empty() : Optional.of(InetAddress.getByAddress(bytes));
        } catch (UnknownHostException wrongLength) {
            return Optional.empty();
        }
    }

    public boolean contains(InetAddress address) {
        byte[] ours = base.getAddress();
        byte[] theirs = address.getAddress();
        return ours.length == theirs.length && prefix(ours).equals(prefix(theirs));
    }

    @Override
    public String toString() {
        return NetUtil.toAddressString(base) + "/" + prefixLength;
    }

    private BigInteger prefix(byte[] address) {
        return new BigInteger(1, address).shiftRight(Byte.SIZE * address.length - prefixLength);
    }
}
