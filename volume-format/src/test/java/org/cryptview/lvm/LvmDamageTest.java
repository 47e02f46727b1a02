package org.cryptview.lvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cryptview.lvm.LvmImage.TEXT;
import static org.cryptview.lvm.LvmImage.textWith;
import static org.cryptview.lvm.LvmImage.volumes;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One field of a sound physical volume is damaged at a time. */
class LvmDamageTest {
    @ParameterizedTest
    @CsvSource({"1000, the label fails", "1500, a metadata area's header fails", "1600, the text fails"})
    void eachChecksumIsVerified(int offset, String message) {
        assertDamaged(LvmImage.of(TEXT).put(offset, (byte) 1), message + " its checksum");
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            contents in header   |  532 | 1f000000         | the label's contents lie outside its sector
            contents past sector |  532 | d9010000         | the label's contents lie outside its sector
            contents at the end  |  532 | d8010000         | the label's list of areas has no end
            identifier           |  544 | 58               | vg lists this physical volume 0 times
            area, negative       |  616 | ffffffffffffffff | an area that lies beyond any disk
            area, huge           |  624 | ffffffffffffff7f | an area that lies beyond any disk
            area, absent         |  616 | 00001000         | a metadata area is cut short
            area, elsewhere      |  616 | 00100000         | a metadata area has no signature
            signature            | 1028 | 58               | a metadata area has no signature
            version              | 1044 | 02               | a metadata area has version 2
            own start            | 1048 | 01               | disagree on where it lies
            own size             | 1056 | 01               | disagree on where it lies
            text in header       | 1064 | ff01             | the text starts outside its area
            text past area       | 1064 | 000c             | the text starts outside its area
            text size            | 1072 | 010a             | the text is larger than its area
            text size, negative  | 1072 | ffffffffffffffff | the text is larger than its area
            text size, none      | 1072 | 0000             | the text has 0 volume groups
            text size, short     | 1072 | 0500             | line 2 of the text lacks a name
            """)
    void binaryFields(String field, int offset, String hex, String message) {
        assertDamaged(
                LvmImage.sealed(LvmImage.of(TEXT).put(offset, HexFormat.of().parseHex(hex))), message);
    }

    @ParameterizedTest(name = "{0} to {1}")
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            seqno = 7         | seqno 7                     | line 2 of the text lacks = or {
            seqno = 7         | seqno = }                   | line 2 of the text lacks a value
            seqno = 7         | seq\033no = 7               | line 2 of the text lacks = or {
            seqno = 7         | seqno = 7 seqno = 8         | vg has seqno twice
            seqno = 7         | seqno = "7"                 | vg has no number for seqno
            flags = []        | flags = ["a" "b"]           | line 11 of the text lacks a comma or ]
            flags = []        | flags = [[]]                | line 11 of the text lacks a value
            description       | other {} description        | the text has 2 volume groups
            vg {              | v/g {                       | v/g has a name that LVM does not allow
            home {            | ho:me {                     | ho:me has a name that LVM does not allow
            home {            | root {                      | vg/logical_volumes has root twice
            extent_size = 2   | extent_size = 0             | extent_size 0, which must be from 1 to 4294967295
            extent_size = 2   | extent_size = 4294967296    | extent_size 4294967296, which must be
            extent_size = 2   | extent_size = 02            | no number for extent_size
            extent_size = 2   | extent_size = 99999999999999999999 | no number for extent_size
            physical_volumes  | disks                       | vg has no section physical_volumes
            elsewh-ere0-0000-0000-0000-0000-000000 | abcdefghijklmnopqrstuvwxyz012345 | this physical volume 2 times
            pe_start = 8      | pe_start = -1               | pv1 has pe_start -1, which must be
            pe_start = 8      | pe_start = 0                | vg/root overlaps the label
            pe_start = 8      | pe_start = 7                | vg/root overlaps a metadata area
            pe_start = 8      | pe_start = 4503599627370496 | pe_count 16, which must be from 0 to 0
            pe_count = 16     | pe_count = 15               | vg/root reaches past the last of 15 extents
            status = ["VIS    | state = ["VIS               | home has no list for status
            segment_count = 2 | segment_count = 3           | root has segment_count 3, but 2 segments
            segment_count = 2 | segment_count = 0           | segment_count 0, which must be
            start_extent = 3  | start_extent = 4            | root has a gap at extent 3
            start_extent = 0  | start_extent = 1            | root has a gap at extent 0
            start_extent = 3  | start_extent = 2            | root has two segments for extent 2
            extent_count = 4  | extent_count = 0            | home/segment1 has extent_count 0, which must be
            type = "striped"  | type = 1                    | no text for type
            type = "striped"  | type = "snapshot"           | no text for cow_store
            stripe_count = 1  | stripe_count = 0            | stripe_count 0, which must be
            stripe_count = 1  | stripe_count = 2            | stripe_count 2, which does not fit
            "pv1", 2]         | "pv1"]                      | stripe_count 1, which does not fit
            "pv1", 2]         | 1, 2]                       | no text for a stripe's disk
            "pv1", 2]         | "pv2", 2]                   | lies on a disk that the group does not list
            "pv1", 2]         | "pv1", -2]                  | a stripe's extent -2, which must be
            "pv1", 2]         | "pv1", 1]                   | vg/home overlaps vg/root
            "pv1", 0]         | "pv1", 12]                  | vg/root overlaps vg/root
            """)
    void textFields(String old, String replacement, String message) {
        assertDamaged(LvmImage.of(textWith(old, replacement)), message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a = \"b", "a = \"b\\", "a = \"b\\\""})
    void textThatEndsInsideQuotes(String end) {
        assertDamaged(LvmImage.of(TEXT + end), "lacks a closing quote");
    }

    @Test
    void hiddenVolumesKeepTheirExtents() {
        String text = textWith("[\"VISIBLE\", ", "[").replace("\"pv1\", 2]", "\"pv1\", 1]");
        assertDamaged(LvmImage.of(text), "vg/home overlaps vg/root");
    }

    @Test
    void anOlderCopyDoesNotStandInForOneThatContradictsItself() {
        String newer = textWith("pe_start = 8", "pe_start = 9").replace("seqno = 7", "seqno = 8");
        assertDamaged(LvmImage.withTwoAreas(TEXT, newer), "a metadata area overlaps vg/root");
    }

    @Test
    void bothAreas() {
        ByteBuffer image = LvmImage.withTwoAreas(TEXT, TEXT);
        assertDamaged(image.putInt(LvmImage.AREA + 600, 0).putInt(LvmImage.SECOND_AREA, 0), "the text fails");
        assertDamaged(LvmImage.sealed(image.putLong(LvmImage.LABEL + 136, 1)), "more than two metadata areas");
    }

    @Test
    void anImageThatEndsInsideTheText() {
        assertDamaged(ByteBuffer.wrap(Arrays.copyOf(LvmImage.of(TEXT).array(), 1600)), "cut short");
    }

    @Test
    void limits() throws IOException {
        // The rest is the zero at the end, and the digits by which the roomy image moves its extents.
        assertLimit(4 << 20, "bytes of text", size -> TEXT + " ".repeat(size - TEXT.length() - 9));
        assertLimit(16, "levels of nesting", n -> textWith("seqno", "a{".repeat(n - 1) + "}".repeat(n - 1) + "seqno"));
        assertLimit(128, "characters in a name or number", n -> textWith("home", "h".repeat(n)));
        assertLimit(8192, "logical volumes", n -> textWith("# more", repeat(n - 2, i -> hidden(i, 1))));
        assertLimit(32_768, "segments", n -> textWith("# more", hidden(0, n - 3)));
    }

    private static String hidden(int number, int segments) {
        return "v" + number + "{status=[] segment_count=" + segments
                + repeat(segments, i -> " s" + i + "{start_extent=" + i + " extent_count=1 type=\"zero\"}") + "}";
    }

    private static String repeat(int count, IntFunction<String> piece) {
        return IntStream.range(0, count).mapToObj(piece).collect(Collectors.joining());
    }

    private static void assertLimit(int most, String things, IntFunction<String> text) throws IOException {
        assertThat(volumes(LvmImage.roomy(text.apply(most)))).hasSize(2);
        assertThatThrownBy(() -> volumes(LvmImage.roomy(text.apply(most + 1))))
                .isInstanceOf(UnsupportedException.class)
                .hasMessageEndingWith("limit of " + most + " " + things);
    }

    private static void assertDamaged(ByteBuffer image, String message) {
        assertThatThrownBy(() -> volumes(image))
                .isInstanceOf(DamagedException.class)
                .hasMessageStartingWith("the LVM metadata is damaged: ")
                .hasMessageContaining(message);
    }
}
