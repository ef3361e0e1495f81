package dev.ledgerwitness.server.internal.explorer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.security.auth.module.UnixSystem;
import dev.ledgerwitness.server.testing.ServerHandle;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.CommandInfo;
import org.openqa.selenium.remote.HttpCommandExecutor;
import org.openqa.selenium.remote.RemoteWebDriver;
import org.openqa.selenium.remote.http.HttpClient;
import org.openqa.selenium.remote.http.HttpMethod;

/** One headless Chromium for all tests. It resolves no name but {@link #INSECURE_HOST}, which is loopback too. */
final class Browser extends RemoteWebDriver {
    /** Not localhost to the browser, which so withholds WebCrypto. */
    static final String INSECURE_HOST = "plain.test";

    private static final String DEVTOOLS = "devtools";
    private static final int WIDE = 1200;
    private static final int NARROW = 360;
    private static final int HEIGHT = 700;
    private static Browser shared;

    private Browser(ChromeDriverService service, ChromeOptions options) {
        super(
                new HttpCommandExecutor(
                        HttpClient.Factory.createDefault().createClient(service.getUrl()),
                        Map.of(DEVTOOLS, new CommandInfo("/session/:sessionId/goog/cdp/execute", HttpMethod.POST)),
                        service.getUrl()),
                options);
    }

    /** Skips the calling test if Chromium or its driver is not on PATH. */
    static synchronized Browser shared() {
        Optional<Path> chromium = onPath("chromium");
        Optional<Path> driver = onPath("chromedriver");
        assumeTrue(chromium.isPresent() && driver.isPresent(), "needs chromium and chromedriver on PATH");
        if (shared == null) {
            ChromeDriverService service = new ChromeDriverService.Builder()
                    .usingDriverExecutable(driver.get().toFile())
                    .usingAnyFreePort()
                    .build();
            Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(service)));
            try {
                service.start();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            shared = new Browser(service, options(chromium.get()));
            shared.resize(WIDE, HEIGHT);
        }
        return shared;
    }

    private static void stop(ChromeDriverService service) {
        try {
            if (shared != null) {
                shared.quit();
            }
        } finally {
            // Closing the service would leave the driver's process running.
            service.stop();
        }
    }

    private static ChromeOptions options(Path chromium) {
        ChromeOptions options = new ChromeOptions()
                .setBinary(chromium.toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-dev-shm-usage",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--no-proxy-server",
                        "--hide-scrollbars",
                        "--host-resolver-rules=MAP " + INSECURE_HOST
                                + " 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "SEVERE"));
        // Chromium will not start its sandbox as root.
        return new UnixSystem().getUid() == 0 ? options.addArguments("--no-sandbox") : options;
    }

    private static Optional<Path> onPath(String program) {
        return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .findFirst();
    }

    /** Shows a view, anew even if it is the one on show, and returns its text. */
    String open(String page, String view) {
        begin(page, view);
        return awaitView();
    }

    void begin(String page, String view) {
        if (getCurrentUrl().startsWith(page + "#")) {
            executeScript(
                    "history.pushState(null, '', arguments[0]); dispatchEvent(new HashChangeEvent('hashchange'))",
                    "#/" + view);
        } else {
            get(page + "#/" + view);
        }
    }

    /** Does something that leads to another view, and returns that view's text. */
    String after(Runnable action) {
        executeScript("document.querySelector('article').id = 'left'");
        action.run();
        return awaitView();
    }

    String follow(String link) {
        return after(() -> findElement(By.linkText(link)).click());
    }

    String awaitView() {
        return await("main[aria-busy=false] article:not(#left)");
    }

    String await(String selector) {
        ServerHandle.await(selector, () -> !texts(selector).isEmpty());
        return texts(selector).get(0);
    }

    WebElement one(String selector) {
        return findElement(By.cssSelector(selector));
    }

    List<String> texts(String selector) {
        return each(selector, "node.innerText ?? node.textContent");
    }

    /** Evaluates {@code expression} for each {@code node} that matches. */
    List<String> each(String selector, String expression) {
        String script = "return [...document.querySelectorAll(arguments[0])].map(node => " + expression + ")";
        return ((List<?>) executeScript(script, selector))
                .stream().map(String::valueOf).toList();
    }

    /** Each check on show, such as {@code Files:pass}. */
    List<String> checks() {
        return each("[data-check]", "node.dataset.check + ':' + node.dataset.status");
    }

    /** Drags files or a folder onto an element, as from a file manager. */
    void drop(String selector, Path... paths) {
        var target = one(selector).getRect();
        List<String> files = Stream.of(paths).map(Path::toString).toList();
        for (String type : List.of("dragEnter", "dragOver", "drop")) {
            devtools(
                    "Input.dispatchDragEvent",
                    Map.of(
                            "type",
                            type,
                            "x",
                            target.x + 20,
                            "y",
                            target.y + 20,
                            "data",
                            Map.of("items", List.of(), "files", files, "dragOperationsMask", 1)));
        }
    }

    /** Saves downloads in a folder from now on. */
    void downloadTo(Path folder) {
        devtools("Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
    }

    /** Runs {@code script} with one of the page's modules as {@code module}, and {@code input} as itself. */
    Object withModule(String path, String script, Object input) {
        return executeScript(
                "const [path, input] = arguments; return import(new URL(path, location)).then(async module => {"
                        + script + "})",
                "explorer/" + path,
                input);
    }

    /** Script errors and breaches of the Content-Security-Policy since the last call. */
    List<String> errors() {
        return manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .filter(message -> !message.contains("Failed to load resource"))
                .toList();
    }

    /** Asserts that the view fits a phone. With {@code -Dexplorer.screenshots=DIR}, also saves pictures of it. */
    void inspect(String name) {
        resize(NARROW, HEIGHT);
        Object width = executeScript("return document.documentElement.scrollWidth");
        String folder = System.getProperty("explorer.screenshots");
        if (folder != null) {
            for (String scheme : List.of("dark", "light")) {
                devtools(
                        "Emulation.setEmulatedMedia",
                        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
                photograph(NARROW, Path.of(folder, name + "-narrow-" + scheme + ".png"));
                photograph(WIDE, Path.of(folder, name + "-wide-" + scheme + ".png"));
            }
        }
        resize(WIDE, HEIGHT);
        assertThat(width).as("the width of %s on a phone", name).isEqualTo((long) NARROW);
    }

    private void photograph(int width, Path file) {
        executeScript("document.getAnimations().forEach(animation => animation.cancel())");
        resize(width, HEIGHT);
        resize(width, ((Number) executeScript("return document.documentElement.scrollHeight")).intValue());
        try {
            Files.createDirectories(file.getParent());
            Files.write(file, getScreenshotAs(OutputType.BYTES));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void resize(int width, int height) {
        devtools(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    private void devtools(String command, Map<String, Object> parameters) {
        execute(DEVTOOLS, Map.of("cmd", command, "params", parameters));
    }
}
