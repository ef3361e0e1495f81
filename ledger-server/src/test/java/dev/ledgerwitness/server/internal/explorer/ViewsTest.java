package dev.ledgerwitness.server.internal.explorer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerHandle;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;

class ViewsTest extends OnTheStory {
    @Test
    void theOverviewShowsTheLogAndChecksItsCheckpoint() {
        String text = open("");

        assertThat(browser.getTitle()).startsWith("log.example/releases");
        assertThat(browser.texts(".figures dd").get(0)).isEqualTo("10");
        assertThat(browser.texts(".figures dd").get(1)).matches("just now|\\d+ (seconds|minutes) ago");
        assertThat(browser.checks()).containsExactly("Checkpoint:pass", "Freshness:pass");
        assertThat(browser.texts(".entries td:first-child")).containsExactly("9", "8", "7", "6", "5", "4", "3", "2");
        assertThat(browser.one(".growth svg").getDomAttribute("aria-label")).contains("grew to 10 entries");
        assertThat(text)
                .contains(
                        "log.example/releases/witness",
                        "ledger init --log " + front.page().replaceAll("/$", ""));
        browser.inspect("overview");
    }

    @Test
    void theTimelineMarksWhatTheRevocationInvalidated() {
        assertThat(open("author/acme")).contains("3 keys, 1 revoked. 6 anchors, 2 invalidated.");

        assertThat(browser.each("[data-epoch='1'] a.void", "node.dataset.index"))
                .containsExactly("5", "6");
        assertThat(browser.each("a.anchor", "node.dataset.index")).containsExactly("1", "2", "4", "9");
        assertThat(browser.texts(".window small"))
                .containsExactly("versions 0 to 2", "versions from 3", "versions from 3");
        assertThat(browser.texts(".events li > span"))
                .containsExactly(
                        "ci-1 added",
                        "ci-1 deprecated; ci-2 added",
                        "cut-off for ci-2",
                        "ci-2 revoked as compromised",
                        "ci-3 added",
                        "grace of ci-1 ends");
        List<Integer> leftToRight = Stream.of(
                        "[data-index='4']", ".cut-off", "[data-index='5']", "[data-index='6']", ".stop")
                .map(selector -> browser.one(selector).getRect().x)
                .toList();
        assertThat(leftToRight).isSorted().doesNotHaveDuplicates();
        browser.inspect("author");
        assertThat(browser.after(() -> new Actions(browser)
                        .click(browser.one("[data-index='5'] .target"))
                        .perform()))
                .contains("Entry 5", "Key revoked");
    }

    @Test
    void everyEntryIsProvenAndDrawnUpToTheRoot() {
        String root = server.server()
                .ledger()
                .view()
                .checkpoint()
                .checkpoint()
                .head()
                .root()
                .hex();
        for (int index = 0; index < 10; index++) {
            open("entry/" + index);
            assertThat(browser.checks()).containsExactly("Inclusion:pass", "Checkpoint:pass");
            assertThat(browser.texts(".node.pass title")).containsExactly(root);
            assertThat(browser.texts(".node.leaf title"))
                    .containsExactly(server.get("/v1/entries/" + index).json().string("leaf_hash"));
        }
        assertThat(open("entry/7")).contains("acme revoked epoch 1 as compromised", "Cut-off");
        browser.inspect("revocation");
        assertThat(open("entry/4"))
                .contains("widget-2.0", "revoked since, which does not reach this pack", "0–3", "8–9");
        assertThat(browser.one("a[download]").getDomProperty("href")).isEqualTo(front.page() + "v1/entries/4/proof");
        browser.inspect("entry");
    }

    @Test
    void aCorruptedProofIsCalledWrong() {
        String path = "/v1/entries/4/proof";
        front.rewrite(path, flipping(4));
        assertThat(open("entry/4")).contains("proof of this entry is wrong", "does not lead from this entry", "≠");
        assertThat(browser.checks()).containsExactly("Inclusion:fail", "Checkpoint:pass");
        assertThat(browser.texts(".badge.pass")).isEmpty();
        browser.inspect("entry-corrupted");

        front.rewrite(path, flipping(-2));
        assertThat(open("entry/4")).contains("signature by “log.example/releases” does not verify");
        front.rewrite(path, flipping(-1));
        assertThat(open("entry/4")).contains("signature by “log.example/releases/witness” does not verify");
        front.rewrite(path, proof -> proof.replaceFirst("— log.example/releases/witness .*\n", ""));
        assertThat(open("entry/4")).contains("lacks the policy’s quorum");
        front.rewrite(path, proof -> proof.replaceFirst("— log.example/releases .*\n", ""));
        assertThat(open("entry/4")).contains("no signature by the log’s key");
        front.rewrite(path, proof -> proof.replaceFirst("(index 4\n).*\n", "$1"));
        assertThat(open("entry/4")).contains("A proof of 3 hashes does not fit");
        front.rewrite(path, proof -> proof.replace("index 4", "index 5"));
        assertThat(open("entry/4")).contains("its entry gives another");
        front.rewrite(path, proof -> server.get("/v1/entries/5/proof").text());
        assertThat(open("entry/4")).contains("Asked for entry 4, the log proved entry 5");
    }

    @Test
    void oneBoxFindsEveryKindOfThing() {
        JsonObject anchor = server.get("/v1/entries/5").json().object("entry").object("body");

        assertThat(search("5")).contains("The entry at this index", "widget-2.1");
        assertThat(search("8")).contains("acme added the key ci-3");
        assertThat(search("50001")).contains("acme").doesNotContain("The entry at this index");
        assertThat(search(" ACME ")).contains("3 keys, 1 revoked");
        assertThat(search("sha256:" + anchor.string("manifest_sha256")))
                .contains("The anchor of this manifest", "widget-2.1");
        assertThat(search(anchor.string("pack_root_sha256"))).contains("Anchors with this pack root", "widget-2.1");
        assertThat(search(anchor.string("signer_pubkey_sha256")))
                .contains("The author of this key", "widget-2.0", "widget-2.2");
        browser.inspect("search");
        assertThat(browser.getCurrentUrl()).endsWith("#/search?q=" + anchor.string("signer_pubkey_sha256"));
        for (String nothing : List.of("nobody", "99", "9".repeat(30), "../checkpoint", "<b>%", "0".repeat(64))) {
            assertThat(search(nothing)).contains(nothing, "Nothing in this log matches");
        }
        browser.inspect("search-empty");
    }

    private String search(String text) {
        open("authors");
        return browser.after(() -> browser.one("#query").sendKeys(text, Keys.ENTER));
    }

    @Test
    void worksByKeyboardAndWithTheBackButton() {
        open("entries");
        browser.inspect("entries");
        browser.switchTo().activeElement().sendKeys("/");
        browser.after(() -> browser.switchTo().activeElement().sendKeys("acme", Keys.ENTER));
        browser.switchTo().activeElement().sendKeys(Keys.TAB);

        assertThat(browser.after(() -> browser.switchTo().activeElement().sendKeys(Keys.ENTER)))
                .contains("Key timeline");
        assertThat(browser.after(() -> browser.navigate().back())).startsWith("Search");
    }

    @Test
    void whatIsNotThereIsNamed() {
        assertThat(open("entry/99")).contains("Not found", "has no entry 99");
        browser.inspect("not-found");
        assertThat(open("entry/-1")).contains("“-1” is not a position");
        assertThat(open("author/nobody")).contains("the log has no author \"nobody\"");
        assertThat(open("constructor")).contains("not one of the explorer’s views");
    }

    @Test
    void aFailureCanBeTriedAgain() {
        front.alter("/checkpoint", reply -> new Answered(502, Map.of(), "<h1>Bad Gateway</h1>".getBytes(UTF_8)));
        assertThat(open("")).contains("could not be shown", "HTTP 502");
        browser.inspect("error");
        front.reset();

        assertThat(browser.after(() -> browser.one("main button").click())).contains("Recent entries");
    }

    @Test
    void aSlowViewShowsThatItLoadsAndNeverReplacesALaterOne() {
        open("check");
        CompletableFuture<Void> release = new CompletableFuture<>();
        front.alter("/v1/authors", reply -> release.thenApply(released -> reply).join());
        browser.begin(front.page(), "authors");
        assertThat(browser.await(".loading")).isEqualTo("Reading the log…");
        browser.inspect("loading");

        open("check");
        browser.executeScript("performance.clearResourceTimings()");
        release.complete(null);
        ServerHandle.await(
                "the late reply",
                () -> Boolean.TRUE.equals(
                        browser.executeScript(
                                "return performance.getEntriesByType('resource').some(entry => entry.name.includes('v1/authors'))")));
        assertThat(browser.texts("h1")).containsExactly("Check a pack");
    }

    @Test
    void withoutWebCryptoNothingPassesAndThePageSaysWhatToDo() {
        String page = front.page().replace("127.0.0.1", Browser.INSECURE_HOST);

        assertThat(browser.open(page, "entry/4")).contains("widget-2.0", "Open it over HTTPS");
        assertThat(browser.checks()).containsExactly("Inclusion:open", "Checkpoint:open");
        browser.open(page, "check");
        browser.one("#folder").sendKeys(story.resolve("widget-2.0").toString());
        assertThat(browser.await(".verdict.open")).contains("Not fully checked", "Open it over HTTPS");
    }
}
