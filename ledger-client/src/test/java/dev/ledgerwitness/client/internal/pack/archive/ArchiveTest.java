package dev.ledgerwitness.client.internal.pack.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.LedgerClient;
import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.VerifyOptions;
import dev.ledgerwitness.client.internal.base.keyfiles.Tool;
import dev.ledgerwitness.client.testing.AssayPacks;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.note.Policy;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Archives as the real programs make them. */
class ArchiveTest extends PackScene {
    private static final String LONG = "a long name ".repeat(9).trim();

    private void shell(String script) throws Exception {
        for (String program : List.of("tar --version", "zip -h", "git --version")) {
            if (script.contains(program.substring(0, 3) + " ")) {
                Tool.run(dir, program);
            }
        }
        Tool.run(dir, "sh -ec", script);
    }

    @BeforeEach
    void signAFolder() throws Exception {
        write("p/lib/a.so.1", "library\n");
        write("p/docs/" + LONG + "/" + LONG, "x".repeat(70_000));
        write("p/empty", "");
        shell(
                "cd p; ln -s lib lib64; ln -s a.so.1 lib/a.so; ln lib/a.so.1 hard; echo x >\"$(printf 'caf\\303\\251')\"");
        cli.ok("sign p --anchor --exclude *.log --key " + keyFile("k1"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            a.zip    # zip -qry a.zip p
            a.ZIP    # cd p; zip -qry0 ../a.ZIP .
            a.zip    # zip -qryD -fz a.zip p
            a.zip    # echo a comment | zip -qryz a.zip p
            a.tar    # tar -cf a.tar --format=gnu p
            a.tar.gz # tar -czf a.tar.gz --format=pax -C p .
            a.tgz    # mkdir out; cp -a p out; tar -czf a.tgz ./out/p
            a.tar.gz # tar -cf - p | split -b 5000; gzip -c x?? >a.tar.gz
            a.tar.gz # cd p; git init -q; git add .; git archive -o ../a.tar.gz --prefix=p-1/ $(git write-tree)
            a.zip    # cd p; git init -q; git add .; git archive -o ../a.zip $(git write-tree)
            a.tar    # cd p; git init -q; git add .; git -c user.name=a -c user.email=a@b commit -qm m; git archive -o ../a.tar HEAD
            """)
    void aPackVerifiesInsideAnArchiveAndAChangeIsFound(String archive, String script) throws Exception {
        shell(script);
        cli.ok("sync");
        assertThat(warnings(verified(archive + " --author acme --require-tier T2 --offline")))
                .doesNotContain("not checked, because");

        shell("rm -rf out x?? p/.git " + archive + "; echo changed >p/lib/a.so.1; touch p/extra; " + script);
        assertThat(rejected("pack_tampered", archive + " --author acme"))
                .contains(
                        "4 differences",
                        "\"lib/a.so\" is not what",
                        "\"hard\" is not what",
                        "\"extra\" is in the pack");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            a.tar # tar -cf a.tar p; tar -rf a.tar ./p/empty                      # "p/empty" twice
            a.tar # tar -cPf a.tar p p/../policy                                  # could lead out of it
            a.tar # tar -cPf a.tar p "$PWD/policy"                                # could lead out of it
            a.zip # cd p; zip -qry ../a.zip . ../policy                           # could lead out of it
            a.tar # tar -cf a.tar p policy                                        # outside the pack's folder
            a.zip # mkdir __MACOSX; zip -qry a.zip p __MACOSX                     # litter from macOS
            a.zip # ln -s ../policy p/x.log; zip -qry a.zip p                     # could lead out of the pack
            a.tar # ln -s lib64/.. p/x.log; tar -cf a.tar p                       # could lead out of the pack
            a.tar # tar -cf a.tar p; touch p/lib/x.log; tar -rf a.tar p/lib64/x.log # through "p/lib64"
            a.tar # mkfifo p/x.log; tar -cf a.tar p                               # no file, folder or link
            a.tar # tar -cf a.tar p; tar -cf - policy >>a.tar                     # more after its end
            a.zip # zip -qry a.zip p; echo more >>a.zip                           # more after its end
            a.tgz # tar -czf - p | head -c 600 >a.tgz                             # cut short
            a.zip # zip -qry b p; head -c 600 b.zip >a.zip                        # cut short
            a.zip # zip -qr a.zip p                                               # zip -y keep links
            a.zip # head -c 40000000 /dev/zero >p/x.log; zip -qry1 a.zip p        # expands far beyond
            a.tgz # head -c 40000000 /dev/zero >p/a.log; tar -czf a.tgz --sort=name p # expands far beyond
            a.tgz # head -c 40000000 /dev/zero >p/z.log; tar -c --sort=name p | head -c 1000000 | gzip >a.tgz # expands far beyond
            """)
    void whatWouldUnpackAsSomethingElseIsRejected(String archive, String script, String reason) throws Exception {
        shell(script);
        assertThat(rejected("pack_tampered", archive + " --author acme")).contains(reason);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            a.zip # zip -qry -P secret a.zip p                      # encryption
            a.tar # truncate -s 1M p/x.log; tar -cSf a.tar p        # a sparse file
            a.tar # tar -cf a.tar policy                            # is not signed
            a.zip # tar -cf a.zip p                                 # is not signed
            a.tar # zip -qry a.tar p                                # is not signed
            """)
    void whatIsNotReadGetsNoVerdict(String archive, String script, String reason) throws Exception {
        shell(script);
        assertThat(notJudged("unreadable", archive + " --author acme")).contains(reason);
    }

    @Test
    void excludedMembersAreNamedAndMayNotShadowSignedOnes() throws Exception {
        write("p/NOTES.LOG", "signed");
        cli.ok("sign p --anchor --exclude *.log --key k1.key");
        shell(
                "touch p/x.log; zip -qry a.zip p; tar -cf a.tar p; mkdir -p o/p; touch o/p/notes.log; tar -rf a.tar -C o p/notes.log");
        assertThat(warnings(verified("a.zip --author acme"))).contains("excluded it: \"x.log\"");
        assertThat(rejected("pack_tampered", "a.tar --author acme")).contains("would overwrite \"NOTES.LOG\"");
    }

    @Test
    void anExcludedMemberMayNotPassThroughALinkWhereCaseIsIgnored() throws Exception {
        shell("ln -s lib p/x.log; tar -cf a.tar p; mkdir -p o/p/X.log; touch o/p/X.log/a.so.1");
        verified("a.tar --author acme");
        shell("tar -rf a.tar -C o p/X.log/a.so.1");
        assertThat(rejected("pack_tampered", "a.tar --author acme")).contains("\"X.log/a.so.1\" would overwrite");
    }

    @Test
    void longPatternsAndLongNamesCannotKeepAVerifierBusy() throws Exception {
        write("q/file", "x");
        cli.ok("sign q --key k1.key"
                + IntStream.range(0, 256)
                        .mapToObj(i -> " --exclude *" + "a".repeat(250) + i)
                        .collect(Collectors.joining()));
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(dir.resolve("a.zip")))) {
            for (String name : List.of("file", "pack_manifest.json")) {
                zip.putNextEntry(new ZipEntry(name));
                Files.copy(dir.resolve("q").resolve(name), zip);
            }
            for (int i = 0; i < 5; i++) {
                zip.putNextEntry(new ZipEntry(i + "a".repeat(4000)));
            }
        }
        assertThat(notJudged("too_large", "a.zip --author acme")).contains("too many unsigned names");
    }

    @Test
    void anArchiveWithItsOwnManifestIsASingleFile() throws Exception {
        shell("tar -cf a.tar p");
        cli.ok("sign a.tar --anchor --key k1.key");
        assertThat(verified("a.tar --author acme").object("pack").string("signed_name"))
                .isEqualTo("a.tar");
        shell("zip -q b.zip a.tar*; zip -q c.zip a.tar* policy; tar -cf a.tar -C p .");
        rejected("pack_tampered", "a.tar --author acme");
        verified("b.zip --author acme");
        assertThat(rejected("pack_tampered", "c.zip --author acme")).contains("\"policy\" is in the pack");
    }

    @Test
    void aZipThatWasWrittenToAPipeVerifies() throws Exception {
        anchored("q", "k1");
        shell("zip -qr - q | cat >a.zip");
        verified("a.zip --author acme");
    }

    @Test
    void anAssayPackVerifiesInAnArchive() throws Exception {
        AssayPacks.write(dir.resolve("assay"), TestAuthor.key("k1"), AssayPacks.RECEIPTS);
        shell("tar -czf a.tgz assay; zip -qr a.zip assay");
        cli.ok("verify a.tgz a.zip --author acme --allow-unanchored");
    }

    @Test
    void theJavaApiReadsArchivesSingleFilesAndLinks() throws Exception {
        shell("tar -czf a.tgz p; mv p/empty .; ln -s ../empty p/empty");
        VerifyOptions acme = VerifyOptions.create().author("acme");
        try (LedgerClient client = LedgerClient.builder(
                        Policy.parse(read("policy").getBytes(UTF_8)), dir.resolve("replicas"))
                .clock(clock)
                .build()) {
            assertThat(client.verify(dir.resolve("a.tgz"), acme).tier()).contains(Tier.T2);
            assertThat(client.verify(dir.resolve("p"), acme).code()).contains(Code.PACK_TAMPERED);
            assertThat(client.verify(dir.resolve("p"), acme.followLinks()).tier())
                    .contains(Tier.T2);
            assertThat(client.verify(dir.resolve("empty"), acme.manifest(dir.resolve("p/pack_manifest.json")))
                            .tier())
                    .contains(Tier.T2);
        }
    }
}
