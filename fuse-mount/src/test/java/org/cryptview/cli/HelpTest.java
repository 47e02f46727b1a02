package org.cryptview.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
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
}
