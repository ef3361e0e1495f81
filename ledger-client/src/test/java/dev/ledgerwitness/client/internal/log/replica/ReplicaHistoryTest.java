package dev.ledgerwitness.client.internal.log.replica;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Version;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** An author with a long history, and entries from a later format. */
class ReplicaHistoryTest extends PackScene {
    /** Memory allocated stands in for work done, since it does not depend on the machine's speed. */
    private long costOfFirstSync(String home) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        user(home).ok("sync");
        return threads.getCurrentThreadAllocatedBytes() - before;
    }

    private void rotate(int from, int to) {
        IntStream.range(from, to)
                .forEach(i ->
                        log.append(acme.rotate("r" + i, Optional.of(new Version(i)), Optional.of(Duration.ofDays(1)))));
    }

    @Test
    void aHistoryCostsInProportionToItsLength() {
        cli.ok("sync");
        rotate(0, 256);
        long shorter = costOfFirstSync("shorter");
        rotate(256, 1024);
        assertThat(costOfFirstSync("longer")).isLessThan(6 * shorter);
    }

    /** Each command opens the replica anew, so it must rebuild the author from a snapshot and the entries since. */
    @Test
    void anAuthorIsWholeAfterAnyNumberOfEntries() {
        for (int epoch = 1; epoch <= 40; epoch++) {
            log.append(acme.rotate("r" + epoch));
            String shown = cli.ok("registry show --author acme --json").out();
            assertThat(shown).contains("\"r" + epoch + "\"", "\"r1\"");
        }
        anchored("p", "r40");
        log.append(acme.revoke("r40", Reason.COMPROMISED, Optional.of(TestClock.START)));
        rejected("key_revoked", "p --author acme");
    }

    @Test
    void anEntryOfALaterFormatIsNotForgottenWhenOthersFollowIt() {
        anchored("p", "k1");
        verified("p --author acme");
        log.append(acme.revoke("k1"));
        String revocation = new String(log.leaf(2), UTF_8);
        Anchor later = TestAuthor.anchor("somebody", "later");
        log.rollBackTo(2);
        log.appendRaw(revocation.replace("\"v\":1", "\"v\":2").getBytes(UTF_8));
        undecided("upgrade_needed", "p --author acme");

        log.append(later);
        undecided("upgrade_needed", "p --author acme");
        undecided("upgrade_needed", "p --author acme --offline");
    }
}
