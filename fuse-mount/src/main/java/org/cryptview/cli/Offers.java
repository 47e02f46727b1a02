package org.cryptview.cli;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cryptview.format.ContainerType;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Commands share their groups of options. Help shows each only what it can use, though it still accepts the rest. */
public final class Offers {
    private static final List<String> MAKERS = List.of("create", "format", "encrypt");
    private static final List<String> ONLY_LUKS = List.of("add", "remove", "resize", "verify");
    private static final List<String> HEADER_KEEPERS =
            List.of("add", "change", "remove", "backup", "restore", "resize", "verify");

    private static final List<String> READERS =
            List.of("info", "decrypt", "extract", "verify", "test", "export", "backup");

    /** What a command has no use for, by its name. */
    private static final Map<String, List<String>> UNUSED = Map.of(
            "info", List.of("--wrap-key-file", "--key-slot", "--volume-key-file"),
            "backup", List.of("--key-slot", "--volume-key-file"),
            "restore", List.of("--key-slot", "--volume-key-file", "--tries"),
            "resize", List.of("--partition", "--start", "--follow-backing-files"),
            "create", List.of("--tries", "--no-kdf-limit"),
            "format", List.of("--tries", "--no-kdf-limit"),
            "encrypt", List.of("--tries", "--no-kdf-limit"));

    /** A line of a description that begins so is for the commands that make containers. */
    private static final String FOR_MAKERS = "New ";

    private static final String NOT_FOR_MAKERS = "VeraCrypt: try ";

    private Offers() {}

    /** Trims a command and those below it. Their options must not be parsed afterwards. */
    public static void trim(CommandLine command) {
        CommandSpec spec = command.getCommandSpec();
        for (OptionSpec option : List.copyOf(spec.options())) {
            spec.remove(option);
            spec.addOption(trimmed(option, spec.name()));
        }
        command.getSubcommands().values().stream().distinct().forEach(Offers::trim);
    }

    private static OptionSpec trimmed(OptionSpec option, String command) {
        OptionSpec.Builder builder = option.toBuilder();
        if (option.longestName().equals("--type")) {
            List<String> types = typesOf(command).map(ContainerType::toString).toList();
            return builder.completionCandidates(types)
                    .description(
                            "One of " + String.join(", ", types)
                                    + (MAKERS.contains(command)
                                            ? " (default: luks2)."
                                            : ". LUKS and BitLocker are detected; naming one also opens a container whose signature is gone."))
                    .build();
        }
        return builder.hidden(option.hidden() || isUnused(option.longestName(), command))
                .description(Stream.of(option.description())
                        .filter(line -> !line.startsWith(MAKERS.contains(command) ? NOT_FOR_MAKERS : FOR_MAKERS))
                        .map(line -> line.replace("%", "%%"))
                        .toArray(String[]::new))
                .build();
    }

    static boolean takesOnlyLuks(String command) {
        return ONLY_LUKS.contains(command);
    }

    private static boolean isUnused(String option, String command) {
        return UNUSED.getOrDefault(command, List.of()).contains(option)
                || (option.equals("--write-base-image") && READERS.contains(command))
                || (option.contains("tcrypt-") && MAKERS.contains(command))
                || ((option.contains("tcrypt-") || option.contains("veracrypt-")) && ONLY_LUKS.contains(command));
    }

    private static Stream<ContainerType> typesOf(String command) {
        return Stream.of(ContainerType.values()).filter(type -> switch (type) {
            case LUKS, LUKS1, LUKS2 -> true;
            case TCRYPT, VERACRYPT -> !ONLY_LUKS.contains(command);
            case TRUECRYPT -> !MAKERS.contains(command) && !ONLY_LUKS.contains(command);
            case BITLK -> !MAKERS.contains(command) && !HEADER_KEEPERS.contains(command);
            case PLAIN -> !HEADER_KEEPERS.contains(command) && !command.equals("test");
        });
    }
}
