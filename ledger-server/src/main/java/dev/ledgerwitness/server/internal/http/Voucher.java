package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.server.internal.config.IpRange;
import dev.ledgerwitness.server.internal.journal.Authenticator;
import io.netty.util.NetUtil;
import io.vertx.core.http.HttpHeaders;
import java.net.InetAddress;
import java.util.Objects;
import java.util.Optional;

/**
 * One node's word to another on whom a request is from. It is the client's address and an HMAC under the cluster's secret,
 * which ties it to the route and the credential. The credential itself goes along unchanged, and the writer checks it.
 */
record Voucher(Authenticator authenticator) {
    static final String HEADER = "ledger-forwarded";

    String issue(Exchange exchange, Route route) {
        String client = NetUtil.toAddressString(exchange.client());
        return client + " " + authenticator.tag(Authenticator.Purpose.FORWARDING, digest(client, exchange, route));
    }

    /** The client that a node vouches for, or nothing if the request has no voucher. One that is false is refused. */
    Optional<InetAddress> check(Exchange exchange, Route route) {
        return Optional.ofNullable(exchange.header(HEADER)).map(header -> {
            String[] parts = header.split(" ", 2);
            return IpRange.literal(parts[0])
                    .filter(client -> parts.length == 2
                            && authenticator.isTag(
                                    parts[1], Authenticator.Purpose.FORWARDING, digest(parts[0], exchange, route)))
                    .orElseThrow(() -> new FormatException(
                            "only the nodes of this cluster may send the header " + HEADER + "; leave it out"));
        });
    }

    private static Hash digest(String client, Exchange exchange, Route route) {
        String credential = Objects.requireNonNullElse(exchange.header(HttpHeaders.AUTHORIZATION), "");
        return Hash.sha256(String.join("\n", client, route.method().name(), route.path(), credential)
                .getBytes(UTF_8));
    }
}
