package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.server.testing.ManualLinks;
import dev.ledgerwitness.server.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualLinksTest {
    @Test
    void noLinkInTheCheckoutIsBroken() throws IOException {
        assertThat(ManualLinks.broken(Shell.ROOT)).isEmpty();
    }

    @Test
    void theCheckFindsEachKindOfBrokenLinkAndNothingElse(@TempDir Path folder) throws IOException {
        Path root = folder.resolve("root");
        Files.createDirectories(root.resolve("docs"));
        Files.writeString(folder.resolve("outside.md"), "");
        Files.writeString(root.resolve("README.md"), """
                # Top
                [here](#top), [`code`](docs/a.md#the-logs-keys), [repeat](docs/a.md#the-logs-keys-1), [folder](docs),
                [web](https://example.com/none), `[quoted](none.md)`.
                [missing
                page](docs/none.md), ![image](none.png "title"), [comment](docs/a.md#comment), [out](../outside.md).

                [reference]: docs/gone.md
                """);
        Files.writeString(root.resolve("docs/a.md"), """
                ## The log's `keys`
                ```sh
                # Comment
                [quoted](none.md)
                ```
                ## The log's keys
                [up](../README.md#top), [wrong folder](README.md), [wrong page](#top)
                """);

        assertThat(ManualLinks.broken(root))
                .containsExactly(
                        "README.md: docs/none.md",
                        "README.md: none.png",
                        "README.md: docs/a.md#comment",
                        "README.md: ../outside.md",
                        "README.md: docs/gone.md",
                        "docs/a.md: README.md",
                        "docs/a.md: #top");
    }
}
