package org.cryptview.cli.option;

import java.io.IOException;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.user.User;
import picocli.CommandLine.Model.CommandSpec;

/** Options that belong to one container format. {@link #addTo} has the list of them. */
public abstract class FormatSpecificOptions {
    private final Predicate<ContainerOperation> accepted;
    private final Predicate<ContainerOperation> used;

    /** A command that has no use for them may accept them all the same, to say why they do not apply. */
    FormatSpecificOptions(Predicate<ContainerOperation> accepted, Predicate<ContainerOperation> used) {
        this.accepted = accepted;
        this.used = used;
    }

    FormatSpecificOptions(ContainerOperation... operations) {
        this(Set.of(operations)::contains, Set.of(operations)::contains);
    }

    public final boolean areUsedFor(ContainerOperation operation) {
        return used.test(operation);
    }

    /** Hands their values to the format, or refuses them if it is another. */
    abstract void applyTo(ContainerFormat format, User user) throws IOException;

    /** Gives a command, and those below it, the groups that its {@link Takes} calls for. */
    public static void addTo(CommandSpec command) {
        Takes takes = command.userObject().getClass().getAnnotation(Takes.class);
        Stream.<FormatSpecificOptions>of(
                        new NewLuksOptions(),
                        new LuksTokenOptions(),
                        new VeraCryptOptions.Header(),
                        new VeraCryptOptions.PresentPim(),
                        new VeraCryptOptions.NewPim(),
                        new VeraCryptOptions.Search(),
                        new VeraCryptOptions.HiddenVolume())
                .filter(group -> takes != null && group.accepted.test(takes.value()))
                .forEach(group -> command.addMixin(group.getClass().getName(), CommandSpec.forAnnotatedObject(group)));
        command.subcommands().values().stream().distinct().forEach(inner -> addTo(inner.getCommandSpec()));
    }
}
