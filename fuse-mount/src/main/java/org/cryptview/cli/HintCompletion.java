package org.cryptview.cli;

import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;
import picocli.CommandLine;

/** The library does not know what the user has typed. So its hints have words that stand for that. */
record HintCompletion(CommandLine.ParseResult parsed) {
    /** After an option or a redirection, FILE stands for some other file. */
    private static final Pattern STAND_IN =
            Pattern.compile("\\b(CONTAINER|AS_OPENED)\\b|(?<!--[a-z-]{1,30} |>)\\bFILE\\b");

    /** The options that say where a container lies. */
    private static final String PLACE = "--(partition|start|follow-backing-files|write-base-image)";

    /** All options but those that are about one mount alone, and those that may hold a secret. */
    private static final String VOLUME =
            "--(?!read-only|foreground|loop|allow-root|allow-other|fskit|log-file|idle|fs$|subvol|driver|mount-flag|if-closed|.*extpass|.*(?<!query)-pim).*";

    /**
     * Puts in the container's name: alone for FILE, with the options that say where it lies for CONTAINER, and with all that
     * it takes to reach the same volume again for AS_OPENED.
     */
    Failure complete(IOException error) {
        List<CommandLine> chain = parsed.asCommandLineList();
        CommandLine last = chain.get(chain.size() - 1);
        Failure failure = Failure.of(error);
        if (!(last.getCommand() instanceof AbstractContainerCommand command)
                || failure.hint().isEmpty()) {
            return withCause(failure, error);
        }
        String file = PrintableText.word(command.name);
        String typed = String.join(" ", parsed.originalArgs());
        String hint = STAND_IN.matcher(failure.hint().get())
                .replaceAll(word -> Matcher.quoteReplacement(
                        // A name of the user's own that a hint quotes stays as it is.
                        typed.contains(word.group())
                                ? word.group()
                                : switch (word.group()) {
                                    case "FILE" -> file;
                                    case "CONTAINER" -> file + options(last, PLACE);
                                    default -> file + options(last, VOLUME);
                                }));
        return withCause(new Failure(failure.code(), failure.getMessage(), hint), error);
    }

    private static String options(CommandLine command, String names) {
        StringBuilder words = new StringBuilder();
        for (CommandLine.Model.OptionSpec option : command.getParseResult().matchedOptionsSet()) {
            for (String value : option.longestName().matches(names) ? option.stringValues() : List.<String>of()) {
                words.append(' ').append(option.longestName());
                words.append(
                        option.arity().max() == 0 ? "" : " " + (value.equals("-") ? value : PrintableText.word(value)));
            }
        }
        return words.toString();
    }

    /** For {@code --debug}. */
    private static Failure withCause(Failure failure, Throwable cause) {
        if (!failure.equals(cause)) {
            failure.initCause(cause);
        }
        return failure;
    }
}
