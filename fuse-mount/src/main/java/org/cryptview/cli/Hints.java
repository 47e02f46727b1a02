package org.cryptview.cli;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.error.ContainerException;
import org.cryptview.report.Failure;
import org.cryptview.report.Printable;
import picocli.CommandLine;

/** The library does not know what the user has typed. So its hints have words that stand for that. */
record Hints(CommandLine.ParseResult parsed) {
    /** After an option or a redirection, FILE stands for some other file. */
    private static final Pattern STAND_IN = Pattern.compile("\\bCONTAINER\\b|(?<!--[a-z-]{1,30} |>)\\bFILE\\b");

    /** Puts in the container's name: alone for FILE, and with the options that say where it lies for CONTAINER. */
    Failure complete(ContainerException error) {
        List<CommandLine> chain = parsed.asCommandLineList();
        CommandLine last = chain.get(chain.size() - 1);
        Failure failure = Failure.of(error);
        if (!(last.getCommand() instanceof ContainerCommand command)
                || failure.hint().isEmpty()) {
            return withCause(failure, error);
        }
        String file = Printable.word(command.name);
        String container = file
                + Stream.of("--partition", "--start", "--follow-backing-files", "--write-base-image")
                        .map(last.getParseResult()::matchedOption)
                        .filter(Objects::nonNull)
                        .map(option -> " " + option.longestName()
                                + option.originalStringValues().stream()
                                        .limit(option.arity().max())
                                        .map(value -> " " + Printable.word(value))
                                        .collect(joining()))
                        .collect(joining());
        String typed = String.join(" ", parsed.originalArgs());
        String hint = STAND_IN.matcher(fitted(failure.hint().get(), last.getCommandName()))
                .replaceAll(word -> Matcher.quoteReplacement(
                        // A name of the user's own that a hint quotes stays as it is.
                        typed.contains(word.group())
                                ? word.group()
                                : word.group().equals("FILE") ? file : container));
        return withCause(new Failure(failure.code(), failure.getMessage(), hint), error);
    }

    /** The library offers every type of container, and some commands take only one. */
    private static String fitted(String hint, String command) {
        return Offers.takesOnlyLuks(command)
                ? hint.replace("does: add --type tcrypt", "does, but this command is only for LUKS")
                        .replace(", or --type plain with its cipher and key size", "")
                : hint;
    }

    /** For {@code --debug}. */
    private static Failure withCause(Failure failure, Throwable cause) {
        failure.initCause(cause);
        return failure;
    }
}
