package dev.ledgerwitness.client.internal.base.command;

import java.lang.module.ModuleDescriptor;
import java.util.Optional;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What {@code --version} prints: the program's name, and the version of its jar or its linked module. */
public final class ReleaseVersion implements IVersionProvider {
    @Spec
    CommandSpec spec;

    @Override
    public String[] getVersion() {
        Class<?> program = spec.userObject().getClass();
        String release = Optional.ofNullable(program.getPackage().getImplementationVersion())
                .or(() ->
                        Optional.ofNullable(program.getModule().getDescriptor()).flatMap(ModuleDescriptor::rawVersion))
                .orElse("(not packaged)");
        return new String[] {spec.name() + " " + release};
    }
}
