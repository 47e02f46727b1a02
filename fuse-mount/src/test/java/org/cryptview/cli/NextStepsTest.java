package org.cryptview.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NextStepsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            XFS             | true  | true  | again with --fs
            EXT             | false | false | again with --fs
            LVM             | false | false | again with --allow-root
            LVM             | true  | true  | --read-only 'my disk/volume.img' && sudo vgchange -ay
            PARTITION_TABLE | false | true  | --partscan 'my disk/volume.img'
            """)
    void theCommandSuitsTheContent(Content content, boolean readOnly, boolean rootMayEnter, String expected) {
        List<String> lines =
                new NextSteps(Path.of("my disk"), readOnly, rootMayEnter).after(Optional.of(content), false);
        assertThat(String.join("\n", lines)).contains(expected).endsWith("cryptview unmount 'my disk'");
    }

    @Test
    void mkfsIsOnlyForWhatWasNeverWritten() {
        NextSteps steps = new NextSteps(Path.of("my disk"), false, true);
        assertThat(steps.after(Optional.empty(), true)).contains("  mkfs.ext4 -b 4096 'my disk/volume.img'");
        assertThat(steps.after(Optional.empty(), false)).noneMatch(line -> line.contains("mkfs"));
    }
}
