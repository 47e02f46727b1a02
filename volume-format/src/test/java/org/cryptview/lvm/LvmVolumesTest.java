package org.cryptview.lvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cryptview.lvm.LvmImage.AREA;
import static org.cryptview.lvm.LvmImage.AREA_SIZE;
import static org.cryptview.lvm.LvmImage.DATA;
import static org.cryptview.lvm.LvmImage.LABEL;
import static org.cryptview.lvm.LvmImage.SECOND_AREA;
import static org.cryptview.lvm.LvmImage.TEXT;
import static org.cryptview.lvm.LvmImage.textWith;
import static org.cryptview.lvm.LvmImage.textWithVolume;
import static org.cryptview.lvm.LvmImage.volumes;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.cryptview.route.Disk;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What sound metadata yields. */
class LvmVolumesTest {
    private static final Part ROOT = Part.of("vg/root", List.of(new Run(DATA + 13 * 1024, 3072), new Run(DATA, 2048)));
    private static final Part HOME = Part.of("vg/home", List.of(new Run(DATA + 2048, 4096)));

    @Test
    void theChecksumIsThatOfAHeaderThatLvmWrote() {
        byte[] fields = HexFormat.of()
                .parseHex("204c564d3220785b35412572304e2a3e01000000001000000000000000f00f0000000000"
                        + "003800000000000044090000000000007249d449");
        assertThat(Checksum.of(ByteBuffer.wrap(Arrays.copyOf(fields, 508)))).isEqualTo(0xda418b2f);
    }

    @Test
    void segmentsComeInTheVolumesOrderWhereverTheTextWraps() throws IOException {
        for (int offset = 512; offset < AREA_SIZE; offset += 7) {
            assertThat(volumes(LvmImage.of(TEXT, offset))).containsExactly(ROOT, HOME);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 511, 1023, 8192})
    void otherStorageHasNoVolumes(int size) throws IOException {
        assertThat(volumes(ByteBuffer.allocate(size))).isEmpty();
    }

    @Test
    void theLabelMayBeInAnotherSector() throws IOException {
        ByteBuffer image = LvmImage.of(TEXT);
        image.put(0, image.array(), LABEL, 512).putLong(8, 0).put(LABEL, new byte[512]);
        assertThat(volumes(image)).containsExactly(ROOT, HOME);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "no label, 512, 0",
        "the label of something that starts elsewhere, 520, 2",
        "a label of another type, 536, 0",
        "no metadata area, 616, 0",
        "no volume group, 1064, 0",
        "an area that LVM ignores, 1084, 1"
    })
    void nothingIsListed(String what, int offset, int value) throws IOException {
        assertThat(volumes(LvmImage.sealed(LvmImage.of(TEXT).putInt(offset, value))))
                .isEmpty();
    }

    @Test
    void aGroupMayHaveNoVolumes() throws IOException {
        assertThat(volumes(LvmImage.of(textWith("logical_volumes", "historical_logical_volumes"))))
                .isEmpty();
    }

    @Test
    void theNewerAreaCounts() throws IOException {
        String older = textWith("seqno = 7", "seqno = 6").replace("home", "gone");
        assertThat(volumes(LvmImage.withTwoAreas(TEXT, older))).containsExactly(ROOT, HOME);
        assertThat(volumes(LvmImage.withTwoAreas(older, TEXT))).containsExactly(ROOT, HOME);
    }

    @ParameterizedTest
    @ValueSource(ints = {AREA, AREA + 4, AREA + 600, SECOND_AREA, SECOND_AREA + 600})
    void oneWholeAreaIsEnough(int spoilt) throws IOException {
        assertThat(volumes(LvmImage.withTwoAreas(TEXT, TEXT).putInt(spoilt, 0))).containsExactly(ROOT, HOME);
    }

    @Test
    void anImageThatEndsAfterTheTextStillLists() throws IOException {
        byte[] image = LvmImage.withTwoAreas(TEXT, TEXT).array();
        assertThat(volumes(ByteBuffer.wrap(Arrays.copyOf(image, AREA + 513 + TEXT.length()))))
                .containsExactly(ROOT, HOME);
    }

    @Test
    void anImageWithoutAGroupMayLackItsSecondArea() throws IOException {
        ByteBuffer image = LvmImage.sealed(LvmImage.withTwoAreas(TEXT, TEXT).putLong(AREA + 40, 0));
        assertThat(volumes(ByteBuffer.wrap(Arrays.copyOf(image.array(), DATA)))).isEmpty();
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            type = "thin"                                                    | is a thin volume
            type = "thin-pool"                                               | is a thin pool
            type = "raid5_ls"                                                | is a RAID volume
            type = "mirror"                                                  | is a mirror
            type = "cache+CACHE_USES_CACHEVOL" policy_settings { a = -0.5 }  | is a cached volume
            type = "cache-pool"                                              | is a cache pool
            type = "writecache"                                              | has a write cache
            type = "vdo"                                                     | is a VDO volume
            type = "vdo-pool"                                                | is a VDO pool
            type = "ze\033ro"                                                | has a segment of type 'ze?ro'
            type = "striped+NEW" stripe_count = 1 stripes = ["pv1", 2]       | has a segment of type 'striped+NEW'
            type = "striped" stripe_count = 2 stripes = ["pv0", 2, "pv1", 2] | is striped
            type = "striped" stripe_count = 1 stripes = ["pv0", 2]           | has extents on another disk
            type = "striped" stripe_count = 1 stripes = ["root", 0]          | lies on the volume root, as during a pvmove
            """)
    void otherKindsAreRefusedByNameAndTheRestStillOpen(String segment, String kind) throws IOException {
        String text = textWith("type = \"striped\" stripe_count = 1 stripes = [\"pv1\", 2]", segment);
        assertThat(volumes(LvmImage.of(text))).containsExactly(ROOT, refusedHome(kind));
    }

    @Test
    void aSnapshotIsRefusedAndItsOriginIsReadOnly() throws IOException {
        String text = textWithVolume("snapshot0", "type = \"snapshot\" origin = \"root\" cow_store = \"home\"")
                .replace("[\"VISIBLE\", ", "[");
        assertThat(volumes(LvmImage.of(text)))
                .containsExactly(
                        ROOT.readOnly("the logical volume vg/root is the origin of a snapshot"),
                        refusedHome("is a snapshot"));
    }

    @Test
    void anOriginThatAwaitsAMergeIsRefused() throws IOException {
        String text = textWithVolume("snapshot0", "type = \"snapshot\" origin = \"home\" merging_store = \"root\"");
        assertThat(volumes(LvmImage.of(text))).contains(refusedHome("has a snapshot that is being merged into it"));
    }

    @Test
    void theOriginOfAThinSnapshotIsReadOnly() throws IOException {
        assertThat(volumes(LvmImage.of(textWithVolume("thin", "type = \"thin\" external_origin = \"home\""))))
                .contains(ROOT, HOME.readOnly("the logical volume vg/home is the origin of a snapshot"));
    }

    @Test
    void aThinVolumeIsNeverSaidToHoldNothing() throws IOException {
        String text = textWithVolume("thin", "type = \"thin\"");
        Disk disk = new Disk("pv", new MemoryStorage(LvmImage.of(text).array()));
        assertThatThrownBy(disk::container)
                .hasMessageStartingWith("pv may have an encrypted container where cryptview cannot look")
                .hasMessageContaining("vg/thin is a thin volume");
        assertThatThrownBy(disk::randomLooking).hasMessageStartingWith("pv may have an encrypted volume where");
        assertThatThrownBy(disk::fileSystem).hasMessageStartingWith("pv may have a file system where");
    }

    @Test
    void flagsHideAndProtect() throws IOException {
        assertThat(volumes(LvmImage.of(textWith("[\"VISIBLE\", ", "[")))).containsExactly(ROOT);
        assertThat(volumes(LvmImage.of(textWith(", \"WRITE\"]", "]"))))
                .containsExactly(ROOT, HOME.readOnly("LVM marks the logical volume vg/home read-only"));
        assertThat(volumes(LvmImage.of(textWith(", \"WRITE\"]", "] flags = [\"WRITE_LOCKED\"]"))))
                .containsExactly(ROOT, HOME);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            system_id = "far"              | belongs to the host with the system ID far, which may be using it
            lock_type = "sanlock"          | is shared between hosts, under locks of the type sanlock
            status = ["READ", "CLUSTERED"] | is shared between the hosts of a cluster
            """)
    void aGroupThatOtherHostsMayUseIsReadOnly(String field, String predicate) throws IOException {
        String reason = "the volume group vg " + predicate;
        assertThat(volumes(LvmImage.of(textWith("seqno = 7", "seqno = 7 " + field))))
                .containsExactly(ROOT.readOnly(reason), HOME.readOnly(reason));
    }

    @Test
    void anEmptySystemIdAndNoLockingRestrictNothing() throws IOException {
        assertThat(volumes(LvmImage.of(textWith("seqno = 7", "seqno = 7 system_id = \"\" lock_type = \"none\""))))
                .containsExactly(ROOT, HOME);
    }

    private static Part refusedHome(String kind) {
        return Part.refused("vg/home", "the logical volume vg/home " + kind + ", so only LVM can open it");
    }
}
