package dev.ledgerwitness.server;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.name;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.Architectures;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.Verdict;
import dev.ledgerwitness.client.Verification;
import dev.ledgerwitness.client.internal.base.command.CliCommand;
import dev.ledgerwitness.server.testing.Shell;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String PROOFS = "dev.ledgerwitness.proofs..";
    private static final String CLIENT = "dev.ledgerwitness.client..";
    private static final String SERVER = "dev.ledgerwitness.server..";

    private static final String INTERNAL = "dev.ledgerwitness.client.internal.";
    private static final DescribedPredicate<JavaClass> RESULTS =
            belongToAnyOf(Tier.class, Verdict.class, Verification.class);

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
                .resideOutsideOfPackage("..client.internal.log.sqlite..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.sqlite..")
                .check(SOURCE);
        noClasses()
                .that()
                .resideOutsideOfPackage("..client.internal.pack.archive")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.apache.commons..")
                .check(SOURCE);
        noClasses()
                .that()
                .resideOutsideOfPackage("..client.internal.base.devices")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("com.sun.jna..")
                .check(SOURCE);
        noClasses()
                .that()
                .resideOutsideOfPackage("..client.internal.base.sigstore")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.sigstore..", "com.google.protobuf..")
                .check(SOURCE);
        noClasses()
                .that()
                .resideOutsideOfPackage("..client.internal.verify.hardware")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("com.fasterxml.jackson.dataformat.cbor..")
                .check(SOURCE);
        noClasses()
                .that()
                .resideOutsideOfPackage("..server.internal.bucket..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("software.amazon.awssdk..")
                .check(SOURCE);
        noClasses()
                .that()
                .resideOutsideOfPackages("..internal.cli..", "..client.internal.base.command..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("picocli..")
                .check(SOURCE);
    }

    @Test
    void noPackagesDependOnEachOther() {
        SlicesRuleDefinition.slices()
                .assignedFrom(new Packages())
                .should()
                .beFreeOfCycles()
                .check(SOURCE);
    }

    /** The public types of a verification's result lie below the verifier, and the public entry points above it. */
    private static final class Packages implements SliceAssignment {
        @Override
        public SliceIdentifier getIdentifierOf(JavaClass type) {
            if (!type.getPackageName().startsWith("dev.ledgerwitness")) {
                return SliceIdentifier.ignore();
            }
            return SliceIdentifier.of(RESULTS.test(type) ? "results" : type.getPackageName());
        }

        @Override
        public String getDescription() {
            return "packages";
        }
    }

    @Test
    void theClientsGroupsDependOnlyOnThoseBelowThem() {
        Map<String, List<String>> mayUse = Map.of(
                "base", List.of(),
                "pack", List.of("base"),
                "log", List.of("base"),
                "thirdparty", List.of("base"),
                "keys", List.of("base", "log", "thirdparty"),
                "sign", List.of("base", "log", "pack"),
                "verify", List.of("base", "log", "pack", "thirdparty"),
                "bench", List.of("base", "log"),
                "cli", List.of("base", "bench", "keys", "log", "pack", "sign", "thirdparty", "verify"));
        LayeredArchitecture groups = Architectures.layeredArchitecture().consideringOnlyDependenciesInLayers();
        mayUse.keySet().forEach(group -> groups.layer(group).definedBy(INTERNAL + group + ".."));
        mayUse.forEach((group, below) -> {
            if (below.isEmpty()) {
                groups.whereLayer(group).mayNotAccessAnyLayer();
            } else {
                groups.whereLayer(group).mayOnlyAccessLayers(below.toArray(String[]::new));
            }
        });
        groups.check(SOURCE);
        classes()
                .that()
                .resideInAPackage(INTERNAL + ".")
                .should()
                .resideInAnyPackage(mayUse.keySet().stream()
                        .map(group -> INTERNAL + group + "..")
                        .toArray(String[]::new))
                .check(SOURCE);
    }

    @Test
    void theServerUsesOnlyTheClientsBaseAndTileReaderAndTheDemoItsCommand() {
        DescribedPredicate<JavaClass> beyondTheDoors =
                resideInAPackage(CLIENT).and(not(resideInAnyPackage(INTERNAL + "base..", INTERNAL + "log.tiles")));
        noClasses()
                .that()
                .resideInAPackage(SERVER)
                .and()
                .resideOutsideOfPackage("..server.internal.demo")
                .should()
                .dependOnClassesThat(beyondTheDoors)
                .check(SOURCE);
        noClasses()
                .that()
                .resideInAPackage("..server.internal.demo")
                .should()
                .dependOnClassesThat(beyondTheDoors.and(not(name(INTERNAL + "cli.Main"))))
                .check(SOURCE);
    }

    @Test
    void theServersCommandsAreInOnePackage() {
        classes()
                .that()
                .resideInAPackage(SERVER)
                .and()
                .areAssignableTo(CliCommand.class)
                .should()
                .resideInAPackage("..server.internal.cli")
                .check(SOURCE);
    }

    @Test
    void theArchitecturePageMapsEveryPackage() throws IOException {
        String page = Files.readString(Shell.ROOT.resolve("docs/architecture.md"));
        assertThat(SOURCE.stream()
                        .filter(type -> !type.getSimpleName().equals("package-info"))
                        .map(type -> type.getPackageName()
                                .replaceFirst("dev\\.ledgerwitness\\.(\\w+\\.(internal\\.)?)?", ""))
                        .distinct())
                .allSatisfy(name -> assertThat(page).contains("| `" + name + "` |"));
    }

    @Test
    void everyPackageDeclaresItsNullness() {
        assertThat(SOURCE.stream()
                        .map(JavaClass::getPackage)
                        .distinct()
                        .filter(found -> !found.isAnnotatedWith(NullMarked.class)))
                .isEmpty();
    }

    /** An internal type in a public signature would become part of the promise. */
    @Test
    void thePublicApiNamesNoInternalType() {
        assertThat(SOURCE.stream()
                        .filter(type -> !type.getPackageName().contains(".internal") && isVisible(type))
                        .flatMap(type -> signatures(type.reflect())))
                .isNotEmpty()
                .noneMatch(signature -> signature.contains(".internal."));
    }

    private static boolean isVisible(JavaClass type) {
        return type.getModifiers().contains(JavaModifier.PUBLIC)
                && type.getEnclosingClass().map(ArchitectureTest::isVisible).orElse(true);
    }

    private static Stream<String> signatures(Class<?> type) {
        return Stream.of(
                        Stream.of(type.getGenericInterfaces()).map(Type::getTypeName),
                        Stream.ofNullable(type.getGenericSuperclass()).map(Type::getTypeName),
                        Stream.of(type.getFields()).map(Field::toGenericString),
                        Stream.of(type.getConstructors()).map(Executable::toGenericString),
                        Stream.of(type.getMethods()).map(Executable::toGenericString))
                .flatMap(Function.identity());
    }
}
