package dev.ledgerwitness.client.internal.verify.git;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.Tool;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyDirectoryTest {
    private static final PublicKey KEY = TestAuthor.key("k").publicKey();
    private static final PublicKey OTHER = TestAuthor.key("other").publicKey();

    @TempDir
    Path repository;

    private Path keys;
    private Path file;

    @BeforeEach
    void writeKey() throws IOException {
        keys = Files.createDirectories(repository.resolve("our keys"));
        file = Files.write(keys.resolve("ci.pub"), KEY.bytes());
    }

    private String git(String line, String... more) throws Exception {
        return Tool.run(repository, "git -c user.name=Release -c user.email=release@example.test " + line, more)
                .strip();
    }

    private String commitAll() throws Exception {
        git("init -q");
        git("add -A");
        git("commit -q --allow-empty --date=2026-02-15T09:30:00Z -m keys");
        return git("rev-parse HEAD");
    }

    private void assertNotCommitted(String why) {
        KeyDirectory.Match match = KeyDirectory.check(keys, "ci", KEY);
        assertThat(match.commit()).isEmpty();
        assertThat(match.whyNotCommitted().orElseThrow()).contains("ci.pub", why);
    }

    @Test
    void givesTheCommitThatLastChangedTheFile() throws Exception {
        String id = commitAll();
        commitAll();
        KeyDirectory.Commit commit = new KeyDirectory.Commit(
                id, "Release <release@example.test>", Instant.parse("2026-02-15T09:30:00Z"), false);
        assertThat(KeyDirectory.check(keys, "ci", KEY))
                .isEqualTo(new KeyDirectory.Match(file, Optional.of(commit), Optional.empty(), true));
    }

    @Test
    void saysWhenAShallowCloneHidesTheRealCommit(@TempDir Path clone) throws Exception {
        commitAll();
        commitAll();
        git("clone -q --depth 1", repository.toUri().toString(), clone.toString());
        assertThat(KeyDirectory.check(clone.resolve("our keys"), "ci", KEY)
                        .commit()
                        .orElseThrow()
                        .shallow())
                .isTrue();
    }

    @Test
    void aStagedFileIsNotCommitted() throws Exception {
        git("init -q");
        assertNotCommitted("is not committed");
        git("commit -q --allow-empty -m start");
        git("add -A");
        assertNotCommitted("is not committed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--assume-unchanged", "--skip-worktree"})
    void theIndexCannotHideAChange(String flag) throws Exception {
        Files.write(file, OTHER.bytes());
        commitAll();
        git("update-index", flag, "our keys/ci.pub");
        Files.write(file, KEY.bytes());
        assertThat(git("status --porcelain")).isEmpty();
        assertNotCommitted("has changed");
    }

    @Test
    void aReplacementObjectCannotHideAChange() throws Exception {
        Files.write(file, OTHER.bytes());
        commitAll();
        Files.write(file, KEY.bytes());
        git("replace", git("rev-parse", "HEAD:our keys/ci.pub"), git("hash-object -w", "our keys/ci.pub"));
        assertNotCommitted("has changed");
    }

    @Test
    void aRepositoryPlantedAsPlainFilesHasNoSay() throws Exception {
        assumeFalse(git("version").matches("git version 2\\.([12]?[0-9]|3[0-7])\\..*"), "needs git 2.38 or later");
        git("init -q --bare", keys.toString());
        for (String step : List.of("add ci.pub", "commit -q -m invented")) {
            Tool.run(keys, "git -c user.name=x -c user.email=x --git-dir=. --work-tree=. " + step);
        }
        assertNotCommitted("bare repository");
    }

    @Test
    void lineEndsFromACheckoutAreNoChange() throws Exception {
        Files.writeString(file, KeyFiles.encodePublic(KEY));
        commitAll();
        Files.writeString(file, KeyFiles.encodePublic(KEY).replace("\n", "\r\n"));
        assertThat(KeyDirectory.check(keys, "ci", KEY).commit()).isPresent();
    }

    @Test
    void aCommittedLinkIsNotACommittedKey() throws Exception {
        Files.createSymbolicLink(file, Files.move(file, repository.resolve("elsewhere")));
        commitAll();
        assertNotCommitted("is a link");
    }

    @Test
    void theRepositorysConfigurationRunsNothing() throws Exception {
        Files.writeString(repository.resolve(".gitattributes"), "*.pub filter=x diff=x\n");
        commitAll();
        Path mark = repository.resolve("ran");
        for (String setting :
                List.of("core.fsmonitor", "core.pager", "filter.x.clean", "filter.x.smudge", "diff.x.textconv")) {
            git("config", setting, "touch '" + mark + "'; cat");
        }
        assertThat(KeyDirectory.check(keys, "ci", KEY).commit()).isPresent();
        assertThat(mark).doesNotExist();
        git("hash-object", "our keys/ci.pub");
        assertThat(mark).as("porcelain does run them").exists();
    }

    @Test
    void aPartialCloneFetchesNothing() throws Exception {
        commitAll();
        String blob = git("rev-parse", "HEAD:our keys/ci.pub");
        Files.delete(repository.resolve(".git/objects/" + blob.substring(0, 2) + "/" + blob.substring(2)));
        Path mark = repository.resolve("ran");
        git("config remote.origin.url", repository.toString());
        git("config remote.origin.promisor true");
        git("config remote.origin.uploadpack", "touch '" + mark + "'; false");
        assertNotCommitted("cannot be traced");
        assertThat(mark).doesNotExist();
    }

    @Test
    void withoutGitTheKeyStillMatches() {
        KeyDirectory.Match match =
                KeyDirectory.check(keys, "ci", KEY, repository.resolve("no-git").toString());
        assertThat(match.commit()).isEmpty();
        assertThat(match.whyNotCommitted().orElseThrow()).contains("git is not installed");
    }

    @Test
    void refusesOtherKeysAndOtherPlaces() throws IOException {
        Files.write(repository.resolve("up.pub"), OTHER.bytes());
        Map.of(
                        "ci",
                        "but the signer used",
                        "nobody",
                        "there is no key file",
                        "../up",
                        "cannot name a file",
                        ".ci",
                        "cannot name a file")
                .forEach((signer, cause) -> assertThatThrownBy(() -> KeyDirectory.check(keys, signer, OTHER))
                        .hasMessageContaining(cause)
                        .isInstanceOfSatisfying(
                                LedgerException.class, e -> assertThat(e.code()).isEqualTo(Code.UNTRUSTED_SIGNER)));
    }
}
