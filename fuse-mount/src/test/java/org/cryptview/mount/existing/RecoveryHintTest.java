package org.cryptview.mount.existing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryHintTest {
    private static RecoveryHint hint(String type) {
        return new RecoveryHint("/stick/vault", Optional.ofNullable(type));
    }

    @ParameterizedTest
    @NullSource
    @ValueSource(strings = {"ext2", "ext4", "fuse.ext4", "xfs", "btrfs", "f2fs"})
    void noToolIsNamedWhereAJournalMayBeUnreplayed(String type) {
        String tools = "fsck|repair|btrfs check";
        assertThat(hint(type).afterCrash()).doesNotContainPattern(tools);
        assertThat(hint(type).afterFailedWrites()).doesNotContainPattern(tools);
        for (StorageFault fault : StorageFault.values()) {
            assertThat(hint(type).after(fault)).contains("/stick/vault").doesNotContainPattern(tools);
        }
    }

    @Test
    void withoutAJournalTheCheckComesAfterTheCause() {
        assertThat(hint("vfat").after(StorageFault.FULL)).containsSubsequence("make room", "copy", "fsck.vfat");
    }

    @Test
    void damageIsRepairedOnlyAfterACopyAndAReplay() {
        assertThat(hint("ext4").afterDamage()).containsSubsequence("copy", "open and close it once", "e2fsck");
    }
}
