package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.server.internal.access.Proxies;
import dev.ledgerwitness.server.internal.config.IpRange;
import dev.ledgerwitness.server.internal.witness.AddCheckpoint;
import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** What a server reads of a request: its query, its headers, and the body of a request to cosign. */
public final class RequestTarget implements Target {
    private final Proxies proxies = new Proxies(List.of(IpRange.parse("10.0.0.0/8"), IpRange.parse("fd00::/8")));
    private final InetAddress proxy = IpRange.parse("10.0.0.1").base();
    private final InetAddress stranger = IpRange.parse("192.0.2.7").base();

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        return Fixtures.texts(
                "start=1&limit=%31%30&author=7",
                "text/plain;q=0.9, application/json; Q=0.125",
                "gzip;q=0, *",
                "192.0.2.1:80, [2001:db8::1%1]:443, ::ffff:10.0.0.2,fd00::1",
                "2001:db8::/32",
                "old 1\n" + TreeHash.EMPTY.base64() + "\n\n" + Text.utf8(fixtures.file("checkpoint")));
    }

    @Override
    public void run(byte[] input) {
        String text = new String(input, ISO_8859_1);
        Checks.accepted(() -> new Query(text, List.of("start", "limit", "author")))
                .ifPresent(query -> {
                    Checks.accepted(query::limit)
                            .ifPresent(limit -> Checks.require(limit >= 1 && limit <= Query.MAX_PAGE, "a bad limit"));
                    Checks.accepted(() -> query.natural("start"))
                            .ifPresent(start -> Checks.require(start >= 0, "a negative start"));
                    Checks.accepted(() -> query.find("author", AuthorId::parse));
                });
        String lower = text.toLowerCase(Locale.ROOT);
        Checks.require(
                !AcceptHeaders.acceptsGzip(text) || lower.contains("gzip") || lower.contains("*"), "gzip unasked");
        Checks.require(!AcceptHeaders.prefersText(text) || lower.contains("text/plain"), "text unasked");

        Checks.require(
                !Proxies.network(proxies.client(proxy, List.of(text)))
                        .getHostAddress()
                        .contains("%"),
                "a zone splits a client");
        Checks.requireEqual(stranger, proxies.client(stranger, List.of(text)), "a client that names another");
        Checks.requireEqual(stranger, proxies.client(proxy, List.of(text, "192.0.2.7")), "the client that a proxy saw");
        Checks.accepted(() -> IpRange.parse(text))
                .ifPresent(range -> Checks.require(range.contains(range.base()), "a range without its own base"));

        Checks.accepted(() -> AddCheckpoint.parse(input))
                .ifPresent(request -> Checks.requireEqual(
                        Text.utf8(input),
                        "old " + request.oldSize() + "\n"
                                + request.proof().hashes().stream()
                                        .map(hash -> hash.base64() + "\n")
                                        .collect(Collectors.joining())
                                + "\n" + request.note().text(),
                        "the request written out"));
    }
}
