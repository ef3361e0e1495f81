package dev.ledgerwitness.client.internal.pack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.internal.base.keyfiles.Tool;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WhatPeopleShipTest extends PackScene {
    private static final String COMPOSED = "caf\u00e9";
    private static final String DECOMPOSED = "cafe\u0301";

    private TestCli.Result signAnchored(String arguments) {
        return cli.ok("sign --anchor --key " + keyFile("k1") + " " + arguments);
    }

    private void link(String path, String target) throws IOException {
        Files.deleteIfExists(dir.resolve(path));
        Files.createDirectories(dir.resolve(path).getParent());
        Files.createSymbolicLink(dir.resolve(path), Path.of(target));
    }

    private void move(String from, String to) throws IOException {
        Files.createDirectories(dir.resolve(to).getParent());
        Files.move(dir.resolve(from), dir.resolve(to));
    }

    private void assumeBothFormsCanExist() {
        assumeTrue("UTF-8".equals(System.getProperty("sun.jnu.encoding")));
        write("probe/" + COMPOSED, "");
        assumeTrue(Files.notExists(dir.resolve("probe/" + DECOMPOSED)));
    }

    @Test
    void theSignedNameIsShownAndAnotherIsWarnedOf() throws IOException {
        write("app-1.0.jar", "old");
        signAnchored("app-1.0.jar");
        assertThat(cli.ok("verify app-1.0.jar --author acme").out())
                .contains("signed as \"app-1.0.jar\"")
                .doesNotContain("warn");
        for (String suffix : List.of("", ".manifest.json", ".tlog-proof")) {
            move("app-1.0.jar" + suffix, "app-9.9.jar" + suffix);
        }
        JsonObject verdict = verified("app-9.9.jar --author acme");
        assertThat(warnings(verdict)).contains("\"app-9.9.jar\" was signed under the name \"app-1.0.jar\"");
        assertThat(verdict.object("pack").string("signed_name")).isEqualTo("app-1.0.jar");
    }

    @Test
    void aCheckoutVerifiesAfterACommitAndAClone() throws Exception {
        write("p/data.txt", "x");
        Tool.run(dir, "git init -q p");
        assertThat(signAnchored("p").err()).contains("Left out, as the manifest records: \".git/\"");
        Tool.run(dir, "git -C p add .");
        Tool.run(dir, "git -C p -c user.name=a -c user.email=a@example.com commit -qm signed");
        Tool.run(dir, "git clone -q p clone");
        assertThat(warnings(verified("clone --author acme")))
                .isEqualTo("not checked, because the signer excluded it: \".git/\"");

        write("clone/src/.git/config", "[core]");
        assertThat(rejected("pack_tampered", "clone --author acme"))
                .contains("\"src/.git/\"", "litter from version control");
    }

    @Test
    void everyKindOfVersionControlIsLeftOutUnlessItIsAskedFor() {
        List<String> records = List.of("p/.hg/store", "p/.svn/wc.db", "p/vendor/lib/.git");
        records.forEach(file -> write(file, "1"));
        write("p/.gitignore", "signed");
        assertThat(signAnchored("p --json").json().list("left_out", Json::asString))
                .containsExactly(".hg/", ".svn/", "vendor/lib/.git");
        records.forEach(file -> write(file, "2"));
        verified("p --author acme");

        signAnchored("p --include-vcs");
        assertThat(warnings(verified("p --author acme"))).isEmpty();
        records.forEach(file -> write(file, "3"));
        assertThat(rejected("pack_tampered", "p --author acme")).startsWith("3 differences");
    }

    @Test
    void whatIsExcludedIsSignedAsSuchAndNamedWhenPresent() throws IOException {
        List.of("p/app", "p/a.log", "p/build/x", "p/src/build/kept").forEach(file -> write(file, "1"));
        assertThat(signAnchored("p --exclude *.log --exclude ./build --exclude *.{tmp}")
                        .err())
                .contains("\"a.log\", \"build/\"", "the pattern \"*.{tmp}\" leaves nothing out");
        write("p/src/new.log", "anything");
        assertThat(verified("p --author acme").object("pack").list("unchecked", Json::asString))
                .containsExactly("a.log", "build/", "src/new.log");
        cli.ok("resign p --key k1.key --anchor");
        verified("p --author acme");

        write("p/src/build/added", "2");
        rejected("pack_tampered", "p --author acme");
        write("p/pack_manifest.json", read("p/pack_manifest.json").replace("\"/build\"", "\"build\""));
        rejected("bad_signature", "p --author acme");
        cli.fails(2, "no folder was given", "sign k1.key --key k1.key --exclude x");
    }

    @Test
    void aListedFileIsCheckedWhateverIsExcluded() {
        PackFile listed = new PackFile("a/b", Hash.sha256(), 0);
        write("p/a/b", "");
        write(
                "p/pack_manifest.json",
                ManifestBuilder.forFiles("p", clock.instant(), List.of(listed), Map.of(), List.of("*"))
                        .sign("k1", TestAuthor.key("k1"))
                        .bytes());
        verified("p --author acme --allow-unanchored");
        write("p/a/b", "changed");
        rejected("pack_tampered", "p --author acme --allow-unanchored");
    }

    @Test
    void aLinkIsSignedAsALink() throws IOException {
        write("p/lib/a.so", "a");
        write("p/other/a.so", "a");
        link("p/lib64", "lib");
        link("p/lib/later", "../not/yet");
        assertThat(signAnchored("p").out()).contains("2 files, 2 links");
        assertThat(cli.ok("verify p --author acme").out()).contains("2 files and 2 links match");

        link("p/lib64", "other");
        assertThat(rejected("pack_tampered", "p --author acme"))
                .contains("as a link to \"lib\", and leads to \"other\"");
        Files.delete(dir.resolve("p/lib64"));
        assertThat(rejected("pack_tampered", "p --author acme")).contains("and is missing");
        write("p/lib64", "lib");
        assertThat(rejected("pack_tampered", "p --author acme")).contains("and is not one");
    }

    @Test
    void aLinkToASignedFileMayArriveAsACopy() throws IOException {
        write("p/a.so.1", "a");
        link("p/a.so", "a.so.1");
        signAnchored("p");
        assertThat(read("p/pack_manifest.json")).doesNotContain("\"link\"", "excluded");
        verified("p --author acme");
        Files.delete(dir.resolve("p/a.so"));
        write("p/a.so", "a");
        verified("p --author acme");
    }

    @ParameterizedTest
    @ValueSource(strings = {"../..", "/", "up/..", "../../p/sub"})
    void aLinkThatCouldLeadOutIsNotSigned(String target) throws IOException {
        write("p/data", "x");
        link("p/sub/up", "..");
        link("p/sub/out", target);
        cli.fails(2, "leave it out with --exclude", "sign p --key " + keyFile("k1"));
        signAnchored("p --exclude out");
    }

    @Test
    void aDecomposedNameVerifies() throws IOException {
        assumeBothFormsCanExist();
        write("p/" + COMPOSED + "/" + COMPOSED + ".txt", "x");
        signAnchored("p");
        move("p/" + COMPOSED + "/" + COMPOSED + ".txt", "p/" + DECOMPOSED + "/" + DECOMPOSED + ".txt");
        assertThat(warnings(verified("p --author acme"))).contains("another Unicode form");

        write("p/" + COMPOSED + "/" + DECOMPOSED + ".txt", "x");
        assertThat(rejected("pack_tampered", "p --author acme")).contains("cannot be told from another name");
    }

    @Test
    void aLinksTargetInAnotherFormIsWarnedOf() throws IOException {
        assumeBothFormsCanExist();
        write("p/" + COMPOSED + "/a", "x");
        link("p/link", COMPOSED);
        signAnchored("p");
        link("p/link", DECOMPOSED);
        assertThat(warnings(verified("p --author acme"))).contains("another Unicode form");
    }

    @Test
    void oneFileCannotServeForTwoNamesNorALookAlikeForOne() throws IOException {
        assumeBothFormsCanExist();
        List.of(COMPOSED, DECOMPOSED, "Keys").forEach(name -> write("p/" + name, "x"));
        assertThat(signAnchored("p").err()).contains("macOS cannot hold both");
        verified("p --author acme");
        move("p/Keys", "p/\u212Aeys");
        Files.delete(dir.resolve("p/" + COMPOSED));
        assertThat(rejected("pack_tampered", "p --author acme"))
                .contains("\"Keys\" is missing", "cannot be told from another");
    }

    @Test
    void everyDifferenceIsNamedUpToABound() throws IOException {
        List.of("a", "b", "c").forEach(name -> write("p/" + name, "1"));
        signAnchored("p");
        write("p/a", "2");
        write("p/b", "22");
        Files.delete(dir.resolve("p/c"));
        write("p/.DS_Store", "");
        assertThat(rejected("pack_tampered", "p --author acme"))
                .contains("4 differences", "\"a\" is not what", "\"b\" is not what", "\"c\" is missing")
                .endsWith(
                        "\".DS_Store\" is in the pack, but not in its signed manifest (it looks like litter from macOS; remove it)");
        IntStream.range(0, 30).forEach(i -> write("p/extra" + i, ""));
        assertThat(rejected("pack_tampered", "p --author acme"))
                .startsWith("34 differences")
                .endsWith("; and 14 more");
        assertThat(signAnchored("p").err()).contains("\".DS_Store\"; --exclude leaves such litter out");
    }

    @Test
    void theSidecarsThatAWildcardNamesArePassedOver() {
        write("app.jar", "x");
        signAnchored("app.jar");
        String all = "app.jar app.jar.manifest.json app.jar.tlog-proof";
        assertThat(cli.ok("verify --author acme " + all).out()).containsOnlyOnce("VERIFIED");
        assertThat(cli.ok("anchor " + all).err()).contains("Passed over", "app.jar.tlog-proof");
        assertThat(signAnchored(all).out()).containsOnlyOnce("Signed");
        cli.fails(2, "is a proof", "verify --author acme app.jar.tlog-proof");
        write("other.tlog-proof", "x");
        cli.fails(2, "other.tlog-proof", "verify --author acme app.jar other.tlog-proof");
    }

    @Test
    void oneFileIsCheckedAgainstItsFoldersManifest() {
        Map.of("linux/app", "L", "mac/app", "M", "notes", "N").forEach((path, text) -> write("p/" + path, text));
        signAnchored("p");
        String against = " --author acme --manifest p/pack_manifest.json";
        write("got/app", "M");
        JsonObject verdict = verified("got/app" + against);
        assertThat(verdict.object("pack").string("signed_name")).isEqualTo("mac/app");
        assertThat(warnings(verdict)).isEmpty();
        verified("got/app --offline" + against);

        write("got/linux/app", "M");
        assertThat(rejected("pack_tampered", "got/linux/app" + against))
                .contains("\"linux/app\" is not what was signed: it has the content of \"mac/app\"");
        write("got/mac/app", "M");
        verified("got/mac/app" + against);
        write("got/download", "N");
        assertThat(warnings(verified("got/download" + against))).contains("signed under the name \"notes\"");
        for (String name : List.of("app", "notes", "download")) {
            write("got/" + name, name.equals("notes") ? "L" : "X");
            assertThat(rejected("pack_tampered", "got/" + name + against)).contains("is not what was signed");
        }
        cli.fails(2, "is a folder", "verify got" + against);
    }

    @Test
    void linksIntoACacheAreFollowedOnlyOnRequest() throws IOException {
        write("p/onnx/model", "weights");
        write("p/config", "{}");
        signAnchored("p");
        for (String path : List.of("onnx", "config", "pack_manifest.json", "_unsigned/ledger.tlog-proof")) {
            move("p/" + path, "blobs/" + path);
            link("p/" + path, dir.resolve("blobs/" + path).toString());
        }
        assertThat(rejected("pack_tampered", "p --author acme")).contains("--follow-links");
        verified("p --author acme --follow-links");

        write("blobs/onnx/model", "poison!");
        write("blobs/onnx/extra", "");
        link("p/loop", ".");
        assertThat(rejected("pack_tampered", "p --author acme --follow-links"))
                .contains("3 differences", "\"onnx/model\" is not what", "\"onnx/extra\" is in", "\"loop\" is in");
    }

    @Test
    void aFollowedLinkDoesNotSendTheCheckThroughOtherFolders() throws IOException {
        write("p/lib/a", "x");
        signAnchored("p");
        move("p/lib/a", "elsewhere/a");
        link("p/lib", "../elsewhere");
        write("elsewhere/home/private", "");
        assertThat(rejected("pack_tampered", "p --author acme --follow-links"))
                .contains("\"lib/home/\" is in the pack");
    }

    @Test
    void filesThatAreHashedAtOnceKeepTheirOwnDigests() {
        Random random = new Random(1);
        Map<String, Hash> expected = new HashMap<>();
        for (int i = 0; i < 12; i++) {
            byte[] bytes = new byte[i * 131_072 + i % 2];
            random.nextBytes(bytes);
            write("p/" + i, bytes);
            expected.put("" + i, Hash.sha256(bytes));
        }
        signAnchored("p");
        assertThat(VerifiedManifest.verify(read("p/pack_manifest.json").getBytes(UTF_8))
                        .files())
                .hasSize(12)
                .allMatch(file -> file.sha256().equals(expected.get(file.path())));
        verified("p --author acme");
    }
}
