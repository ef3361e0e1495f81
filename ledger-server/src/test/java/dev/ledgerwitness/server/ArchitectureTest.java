package dev.ledgerwitness.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import dev.ledgerwitness.server.testing.Shell;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String PROOFS = "dev.ledgerwitness.proofs..";
    private static final String CLIENT = "dev.ledgerwitness.client..";
    private static final String SERVER = "dev.ledgerwitness.server..";

    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(location -> !location.contains("/test-classes/") && !location.contains("-tests.jar"))
            .importPackages("dev.ledgerwitness");

    @Test
    void modulesDependOneWayAndTheClientCarriesNoServerLibrary() {
        noClasses()
                .that()
                .resideInAPackage(PROOFS)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(CLIENT, SERVER)
                .check(SOURCE);
        noClasses()
                .that()
                .resideInAnyPackage(PROOFS, CLIENT)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(SERVER, "org.rocksdb..", "io.vertx..", "io.netty..")
                .check(SOURCE);
    }

    @Test
    void proofsHasNoInputOutputClockOrThreads() {
        noClasses()
                .that()
                .resideInAPackage(PROOFS)
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "java\\.(net|sql|nio\\.file|nio\\.channels)\\..*|java\\.io\\.(File|Print).*|java\\.time\\.Clock"
                                + "|java\\.lang\\.(Thread.*|Runtime|Process.*)|java\\.util\\.concurrent\\.[A-Z].*")
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .check(SOURCE);
    }

    @Test
    void eachLibraryStaysBehindItsOwnPackage() {
        noClasses()
                .that()
                .resideOutsideOfPackage("..server.internal.store..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.rocksdb..")
                .check(SOURCE);
        noClasses()
                .that()
                .resideOutsideOfPackage("..client.internal.store..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.sqlite..")
                .check(SOURCE);
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "..cli..",
                        "..server.internal.config..",
                        "..server.internal.admin..",
                        "..server.internal.demo..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("picocli..")
                .check(SOURCE);
        SlicesRuleDefinition.slices()
                .matching("dev.ledgerwitness.proofs.(**)")
                .should()
                .beFreeOfCycles()
                .check(SOURCE);
    }

    @Test
    void everyPackageDeclaresItsNullness() {
        assertThat(SOURCE.stream()
                        .map(JavaClass::getPackage)
                        .distinct()
                        .filter(found -> !found.isAnnotatedWith(NullMarked.class)))
                .isEmpty();
    }

    /** What is public stays so for good. A line may be added to the list, and never changed or removed. */
    @Test
    void thePublicApiIsTheListedOne() throws IOException {
        List<String> api = SOURCE.stream()
                .filter(type -> !type.getPackageName().contains(".internal") && isVisible(type))
                .flatMap(type -> Stream.concat(Stream.of(type.getName()), members(type.reflect())))
                .map(line ->
                        line.replace("dev.ledgerwitness.", "").replaceAll("java\\.(lang|util|time|nio\\.file)\\.", ""))
                .sorted()
                .toList();
        Path listed = Shell.ROOT.resolve("config/lint/public-api.txt");
        Path found = Files.write(Shell.ROOT.resolve("ledger-server/target/public-api.txt"), api);
        assertThat(api).noneMatch(line -> line.contains(".internal."));
        assertThat(found).as("to add to the API, copy %s to %s", found, listed).hasSameTextualContentAs(listed);
    }

    private static boolean isVisible(JavaClass type) {
        return type.getModifiers().contains(JavaModifier.PUBLIC)
                && type.getEnclosingClass().map(ArchitectureTest::isVisible).orElse(true);
    }

    private static Stream<String> members(Class<?> type) {
        Stream<String> fields = Stream.of(type.getDeclaredFields())
                .filter(field -> Modifier.isPublic(field.getModifiers()))
                .map(field -> type.getName() + "." + field.getName() + ": "
                        + field.getGenericType().getTypeName());
        Stream<String> calls = Stream.concat(
                        Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
                .filter(call -> Modifier.isPublic(call.getModifiers()) && !call.isSynthetic())
                .filter(call -> !Set.of("equals", "hashCode", "toString", "values", "valueOf")
                        .contains(call.getName()))
                .map(call -> type.getName()
                        + (call instanceof Method ? "." + call.getName() : "")
                        + Stream.of(call.getGenericParameterTypes())
                                .map(Type::getTypeName)
                                .collect(Collectors.joining(", ", "(", ")"))
                        + (call instanceof Method method
                                ? ": " + method.getGenericReturnType().getTypeName()
                                : ""));
        return Stream.concat(fields, calls);
    }
}
