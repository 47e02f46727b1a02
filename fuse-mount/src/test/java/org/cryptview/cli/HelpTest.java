package org.cryptview.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class HelpTest {
    static Stream<CommandLine> commands() {
        return withSubcommands(Cryptview.model(""));
    }

    private static Stream<CommandLine> withSubcommands(CommandLine command) {
        return Stream.concat(
                Stream.of(command),
                command.getSubcommands().values().stream().distinct().flatMap(HelpTest::withSubcommands));
    }

    @ParameterizedTest
    @MethodSource("commands")
    void hasAnExampleThatParses(CommandLine command) {
        String[] examples = command.getCommandSpec().usageMessage().footer();
        assertThat(examples).isNotEmpty();
        for (String example : examples) {
            assertThat(example.strip()).startsWith(command.getCommandSpec().qualifiedName());
            String[] arguments =
                    example.strip().substring("cryptview ".length()).split(" ");
            assertThat(Cryptview.model("").parseArgs(arguments).hasSubcommand()).isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        info   | Plain volumes: the cipher | New containers
        info   | --key-backup              | --wrap-key-file
        format | luks2, plain              | bitlk
        create | New containers            | --tries
        open   | bitlk                     | --mount-flag
        resize | --preallocate             | --partition
        """)
    void helpOffersOnlyWhatTheCommandCanUse(String name, String offered, String withheld) {
        CommandLine command = Cryptview.model(name).getSubcommands().get(name);
        HelpLayout.arrange(command);
        assertThat(command.getUsageMessage().replaceAll("\\s+", " "))
                .contains(offered)
                .doesNotContain(withheld);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        craete x -d key --pbkdf pbkdf2 | 'craete' is no command of cryptview | perhaps create; see 'cryptview --help'
        key chnage x                   | 'chnage' is no command of cryptview key | perhaps change; see 'cryptview key --help'
        zzz                            | 'zzz' is no command of cryptview | see 'cryptview --help'
        """)
    void aMistypedCommandIsAnsweredAsThat(String typed, String message, String hint) {
        assertThatThrownBy(() -> CommandTypos.check(Cryptview.model(""), List.of(typed.split(" "))))
                .hasMessage(message)
                .isInstanceOfSatisfying(
                        UnsupportedException.class,
                        error -> assertThat(error.hint()).contains(hint));
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/options-0.2.0.tsv", delimiter = '\t')
    void everyReleasedOptionIsStillAcceptedWhereItWas(String name, String options) {
        CommandLine command = Cryptview.model("");
        for (String word : name.split(" ")) {
            command = command.getSubcommands().get(word);
        }
        assertThat(command.getCommandSpec().optionsMap()).containsKeys(options.split(" "));
    }

    @Test
    void everyCommandIsListedUnderAHeading() {
        CommandLine top = Cryptview.model("");
        assertThat(top.getUsageMessage())
                .containsSubsequence(
                        "\nContainers:\n  create",
                        "\nMounts:\n  open",
                        "\nFiles without a mount:\n  ls",
                        "\nExit codes:")
                .contains(top.getSubcommands().values().stream()
                        .map(command -> "\n  " + command.getCommandName())
                        .toList());
    }

    /** A line that refers to the one before it dangles wherever that one is left out. */
    @ParameterizedTest
    @MethodSource("commands")
    void noLineNeedsAnother(CommandLine command) {
        assertThat(command.getUsageMessage().replaceAll("\\s+", " ")).doesNotContainIgnoringCase(": the same.");
    }

    @Test
    void openShowsTheUsualOptionsFirstAndTheOthersUnderHeadings() {
        CommandLine command = Cryptview.model("open").getSubcommands().get("open");
        HelpLayout.arrange(command);
        assertThat(command.getUsageMessage())
                .containsSubsequence(
                        "--key-file",
                        "--read-only",
                        "--idle",
                        "\nWhole disks",
                        "--partition",
                        "\nVeraCrypt:",
                        "--tcrypt-hidden",
                        "\nPlain volumes:",
                        "--cipher");
    }

    @Test
    void aLineOfFstabBecomesOpen() {
        assertThat(FstabArguments.translate(new String[] {
                    "/v.luks",
                    "/mnt/a b",
                    "-o",
                    "ro,noexec,nofail,x-systemd.automount,key-file=/k_1,extpass=\"a,b\",allow_other,dev,suid"
                }))
                .containsExactly(
                        "open",
                        "--if-closed",
                        "--read-only",
                        "--mount-flag=noexec",
                        "--key-file=/k_1",
                        "--extpass=a,b",
                        "--allow-other",
                        "--",
                        "/v.luks",
                        "/mnt/a b");
        assertThat(FstabArguments.translate(new String[] {"info", "/v.luks", "-o", "x"}))
                .startsWith("info");
    }
}
