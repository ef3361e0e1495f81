package dev.ledgerwitness.server.internal.demo;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.server.internal.Server;
import dev.ledgerwitness.server.internal.log.LogView;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A signing key is stolen, and then the master key. Every verdict is the client's own, and a surprise stops it. */
public final class Story {
    private static final String STOLEN_KEY = "homes/acme/keys/ci-2.key";
    private static final String STOLEN_MASTER_KEY = "homes/acme/keys/50001-master.key";
    private static final List<String> CUSTODIANS = List.of("ann", "bob", "cy");

    private final Server server;
    private final Path folder;
    private final Console console;
    private final Clock clock;
    private final Actor acme;
    private final Actor user;
    private final Actor thief;

    /** @param folder gains the packs and the actors' homes, and holds the server's data directory */
    public Story(Server server, Path folder, Console console, Clock clock) {
        this.server = server;
        this.folder = folder;
        this.console = console;
        this.clock = clock;
        acme = new Actor("acme", folder, console, clock);
        user = new Actor("user", folder, console, clock);
        thief = new Actor("thief", folder, console, clock);
    }

    public void tell() {
        tellOfASigningKey();
        nameCustodians();
        succeed(stealMasterKey());
    }

    /** The first part: a rotation, a theft, a revocation and a re-signing. */
    public void tellOfASigningKey() {
        console.line("A temporary log, " + server.ledger().origin() + ", is running. Every command below is real.");
        release();
        rotate();
        Instant theft = steal();
        revoke(theft);
        signAgain();
    }

    private void release() {
        scene("1. Acme registers a key and ships two releases. A user verifies one.");
        acme.runs("init --log " + server.url() + " --token-file "
                + folder.relativize(server.tokens().operatorFile()));
        acme.runs("key generate --id ci-1");
        acme.runs("registry pin --author 50001 --name acme --key ci-1");
        acme.runs(signing("widget-1.0", "ci-1", 1));
        acme.runs(signing("widget-1.1", "ci-1", 2));
        user.runs("init --log " + server.url());
        user.shows(verifying("widget-1.1"));
    }

    private void rotate() {
        scene("2. Acme rotates to a new key. What the old one signed still verifies.");
        acme.runs("key generate --id ci-2");
        acme.runs("registry rotate --author acme --new-key ci-2 --master-key 50001-master --effective-from-version 3");
        acme.runs(signing("widget-2.0", "ci-2", 3));
        user.concludes(verifying("widget-1.1"));
    }

    private Instant steal() {
        scene(
                "3. A thief copies the new key. A forged release verifies, but only once it is in the log for all to see.");
        Instant theft = afterLastEntry();
        thief.runs("init --log " + server.url());
        thief.runs(signing("widget-2.1", STOLEN_KEY, 4));
        user.concludes(verifying("widget-2.1"));
        console.line("   Acme has not noticed yet, and ships another release with that key.");
        acme.runs(signing("widget-2.2", "ci-2", 5));
        return theft;
    }

    private void revoke(Instant theft) {
        scene("4. Acme finds a release that it never made, and revokes the key from the time of the theft.");
        acme.shows("registry revoke --author acme --epoch 1 --reason compromised --master-key 50001-master --after "
                + Timestamps.format(theft));
        scene("5. The thief's release now fails, and an older version number is no help. Acme's earlier one stands.");
        user.isRefused(Code.KEY_REVOKED, verifying("widget-2.1"));
        thief.isRefused(Code.KEY_REVOKED, signing("backdated", STOLEN_KEY, 3));
        user.concludes(verifying("widget-2.0"));
    }

    private void signAgain() {
        scene("6. Acme's own last release came after the cut-off too, so Acme signs it again with a third key.");
        acme.runs("key generate --id ci-3");
        acme.runs("registry rotate --author acme --new-key ci-3 --master-key 50001-master");
        acme.runs("resign widget-2.2 --key ci-3 --anchor");
        user.concludes(verifying("widget-2.2"));
    }

    private void nameCustodians() {
        scene("7. Acme names three custodians, any two of whom can replace its master key.");
        StringBuilder keys = new StringBuilder();
        for (String name : CUSTODIANS) {
            new Actor(name, folder, console, clock).runs("key generate --id " + name);
            keys.append(" --recovery-key homes/" + name + "/keys/" + name + ".pub");
        }
        acme.runs("registry recovery --author acme --master-key 50001-master" + keys);
    }

    private Instant stealMasterKey() {
        scene("8. The thief copies the master key, adds a key of its own, and forges another release.");
        Instant theft = afterLastEntry();
        thief.runs("key generate --id intruder");
        thief.runs("registry rotate --author acme --new-key intruder --keep-active --master-key " + STOLEN_MASTER_KEY);
        thief.runs(signing("widget-3.0", "intruder", 6));
        user.concludes(verifying("widget-3.0"));
        return theft;
    }

    private void succeed(Instant theft) {
        scene("9. Acme makes a new master key. Two custodians approve it, with no network.");
        acme.runs("key generate --id master-2");
        acme.runs("registry succeed --author acme --new-master master-2 --reason compromised --after "
                + Timestamps.format(theft) + " --statement-out succession.json");
        new Actor("ann", folder, console, clock).shows("registry approve succession.json --with ann");
        new Actor("cy", folder, console, clock).runs("registry approve succession.json --with cy");
        acme.runs("registry submit succession.json");

        scene(
                "10. The thief's release falls, and the stolen master key can do nothing more. Acme's own releases stand.");
        user.isRefused(Code.KEY_REVOKED, verifying("widget-3.0"));
        thief.isRefused(
                Code.BAD_SIGNATURE, "registry close --author acme --reason retired --master-key " + STOLEN_MASTER_KEY);
        user.concludes(verifying("widget-2.2"));
    }

    private void scene(String words) {
        console.line("");
        console.line(words);
    }

    /** Makes a release's folder, and returns the command that signs it. */
    private String signing(String release, String key, int version) {
        Path file = folder.resolve(release).resolve("widget.txt");
        try {
            Files.createDirectories(folder.resolve(release));
            Files.writeString(file, "This is " + release + ".\n");
        } catch (IOException e) {
            throw InputFiles.failure("write", file, e);
        }
        return "sign " + release + " --id " + release + " --key " + key + " --author 50001 --version " + version
                + " --anchor";
    }

    private static String verifying(String release) {
        return "verify " + release + " --author acme";
    }

    /** A cut-off takes in its own millisecond, so the theft gets one that no earlier entry has. */
    private Instant afterLastEntry() {
        LogView view = server.ledger().view();
        Instant next = Leaf.parse(view.leaf(view.size() - 1)).loggedAt().plusMillis(1);
        while (clock.instant().isBefore(next)) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
        return next;
    }
}
