package org.cryptview.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MountAdviceTest {
    @ParameterizedTest
    @CsvSource({"XFS, again with --fs", "LVM, --inside NAME", "PARTITION_TABLE, --inside NAME", "SWAP, holds swap space"
    })
    void theAdviceSuitsTheContent(Content content, String expected) {
        List<String> lines = new MountAdvice(Path.of("my disk"), false).after(Optional.of(content), false);
        assertThat(String.join("\n", lines)).contains(expected).endsWith("cryptview unmount 'my disk'");
    }

    @Test
    void mkfsIsOnlyForWhatWasNeverWritten() {
        MountAdvice steps = new MountAdvice(Path.of("my disk"), false);
        assertThat(steps.after(Optional.empty(), true)).contains("  mkfs.ext4 -b 4096 'my disk/volume.img'");
        assertThat(steps.after(Optional.empty(), false)).noneMatch(line -> line.contains("mkfs"));
    }
}
