package dev.ledgerwitness.client.internal.verify.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Asks git where a file came from. Only plumbing that reads stored objects is run, and the bytes are compared here.
 * So the index and its flags have no say, and no filter, hook, pager or monitor of the repository's choosing starts.
 */
final class Git {
    private static final int TIMEOUT_SECONDS = 20;
    private static final Pattern TREE_ENTRY = Pattern.compile("100(?:644|755) blob ([0-9a-f]+)\t.*", Pattern.DOTALL);
    private static final Pattern COMMIT = Pattern.compile("commit ([0-9a-f]+)\n([0-9]{1,11}) ([0-9a-f ]*)\n([^\n]*)\n");

    /** Why a file has no commit, worded to follow its name. */
    static final class NotCommitted extends Exception {
        private static final long serialVersionUID = 1;

        /** Git gave no answer, so the file may be committed after all. */
        final boolean unanswered;

        NotCommitted(String reason) {
            this(reason, false);
        }

        private NotCommitted(String reason, boolean unanswered) {
            super(reason);
            this.unanswered = unanswered;
        }
    }

    private final String program;
    private final Path folder;

    Git(String program, Path folder) {
        this.program = program;
        this.folder = folder;
    }

    /** The commit that gave a file in this folder the {@code content} that was read from it. */
    KeyDirectory.Commit commitOf(Path file, byte[] content) throws NotCommitted {
        if (Files.isSymbolicLink(file)) {
            throw new NotCommitted("is a link, and git does not record what a link leads to");
        }
        String name = String.valueOf(file.getFileName());
        String head = text(run("rev-parse", "--verify", "HEAD^{commit}")).strip();
        Matcher entry = TREE_ENTRY.matcher(text(run("ls-tree", "-z", head, "--", name)));
        if (!entry.matches()) {
            throw new NotCommitted("is not committed to git");
        }
        if (!withUnixLineEnds(run("cat-file", "blob", entry.group(1))).equals(withUnixLineEnds(content))) {
            throw new NotCommitted("has changed since it was committed to git");
        }
        Matcher commit = COMMIT.matcher(
                text(run("rev-list", "-1", "--encoding=UTF-8", "--format=%at %P%n%an <%ae>", head, "--", name)));
        if (!commit.matches()) {
            throw new NotCommitted("has a commit whose author and date git cannot give");
        }
        boolean shallow = commit.group(3).isEmpty()
                && text(run("rev-parse", "--is-shallow-repository")).strip().equals("true");
        return new KeyDirectory.Commit(
                commit.group(1), commit.group(4), Instant.ofEpochSecond(Long.parseLong(commit.group(2))), shallow);
    }

    /** Git itself changes a text file's line ends on checkout. A raw key has no lines. */
    private static String withUnixLineEnds(byte[] content) {
        String bytes = new String(content, ISO_8859_1);
        return content.length == PublicKey.LENGTH ? bytes : bytes.replace("\r\n", "\n");
    }

    private static String text(byte[] output) {
        return new String(output, UTF_8);
    }

    private byte[] run(String... arguments) throws NotCommitted {
        Process git;
        try {
            git = command(arguments).start();
        } catch (IOException e) {
            throw new NotCommitted(
                    "cannot be traced to a commit, because git is not installed or does not start", true);
        }
        CompletableFuture.delayedExecutor(TIMEOUT_SECONDS, TimeUnit.SECONDS).execute(git::destroyForcibly);
        try (InputStream out = git.getInputStream();
                InputStream err = git.getErrorStream()) {
            byte[] output = out.readNBytes(KeyFiles.LIMIT + 1);
            if (output.length <= KeyFiles.LIMIT && git.waitFor() != 0) {
                throw failure(text(err.readNBytes(err.available())));
            }
            return output;
        } catch (IOException e) {
            throw failure("");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw failure("");
        } finally {
            git.destroyForcibly();
        }
    }

    private static NotCommitted failure(String complaint) {
        if (complaint.contains("not a git repository")) {
            return new NotCommitted("is not in a git repository");
        } else if (complaint.contains("Needed a single revision")) {
            return new NotCommitted("is not committed to git");
        }
        return new NotCommitted(
                "cannot be traced to a commit: "
                        + complaint
                                .lines()
                                .findFirst()
                                .map(line -> "git says " + Text.quote(line))
                                .orElse("git did not finish"),
                true);
    }

    private ProcessBuilder command(String... arguments) {
        List<String> words =
                new ArrayList<>(List.of(program, "-C", folder.toAbsolutePath().toString()));
        words.addAll(List.of("--no-pager", "--no-replace-objects", "--literal-pathspecs"));
        // A bare repository can be committed inside another, with a history of its author's invention.
        words.addAll(List.of("-c", "core.fsmonitor=false", "-c", "safe.bareRepository=explicit"));
        words.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(words);
        Map<String, String> environment = builder.environment();
        // Inside a hook, GIT_DIR and its kin point at another repository. The user's own configuration stays.
        environment.keySet().removeIf(name -> name.startsWith("GIT_") && !name.startsWith("GIT_CONFIG_"));
        // A partial clone would fetch a missing object, by a command that its configuration names.
        environment.put("GIT_NO_LAZY_FETCH", "1");
        environment.put("GIT_ALLOW_PROTOCOL", "");
        environment.put("LC_ALL", "C");
        return builder;
    }
}
