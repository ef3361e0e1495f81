package dev.ledgerwitness.client.internal.base.command;

import java.util.Objects;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What {@code --version} prints: the program's name, and the version in its jar. */
public final class ReleaseVersion implements IVersionProvider {
    @Spec
    CommandSpec spec;

    @Override
    public String[] getVersion() {
        String release = spec.userObject().getClass().getPackage().getImplementationVersion();
        return new String[] {spec.name() + " " + Objects.requireNonNullElse(release, "(not packaged)")};
    }
}
