package dev.ledgerwitness.server.internal.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.server.internal.config.IpRange;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClientLimitsTest {
    private static final Proxies PROXIES = new Proxies(List.of(IpRange.parse("10.0.0.0/9"), IpRange.parse("fd00::/8")));

    private final AtomicLong nanos = new AtomicLong(Long.MAX_VALUE - 1000);

    private static InetAddress ip(String text) {
        return IpRange.literal(text).orElseThrow();
    }

    private static long admitted(RateLimiter limiter, String client) {
        return IntStream.range(0, 1000).filter(i -> limiter.tryTake(ip(client))).count();
    }

    @Test
    void aClientGetsOneSecondsBurstAndThenItsRate() {
        RateLimiter limiter = new RateLimiter(200, nanos::get);
        assertThat(limiter.isSpent(ip("192.0.2.1"))).isFalse();
        assertThat(admitted(limiter, "192.0.2.1")).isEqualTo(200);
        assertThat(limiter.isSpent(ip("192.0.2.1"))).isTrue();
        assertThat(admitted(limiter, "192.0.2.2")).isEqualTo(200);
        nanos.addAndGet(Duration.ofMillis(250).toNanos());
        assertThat(admitted(limiter, "192.0.2.1")).isEqualTo(50);
        nanos.addAndGet(Duration.ofHours(1).toNanos());
        assertThat(admitted(limiter, "192.0.2.1")).isEqualTo(200);
    }

    @Test
    void oneIpv6NetworkIsOneClient() {
        RateLimiter limiter = new RateLimiter(5, nanos::get);
        assertThat(admitted(limiter, "2001:db8::1")).isEqualTo(5);
        assertThat(admitted(limiter, "2001:db8::ffff:2")).isZero();
        assertThat(admitted(limiter, "2001:db8:0:1::1")).isEqualTo(5);
    }

    @Test
    void remembersABoundedNumberOfClients() throws IOException {
        RateLimiter limiter = new RateLimiter(5, nanos::get);
        for (int i = 0; i < 3 * RateLimiter.MAX_CLIENTS; i++) {
            limiter.tryTake(
                    InetAddress.getByAddress(ByteBuffer.allocate(4).putInt(i).array()));
        }
        assertThat(limiter.clientsRemembered()).isEqualTo(RateLimiter.MAX_CLIENTS);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            192.0.2.9  | 198.51.100.1                      | 192.0.2.9
            10.128.0.1 | 198.51.100.1                      | 10.128.0.1
            10.0.0.1   | 198.51.100.1                      | 198.51.100.1
            10.0.0.1   | 192.0.2.1, 198.51.100.1, 10.0.0.2 | 198.51.100.1
            10.0.0.1   | 198.51.100.1:4711                 | 198.51.100.1
            fd00::1    | [2001:db8::1]:4711                | 2001:db8::1
            10.0.0.1   | 198.51.100.1, localhost           | 10.0.0.1
            10.0.0.1   | ''                                | 10.0.0.1
            """)
    void believesOnlyWhatTrustedProxiesAppended(String peer, String forwarded, String client) {
        assertThat(PROXIES.client(ip(peer), List.of(forwarded))).isEqualTo(ip(client));
    }

    @Test
    void capsEachAddressButNotAProxy() {
        ConnectionCaps caps = new ConnectionCaps(5, 2, PROXIES);
        assertThat(IntStream.range(0, 9).filter(i -> caps.tryOpen(ip("192.0.2.1"))))
                .hasSize(2);
        assertThat(IntStream.range(0, 9).filter(i -> caps.tryOpen(ip("10.0.0.1"))))
                .hasSize(3);
        caps.closed(ip("192.0.2.1"));
        assertThat(caps.tryOpen(ip("192.0.2.1"))).isTrue();
    }
}
