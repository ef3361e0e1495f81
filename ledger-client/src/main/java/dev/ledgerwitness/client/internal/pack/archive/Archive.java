package dev.ledgerwitness.client.internal.pack.archive;

import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.client.internal.pack.digest.Hashing;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Set;
import java.util.regex.Pattern;

/** An open zip or tar file. Nothing of it is ever written to disk. */
public final class Archive implements AutoCloseable {
    private static final Pattern NAME = Pattern.compile("(?is).*\\.(zip|tar|tar\\.gz|tgz)");

    private final Path file;
    private final FileChannel channel;
    private final long size;
    private final NavigableMap<String, Member> members;
    private final HashProgress progress;

    private Archive(Path file, FileChannel channel, HashProgress progress) throws IOException {
        this.file = file;
        this.channel = channel;
        this.size = channel.size();
        this.progress = progress;
        // The name decides, as it decides which program the user will run: one file can be both a zip and a tar.
        this.members = file.toString().toLowerCase(Locale.ROOT).endsWith(".zip")
                ? ZipReader.read(file, channel)
                : TarReader.read(file, size, progress);
    }

    public static boolean isNamedLikeOne(Path file) {
        return NAME.matcher(file.toString()).matches();
    }

    /** A file that is not what its name says has no members. */
    public static Archive open(Path file, HashProgress progress) {
        try {
            FileChannel channel = FileChannel.open(file);
            try {
                return new Archive(file, channel, progress);
            } catch (IOException | RuntimeException e) {
                channel.close();
                throw e;
            }
        } catch (IOException e) {
            throw Refusals.failure(file, e);
        }
    }

    /** By path. No path leads out of the archive, or through a member that is no folder. */
    public NavigableMap<String, Member> members() {
        return members;
    }

    /** Reads every file to its end, signed or not, unless together they are far more than the manifest lists. */
    public void readAll(VerifiedManifest manifest) {
        Expansion expansion = new Expansion(manifest, size);
        Set<Content> files = new LinkedHashSet<>();
        members.forEach((path, member) -> {
            if (member instanceof Member.File regular && files.add(regular.content())) {
                expansion.admit(path, regular.content().size());
            }
        });
        Hashing.onEveryCore(files, progress);
        files.forEach(Content::sha256);
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw Refusals.failure(file, e);
        }
    }
}
