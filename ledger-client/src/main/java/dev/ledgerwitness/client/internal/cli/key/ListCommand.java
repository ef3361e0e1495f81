package dev.ledgerwitness.client.internal.cli.key;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;

@Command(name = "list", description = "List the keys in the store, with fingerprints.", footer = "  ledger key list")
final class ListCommand extends JsonCommand {
    @Override
    protected int run() {
        KeyStore store = KeyStore.of(context());
        List<KeyView> keys = new ArrayList<>();
        int exit = ExitCode.OK;
        for (String id : store.folder().ids()) {
            try {
                keys.add(KeyView.stored(store, id, store.storedPublicKey(id)));
            } catch (LedgerException damaged) {
                console().error(damaged);
                exit = ExitCode.of(damaged.code());
            }
        }
        if (json) {
            console().json(new JsonObject().put("keys", Json.array(keys, KeyView::toJson)));
        } else if (keys.isEmpty() && exit == ExitCode.OK) {
            console()
                    .note("There are no keys in " + store.folder().path()
                            + ". Make one with: ledger key generate --id ID");
        } else {
            print(keys);
        }
        return exit;
    }

    private void print(List<KeyView> keys) {
        int width = keys.stream().mapToInt(key -> key.id().length()).max().orElse(0);
        for (KeyView key : keys) {
            String remark = key.privateFile().isEmpty()
                    ? "  public only"
                    : key.device().isPresent() ? "  in a device" : key.encrypted() ? "  encrypted" : "";
            console()
                    .line(key.id()
                            + " ".repeat(width - key.id().length() + 2)
                            + key.key().fingerprint()
                            + remark);
        }
    }
}
