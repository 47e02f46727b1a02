package org.cryptview.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NextStepsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            XFS             | true  | true  | sudo mount -o loop,ro 'my disk/volume.img' /mnt
            EXT             | false | true  | sudo mount -o loop 'my disk/volume.img' /mnt
            NTFS            | true  | false | again with --fs
            EXT             | true  | false | fuse2fs -o fakeroot,ro 'my disk/volume.img' files
            FAT             | false | false | again with --allow-root
            LVM             | true  | true  | --read-only 'my disk/volume.img' && sudo vgchange -ay
            PARTITION_TABLE | false | true  | --partscan 'my disk/volume.img'
            """)
    void theCommandSuitsTheContent(Content content, boolean readOnly, boolean rootMayEnter, String expected) {
        List<String> lines = new NextSteps(Path.of("my disk"), readOnly, rootMayEnter).after(Optional.of(content));
        assertThat(String.join("\n", lines)).contains(expected).endsWith("cryptview unmount 'my disk'");
    }
}
