package org.cryptview.cli.option;

import java.io.IOException;
import java.util.Set;
import java.util.stream.Stream;
import org.cryptview.format.ContainerFormat;
import org.cryptview.format.ContainerOperation;
import org.cryptview.user.User;
import picocli.CommandLine.Model.CommandSpec;

/** Options that belong to one container format. {@link #addTo} has the list of them. */
public interface FormatOptions {
    /** What they are of use for. */
    Set<ContainerOperation> usedBy();

    /** A command that has no use for them may accept them all the same, to say why they do not apply. */
    default Set<ContainerOperation> acceptedBy() {
        return usedBy();
    }

    /** Hands their values to the format, or refuses them if it is another. */
    void applyTo(ContainerFormat format, User user) throws IOException;

    /** Gives a command, and those below it, the groups that its {@link Takes} calls for. */
    static void addTo(CommandSpec command) {
        Takes takes = command.userObject().getClass().getAnnotation(Takes.class);
        Stream.of(
                        new NewLuksOptions(),
                        new VeraCryptOptions.Header(),
                        new VeraCryptOptions.PresentPim(),
                        new VeraCryptOptions.NewPim(),
                        new VeraCryptOptions.Search(),
                        new VeraCryptOptions.HiddenVolume())
                .filter(group -> takes != null && group.acceptedBy().contains(takes.value()))
                .forEach(group -> command.addMixin(group.getClass().getName(), CommandSpec.forAnnotatedObject(group)));
        command.subcommands().values().stream().distinct().forEach(inner -> addTo(inner.getCommandSpec()));
    }
}
