package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The guide to signing releases and images, run as it is written. The verifier gets only what the guide publishes. */
class ReleaseGuideIT {
    @TempDir
    Path dir;

    private TestServer server;
    private Shell signer;
    private Shell verifier;

    @BeforeEach
    void pinAcme() throws IOException {
        server = TestServer.start(dir.resolve("data"));
        Files.writeString(dir.resolve("policy"), server.policy().text());
        signer = user("signer");
        verifier = user("verifier");
        TestCli cli = new TestCli(dir.resolve("signer"))
                .env("LEDGER_POLICY", dir.resolve("policy"))
                .env("LEDGER_TOKEN", server.token());
        cli.ok("key generate --id ci");
        cli.ok("registry pin --author 50001 --name acme --key ci");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private Shell user(String name) throws IOException {
        Path folder = Files.createDirectory(dir.resolve(name));
        return new Shell(folder)
                .env("LEDGER_POLICY", dir.resolve("policy"))
                .env("PATH", folder.resolve("bin") + File.pathSeparator + System.getenv("PATH"));
    }

    private static String steps(String name) throws IOException {
        return "set -e\n" + Shell.codeBlock("docs/signers/releases.md", "sh " + name);
    }

    @Test
    void aReleaseVerifiesOnlyWithItsOwnSbom() throws IOException {
        signer.ok("""
                mkdir build && echo program > build/app.jar
                echo '{"bomFormat": "CycloneDX", "specVersion": "1.6", "components": []}' > build/bom.json
                """);
        signer.ok(steps("sign-release") + "cp app-1.4.0.tar.gz ../verifier");
        verifier.expect(0, "VERIFIED", steps("verify-release"));

        verifier.ok("echo '{}' > app-1.4.0/sbom.cdx.json && tar -czf app-1.4.0.tar.gz app-1.4.0 && rm -r app-1.4.0");
        assertThat(verifier.expect(1, "pack_tampered", steps("verify-release")).text())
                .contains("sbom.cdx.json");
    }

    @Test
    void anImageVerifiesUntilItsTagIsMoved() throws IOException {
        assumeTrue(signer.run("command -v skopeo").exit() == 0, "skopeo is not installed");
        // An OCI layout on disk stands in for the registry, so nothing is fetched.
        String image = "oci:" + dir.resolve("layout") + ":1.4.0";
        signer.env("IMAGE", image);
        verifier.env("IMAGE", image);
        push("the program");
        signer.ok(steps("sign-image") + "cp image.json.* ../verifier");

        String digest = verifier.expect(0, "VERIFIED", steps("verify-image") + "echo \"$digest\" >&2")
                .err()
                .strip();
        assertThat(digest).matches("sha256:[0-9a-f]{64}");
        assertThat(dir.resolve("layout/index.json")).content().contains(digest);

        push("something else");
        verifier.expect(1, "pack_tampered", steps("verify-image"));
    }

    private void push(String content) {
        signer.env("CONTENT", content).ok("""
                set -e
                echo "$CONTENT" > app && tar -cf layer.tar app
                echo '{"default": [{"type": "insecureAcceptAnything"}]}' > own-images.json
                skopeo --policy own-images.json copy tarball:layer.tar "$IMAGE"
                """);
    }
}
