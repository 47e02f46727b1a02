package org.cryptview.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cryptview.cli.option.Converters;
import org.cryptview.cli.option.FormatSpecificOptions;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.user.StandardStreams;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The command line: parses it, runs the command, and reports how that went. */
@Command(
        name = "cryptview",
        header = "Opens encrypted containers, without root or dm-crypt.",
        description =
                "It opens LUKS1, LUKS2, BitLocker, VeraCrypt and plain volumes. Each command has a --help, and a manual page"
                        + " such as cryptview-mount(1).",
        synopsisSubcommandLabel = "COMMAND",
        exitCodeListHeading = "%nExit codes:%n",
        footer = {
            "  cryptview create vault.luks --size 1G",
            "  cryptview open vault.luks vault",
            "  cryptview close vault"
        })
public final class Cryptview extends CommandGroup {
    private static final List<HelpLayout.Section> SECTIONS = List.of(
            new HelpLayout.Section(
                    "Containers",
                    List.of(
                            CreateCommand.class,
                            InfoCommand.class,
                            ResizeCommand.class,
                            CompactCommand.class,
                            VerifyCommand.class)),
            new HelpLayout.Section(
                    "Mounts",
                    List.of(
                            OpenCommand.class,
                            RunCommand.class,
                            MountCommand.class,
                            UnmountCommand.class,
                            StatusCommand.class)),
            new HelpLayout.Section(
                    "Files without a mount",
                    List.of(
                            LsCommand.class,
                            CatCommand.class,
                            PutCommand.class,
                            RmCommand.class,
                            ExtractCommand.class)),
            new HelpLayout.Section(
                    "Whole images", List.of(FormatCommand.class, EncryptCommand.class, DecryptCommand.class)),
            new HelpLayout.Section(
                    "Keys and headers",
                    List.of(KeyCommands.class, HeaderCommands.class, ReencryptCommand.class, ConvertCommand.class)),
            new HelpLayout.Section("Ciphers", List.of(CiphersCommand.class, BenchmarkCommand.class)));

    private static final List<Class<?>> COMMANDS =
            SECTIONS.stream().flatMap(section -> section.commands().stream()).toList();

    @Option(
            names = {"-V", "--version"},
            description = "Show the version.")
    private boolean version;

    /** Returns the exit status. */
    public static int run(String[] arguments) {
        try {
            return execute(withHelpAsOption(arguments));
        } catch (IOException | RuntimeException | Error e) {
            Failure failure = e instanceof ParameterException usage ? usageFailure(usage) : Failure.of(e);
            StandardStreams.report(failure);
            if (List.of(arguments).contains("--debug")) {
                StringWriter trace = new StringWriter();
                e.printStackTrace(new PrintWriter(trace));
                trace.toString().replace("\t", "    ").lines().forEach(StandardStreams::say);
            }
            return failure.code().number();
        }
    }

    /** Turns "help COMMAND" into "COMMAND --help". */
    private static String[] withHelpAsOption(String[] arguments) {
        return arguments.length > 0 && arguments[0].equals("help")
                ? Stream.concat(Stream.of(arguments).skip(1), Stream.of("--help"))
                        .toArray(String[]::new)
                : arguments;
    }

    private static int execute(String[] arguments) throws IOException {
        // Java has replaced the bytes by now, so the name would be that of another file.
        if (String.join(" ", arguments).contains("\ufffd")) {
            throw new UnsupportedException(
                    "an argument is not valid UTF-8", "rename the file, or reach it through a symbolic link");
        }
        CommandLine model = model(arguments.length == 0 ? "" : arguments[0]);
        CommandTypos.check(model, List.of(arguments));
        CommandLine.ParseResult parsed = model.parseArgs(arguments);
        List<CommandLine> chain = parsed.asCommandLineList();
        for (CommandLine level : chain) {
            if (level.isUsageHelpRequested()) {
                HelpLayout.arrange(level);
            }
        }
        if (CommandLine.printHelpIfRequested(parsed)) {
            return ExitCode.SUCCESS.number();
        }
        Subcommand command = chain.get(chain.size() - 1).getCommand();
        try (Resources resources = new Resources()) {
            command.run(resources);
        } catch (ContainerException | Failure e) {
            throw new HintCompletion(parsed).complete(e);
        }
        return command.exitStatus();
    }

    /** The model of one command, which is quicker to build; or of all, if none has that name. */
    public static CommandLine model(String name) {
        CommandLine model = new CommandLine(new Cryptview());
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> command.getAnnotation(Command.class).name().equals(name)
                        || List.of(command.getAnnotation(Command.class).aliases())
                                .contains(name))
                .limit(1)
                .toList();
        // A method reference would link CommandLine, and so keep it out of the class archive.
        for (Class<?> command : named.isEmpty() ? COMMANDS : named) {
            model.addSubcommand(command);
        }
        HelpLayout.listCommands(model, SECTIONS);
        FormatSpecificOptions.addTo(model.getCommandSpec());
        Converters.register(model);
        Map<String, String> exitCodes = new LinkedHashMap<>();
        for (ExitCode code : ExitCode.values()) {
            exitCodes.put(String.valueOf(code.number()), code.meaning());
        }
        model.getCommandSpec().usageMessage().exitCodeList(exitCodes);
        return model.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOverwrittenOptionsAllowed(true)
                .setUsageHelpLongOptionsMaxWidth(26);
    }

    private static Failure usageFailure(ParameterException error) {
        String command = error.getCommandLine().getCommandSpec().qualifiedName();
        List<String> near = error instanceof UnmatchedArgumentException unknown ? unknown.getSuggestions() : List.of();
        String guess = near.isEmpty() ? "" : "perhaps " + String.join(" or ", near) + "; ";
        return new Failure(Failure.reason(error), guess + "see '" + command + " --help'");
    }

    @Override
    void run(Resources resources) throws IOException {
        if (version) {
            StandardStreams.result("cryptview " + Cryptview.class.getPackage().getImplementationVersion());
        } else {
            super.run(resources);
        }
    }
}
