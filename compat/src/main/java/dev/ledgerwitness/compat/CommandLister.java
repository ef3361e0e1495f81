package dev.ledgerwitness.compat;

import java.io.IOException;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import javassist.CannotCompileException;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.NotFoundException;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/**
 * Prints every command, flag and argument of a jar that is on the class path, one fact to a line.
 *
 * <p>Help leaves out hidden flags, so this runs the jar's main class with picocli's {@code execute} replaced. That gives
 * the very model that the program would have parsed its arguments with.
 */
public final class CommandLister {
    private CommandLister() {}

    public static void main(String[] args)
            throws IOException, ReflectiveOperationException, NotFoundException, CannotCompileException {
        CtClass commandLine = ClassPool.getDefault().get("picocli.CommandLine");
        commandLine.getDeclaredMethod("execute").setBody("return " + CommandLister.class.getName() + ".list($0);");
        commandLine.toClass(AutoComplete.class);

        try (JarFile jar = new JarFile(args[0])) {
            String main = jar.getManifest().getMainAttributes().getValue(Attributes.Name.MAIN_CLASS);
            Class.forName(main).getMethod("main", String[].class).invoke(null, (Object) new String[0]);
        }
    }

    /**
     * Stands in for {@link CommandLine#execute}, and so returns an exit code. With that class in its signature, the JVM
     * would load it before it was changed.
     */
    public static int list(Object commandLine) {
        CommandLine root = (CommandLine) commandLine;
        listCommand(root.getCommandName(), root.getCommandSpec());
        return 0;
    }

    private static void listCommand(String name, CommandSpec command) {
        System.out.println(name);
        for (OptionSpec option : command.options()) {
            for (String flag : option.names()) {
                listArgument(name + " " + flag, option);
            }
        }
        for (PositionalParamSpec argument : command.positionalParameters()) {
            listArgument(name + " argument " + argument.index().min(), argument);
        }
        // An alias has a key of its own.
        command.subcommands().forEach((word, child) -> listCommand(name + " " + word, child.getCommandSpec()));
    }

    /** Each line is a freedom that a caller has, so a change that only allows more takes no line away. */
    private static void listArgument(String name, ArgSpec argument) {
        if (argument.arity().max() > 0) {
            System.out.println(name + " takes a value");
        }
        if (argument.isOption() && argument.arity().min() == 0) {
            System.out.println(name + " needs no value");
        }
        if (argument.isMultiValue()) {
            System.out.println(name + " may be repeated");
        }
        if (!argument.required()) {
            System.out.println(name + " may be left out");
        }
    }
}
