package dev.ledgerwitness.client.internal.log.sqlite;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LinkedCopyTest {
    private static final List<String> SCHEMA = List.of("CREATE TABLE notices (code TEXT)");

    @Test
    void aCopyThroughALinkHasWhatIsOnlyInTheWriteAheadLog(@TempDir Path dir) throws IOException {
        Path file = dir.resolve("real/replica.db");
        SqliteDatabase.open(file, 2, SCHEMA, old -> {}).close();
        Path link = Files.createSymbolicLink(dir.resolve("replica.db"), file);

        try (SqliteDatabase owner = SqliteDatabase.open(file, 2, SCHEMA, old -> {})) {
            owner.write(() -> {
                owner.update("INSERT INTO notices VALUES ('alarm')");
                return owner;
            });
            try (SqliteDatabase copy = SqliteDatabase.openCopy(link, 2, SCHEMA, old -> {})) {
                Optional<String> notice =
                        copy.read(() -> copy.one("SELECT code FROM notices", row -> row.getString(1)));
                assertThat(notice).contains("alarm");
            }
        }
    }
}
