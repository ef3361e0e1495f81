package dev.ledgerwitness.client.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** A program called cosign that hands what it is to sign to the test, through files. The real one is tried in interop/. */
public final class FakeCosign implements AutoCloseable {
    private static final String SCRIPT = """
            #!/bin/sh
            cd "$(dirname "$0")"
            printf '%s\\n' "$@" >arguments
            while [ "$1" != --bundle ]; do shift; done
            cp "$3" asking && mv asking request
            until [ -e reply ]; do sleep 0.01; done
            if [ ! -s reply ]; then rm reply; printf 'no \\033[31mlogin\\n' >&2; exit 1; fi
            mv reply "$2"
            """;

    private final Path folder;
    private final ScheduledExecutorService poller = Executors.newSingleThreadScheduledExecutor();
    private volatile UnaryOperator<byte[]> signer = message -> new byte[0];

    public FakeCosign(Path folder) {
        assumeTrue(Files.isExecutable(Path.of("/bin/sh")), "needs a POSIX shell");
        this.folder = folder;
        DurableFiles.replace(folder.resolve("cosign"), SCRIPT.getBytes(UTF_8));
        assertThat(folder.resolve("cosign").toFile().setExecutable(true)).isTrue();
        poller.scheduleWithFixedDelay(this::answer, 0, 5, TimeUnit.MILLISECONDS);
    }

    /** An empty bundle makes the program fail. */
    public void signWith(UnaryOperator<byte[]> bundles) {
        signer = bundles;
    }

    public String path() {
        return folder + ":/usr/bin:/bin";
    }

    public List<String> arguments() {
        return new String(InputFiles.read(folder.resolve("arguments"), 1 << 16), UTF_8)
                .lines()
                .toList();
    }

    private void answer() {
        Path request = folder.resolve("request");
        if (Files.exists(request)) {
            byte[] bundle = new byte[0];
            try {
                bundle = signer.apply(InputFiles.read(request, 1 << 24));
            } finally {
                assertThat(request.toFile().delete()).isTrue();
                DurableFiles.replace(folder.resolve("reply"), bundle);
            }
        }
    }

    @Override
    public void close() {
        poller.shutdownNow();
    }
}
