package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertFails;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.server.internal.repair.Fsck;
import dev.ledgerwitness.server.internal.store.NativeLibrary;
import dev.ledgerwitness.server.testing.ServerCli;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskFullTest {
    @TempDir
    Path disk;

    @Test
    void everyReceiptSurvivesReadsGoOnAndARestartWithRoomResumes() throws InterruptedException {
        NativeLibrary.loadFrom(Path.of("target", "native"));
        assumeTrue(
                run("mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", disk.toString()),
                "a tmpfs cannot be mounted here");
        try {
            TwoClocks clock = new TwoClocks(Logs.START);
            List<Receipt> receipts = new ArrayList<>();
            try (Ledger log = Logs.open(disk, clock)) {
                assertFails(Code.NOT_READY, "its disk is full", () -> {
                    while (receipts.size() < 100_000) {
                        receipts.add(await(log.anchor(anchor(receipts.size()), true)));
                    }
                });
                assertThat(receipts).hasSizeGreaterThan(100);
                assertThat(log.whyNotReady()).isPresent();
                assertServes(log, receipts);
            }
            assertFails(
                    Code.UNREADABLE,
                    "No space left",
                    () -> Logs.open(disk, clock).close());

            assertThat(run("mount", "-o", "remount,size=64m", disk.toString())).isTrue();
            try (Ledger log = Logs.open(disk, clock)) {
                assertServes(log, receipts);
                assertThat(await(log.anchor(anchor(receipts.size()), true))
                                .leaf()
                                .index())
                        .isEqualTo(receipts.size());
            }
            assertThat(Fsck.run(disk, (done, total) -> {}).tree().size()).isEqualTo(receipts.size() + 1);
        } finally {
            run("umount", "-l", disk.toString());
        }
    }

    @Test
    void aRestoreOntoAMountPointIsRefusedBeforeItBegins() throws InterruptedException {
        ServerCli cli = new ServerCli(disk);
        cli.ok("init");
        cli.ok("backup copy");
        String database = disk.resolve("data/db").toString();
        assumeTrue(run("mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", database), "a tmpfs cannot be mounted here");
        try {
            assertThat(cli.fails(2, "restore --from copy")).contains("is a mount point", "make db a link");
        } finally {
            run("umount", "-l", database);
        }
    }

    private static void assertServes(Ledger log, List<Receipt> receipts) {
        LogView view = log.view();
        VerifiedCheckpoint checkpoint = log.policy(Optional.empty()).verify(view.checkpoint());
        for (Receipt receipt : receipts) {
            long index = receipt.leaf().index();
            assertThat(view.leaf(index)).isEqualTo(receipt.leaf().bytes());
            checkpoint.checkIncludes(index, receipt.leaf().hash(), view.inclusion(index, view.size()));
        }
    }

    private static boolean run(String... command) throws InterruptedException {
        try {
            return new ProcessBuilder(command).start().waitFor() == 0;
        } catch (IOException e) {
            return false;
        }
    }
}
